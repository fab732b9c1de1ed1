package socket

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"syscall"
)

const (
	socketMode = 0o660
	// maxAddress is the longest path that fits in a socket's address on every Unix.
	maxAddress = 103
)

// withAddress calls use with an address for the socket at path. A path that is
// too long is reached through a descriptor of its folder.
func withAddress(path string, use func(address string) error) error {
	if len(path) <= maxAddress {
		return use(path)
	}
	folder, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer folder.Close()
	shortcut := fmt.Sprintf("/proc/self/fd/%d", folder.Fd())
	address := filepath.Join(shortcut, filepath.Base(path))
	if _, err := os.Stat(shortcut); err != nil || len(address) > maxAddress {
		return fmt.Errorf("the path is longer than %d bytes; set socket to a shorter one", maxAddress)
	}
	return use(address)
}

func dial(ctx context.Context, path string) (conn net.Conn, err error) {
	err = withAddress(path, func(address string) error {
		conn, err = new(net.Dialer).DialContext(ctx, "unix", address)
		return err
	})
	return conn, err
}

// Listen opens the socket at path, in place of one that a killed daemon left.
// Closing the listener removes it.
func Listen(ctx context.Context, path string) (net.Listener, error) {
	listener, err := listen(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("cannot open the socket %s: %w", path, err)
	}
	return listener, nil
}

func listen(ctx context.Context, path string) (net.Listener, error) {
	if err := removeStale(ctx, path); err != nil {
		return nil, err
	}
	// Linux gives the file the socket's mode, so it is never open to others, whatever the umask.
	config := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) error {
		return raw.Control(func(fd uintptr) { _ = syscall.Fchmod(int(fd), socketMode) })
	}}
	var listener net.Listener
	if err := withAddress(path, func(address string) (err error) {
		listener, err = config.Listen(ctx, "unix", address)
		return err
	}); err != nil {
		return nil, err
	}
	// The address may have been a shortcut that is gone by then.
	listener.(*net.UnixListener).SetUnlinkOnClose(false)
	listener = socket{listener, path}
	if err := os.Chmod(path, socketMode); err != nil {
		listener.Close()
		return nil, err
	}
	return listener, nil
}

func removeStale(ctx context.Context, path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.Mode().Type() != fs.ModeSocket:
		return errors.New("something that is not a socket has that name; move it away, or set socket to another path")
	}
	conn, err := dial(ctx, path)
	if err == nil {
		conn.Close()
		return errors.New("another program is listening on it; give each site its own socket")
	}
	if !errors.Is(err, syscall.ECONNREFUSED) {
		return err
	}
	return os.Remove(path)
}

type socket struct {
	net.Listener
	path string
}

func (s socket) Close() error {
	if err := s.Listener.Close(); err != nil {
		return err
	}
	return os.Remove(s.path)
}
