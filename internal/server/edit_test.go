package server

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"tpcd/internal/layout"
)

func TestEditStartsFromAnEmptyFloor(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new.toml")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	printed, out := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- Edit(ctx, EditOptions{Path: path, Listen: "127.0.0.1:0", Out: out, Log: io.Discard})
		out.Close()
	}()
	var url string
	for lines := bufio.NewScanner(printed); !strings.HasPrefix(url, "http://") && lines.Scan(); {
		url = strings.TrimSpace(lines.Text())
	}
	response, err := http.Get(url + "api/v1/layout")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if l, err := layout.Load(path); err != nil || len(l.APs) != 0 || response.StatusCode != http.StatusOK {
		t.Errorf("the new file gives %v, and the page %s", err, response.Status)
	}
	if stop(); <-ended != nil {
		t.Error("it did not stop cleanly")
	}
}

func TestEditListensOnlyOnLoopback(t *testing.T) {
	for address, allowed := range map[string]bool{
		"127.0.0.1:1": true, "[::1]:1": true, "localhost:1": true, ":1": false, "0.0.0.0:1": false, "192.0.2.1:1": false, "tpcd.example:1": false, "1": false,
	} {
		if err := CheckEditListen(address); (err == nil) != allowed {
			t.Errorf("%s gives %v", address, err)
		}
	}
}
