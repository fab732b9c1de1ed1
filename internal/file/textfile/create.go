package textfile

import (
	"errors"
	"os"
)

// Create writes a file that must not exist yet. If it does, the error is an fs.ErrExist.
func Create(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if err = errors.Join(err, file.Close()); err != nil {
		// Half a file would be kept by the next run.
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
