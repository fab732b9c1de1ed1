package store

import (
	"errors"
	"os"
	"sync"
	"syscall"
)

const (
	mostReserveBytes = 16 << 20
	fullBelowBytes   = 64 << 10
)

// reserve keeps disk blocks beyond the end of the database, so that a disk which
// something else has filled still lets tpcd heal, roll back and restore. A spare
// file would not do: whatever filled the disk would take its room once it is deleted.
type reserve struct {
	file *os.File // the database

	mu         sync.Mutex
	used, held int64 // bytes from the start of the file
}

// follow tops the reserve up for a database that now has so many bytes in use.
func (r *reserve) follow(used int64) {
	r.mu.Lock()
	r.used = used
	r.mu.Unlock()
	r.topUp()
}

// topUp reports whether the reserve is whole, and the disk has room besides.
func (r *reserve) topUp() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	var disk syscall.Statfs_t
	if syscall.Fstatfs(int(r.file.Fd()), &disk) != nil || disk.Blocks == 0 {
		return true
	}
	size, free := int64(disk.Blocks)*int64(disk.Bsize), int64(disk.Bavail)*int64(disk.Bsize) //nolint:unconvert // Bsize differs by platform
	want := r.used + min(mostReserveBytes, size/8)
	if want > r.held {
		// After a restart, the blocks are there already.
		var stat syscall.Stat_t
		if syscall.Fstat(int(r.file.Fd()), &stat) != nil || want-stat.Blocks*512 > free || isFull(allocate(r.file, want)) {
			return false
		}
		r.held = want // or the file system has no way to hold any
	}
	return free >= fullBelowBytes
}

func isFull(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }

// OnReserve reports whether the disk is so full that saves depend on the reserve.
func (s *Store) OnReserve() bool { return !s.reserve.topUp() }
