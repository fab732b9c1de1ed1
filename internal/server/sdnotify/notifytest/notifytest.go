// Package notifytest is systemd's end of the notification socket, for tests.
package notifytest

import (
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// Socket is a datagram socket such as $NOTIFY_SOCKET names.
type Socket struct {
	Path string

	t    testing.TB
	conn *net.UnixConn
}

// Listen opens a socket for the length of a test.
func Listen(t testing.TB) *Socket {
	t.Helper()
	//nolint:usetesting // t.TempDir holds the test's name, and a socket's path has only 107 bytes.
	dir, err := os.MkdirTemp("", "notify")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	path := filepath.Join(dir, "socket")
	conn, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: path, Net: "unixgram"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return &Socket{Path: path, t: t, conn: conn}
}

// Until returns the assignments that arrive, up to and including the first
// message with one that starts with prefix.
func (s *Socket) Until(prefix string) []string {
	s.t.Helper()
	if err := s.conn.SetReadDeadline(time.Now().Add(time.Minute)); err != nil {
		s.t.Fatal(err)
	}
	var received []string
	buffer := make([]byte, 4096)
	for {
		n, err := s.conn.Read(buffer)
		if err != nil {
			s.t.Fatalf("no %s after %q: %v", prefix, received, err)
		}
		message := strings.Split(strings.TrimSuffix(string(buffer[:n]), "\n"), "\n")
		received = append(received, message...)
		if slices.ContainsFunc(message, func(line string) bool { return strings.HasPrefix(line, prefix) }) {
			return received
		}
	}
}
