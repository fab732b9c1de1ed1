package store

import (
	"os"

	"golang.org/x/sys/unix"
)

// allocate gives a file blocks up to size, and leaves its length alone.
func allocate(file *os.File, size int64) error {
	return unix.Fallocate(int(file.Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, size)
}
