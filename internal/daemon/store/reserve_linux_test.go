package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestTheReserveOutlastsAFullDisk(t *testing.T) {
	dir := t.TempDir()
	if err := unix.Mount("tmpfs", dir, "tmpfs", 0, "size=8m"); err != nil {
		t.Skipf("cannot mount a small disk: %v", err)
	}
	t.Cleanup(func() { must(t, unix.Unmount(dir, unix.MNT_DETACH)) })
	log, err := os.Create(filepath.Join(dir, "log"))
	must(t, err)
	defer log.Close()
	fill := func() {
		if _, err := log.Write(make([]byte, 8<<20)); !errors.Is(err, unix.ENOSPC) {
			t.Fatalf("the disk is not full: %v", err)
		}
	}
	store, _, _ := openStore(t, dir)
	if must(t, store.Save(record(1, nil))); store.OnReserve() {
		t.Error("on reserve with an empty disk")
	}

	file := make([]byte, 30_000)
	last := record(1, nil)
	for id := uint64(2); id <= 12; id++ {
		fill()
		_, _ = rand.Read(file) // so that it does not compress
		last = record(id, file)
		last.Limit, last.Originals[0].Name = 100, fmt.Sprint("ap-", id)
		if must(t, store.Save(last)); !store.OnReserve() {
			t.Fatal("no word of the full disk")
		}
		if id == 6 {
			must(t, store.Close())
			var contents Contents
			if store, _, contents = openStore(t, dir); contents.Loss != "" || len(contents.Originals) != 1 {
				t.Errorf("after a restart: %q, %+v", contents.Loss, contents.Originals)
			}
		}
	}

	must(t, log.Truncate(0))
	last.Originals = nil
	must(t, store.Save(last))
	if copied, err := readOriginals(dir); err != nil || copied[0].Name != "ap-12" || store.OnReserve() {
		t.Errorf("with room again, the copy has %+v, %v; on reserve: %t", copied, err, store.OnReserve())
	}
}
