package textfile

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
)

// overwrite saves a file that no rename can replace, since it is mounted by itself,
// as in a container. Meanwhile a copy of the new version is kept where there is room.
func overwrite(path string, original, data []byte) error {
	spare := keepSpare(path, data)
	err := checkUnchanged(path, original)
	if err == nil {
		if err = writeInPlace(path, len(original), data); err != nil && writeInPlace(path, len(original), original) != nil {
			return fmt.Errorf("saving was interrupted (%w), and the file may be damaged; the new version is in %s", cause(err), cmp.Or(spare, "no other file"))
		}
	}
	if spare != "" {
		_ = os.Remove(spare)
	}
	return err
}

// keepSpare returns the path of the copy, or "".
func keepSpare(path string, data []byte) string {
	for _, dir := range []string{filepath.Dir(path), os.TempDir()} {
		file, err := os.CreateTemp(dir, "."+filepath.Base(path)+".")
		if err != nil {
			continue
		}
		if writeAndClose(file, data) == nil {
			return file.Name()
		}
		_ = os.Remove(file.Name())
	}
	return ""
}

// writeInPlace grows the file first, so that a full disk shows before any old byte is gone.
func writeInPlace(path string, oldSize int, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	head := min(oldSize, len(data))
	if _, err := file.WriteAt(data[head:], int64(head)); err != nil {
		return err
	}
	if _, err := file.WriteAt(data[:head], 0); err != nil {
		return err
	}
	return cmp.Or(file.Truncate(int64(len(data))), file.Sync())
}
