package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Read returns the bytes of a file, and refuses one of more than limit bytes.
// Its errors start with the path.
func Read(path string, limit int64) ([]byte, error) {
	data, err := read(path, limit)
	if err != nil {
		return nil, withPath(path, err)
	}
	return data, nil
}

func read(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if err := CheckSize(info.Size(), limit); err != nil {
		return nil, err
	}
	// A pipe has no size, and a file can grow while it is read.
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(file, limit+1)); err != nil {
		return nil, err
	}
	return data.Bytes(), CheckSize(int64(data.Len()), limit)
}

// CheckSize returns an error that names the limit if size is beyond it.
func CheckSize(size, limit int64) error {
	if size > limit {
		return fmt.Errorf("the file is larger than the limit of %g MiB", float64(limit)/(1<<20))
	}
	return nil
}

func withPath(path string, err error) error { return fmt.Errorf("%s: %w", path, cause(err)) }

// cause leaves out the system call and its path, which may be a temporary one.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}
