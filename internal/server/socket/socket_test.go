package socket

import (
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestTheSocketIsForOwnerAndGroupAndKnowsItsCaller(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("long paths and peer credentials need Linux")
	}
	for _, folder := range []string{"short", strings.Repeat("long", 40)} {
		path := filepath.Join(t.TempDir(), folder, "tpcd.sock")
		if err := os.Mkdir(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		listener, err := Listen(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o660 {
			t.Errorf("got %v, %v", info, err)
		}
		client, err := dial(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		conn, err := listener.Accept()
		if err != nil {
			t.Fatal(err)
		}
		if got, want := caller(conn), UserName(os.Getuid()); got != want {
			t.Errorf("the caller is %q, want %q", got, want)
		}
		client.Close()
		conn.Close()
		listener.Close()
		if _, err := os.Stat(path); err == nil {
			t.Error("the socket was left behind")
		}
	}
}

func TestOnlyADeadSocketIsReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	refused := func(words string) {
		t.Helper()
		if _, err := Listen(t.Context(), path); err == nil || !strings.Contains(err.Error(), words) {
			t.Fatalf("got %v, want %q", err, words)
		}
	}
	first, err := Listen(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	refused("another program is listening")

	first.(socket).Listener.(*net.UnixListener).Close() // as by kill -9
	second, err := Listen(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	second.Close()

	if err := os.WriteFile(path, []byte("notes"), 0o600); err != nil {
		t.Fatal(err)
	}
	refused("not a socket")
}
