package web

import (
	"os"
	"path/filepath"
	"testing"

	toolkit "github.com/prometheus/exporter-toolkit/web"
)

func TestAWebConfigurationThatTheToolkitTakesIsRead(t *testing.T) {
	const users = "basic_auth_users: {alice: $2y$04$abcdefghijklmnopqrstuu5s2v8.iXieOjg/.AySBTTZIIVFJeBui}\n"
	for _, text := range []string{"rate_limit: {interval: 0}", "rate_limit: {interval: 1000000, burst: 5}", "http_server_config: {http2: off}"} {
		path := filepath.Join(t.TempDir(), "web.yml")
		if err := os.WriteFile(path, []byte(users+text), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := toolkit.Validate(path); err != nil {
			t.Fatalf("%s: the toolkit says: %v", text, err)
		}
		if got, err := readWebConfig(path); err != nil || len(got.Users) != 1 {
			t.Errorf("%s: got %d users, %v", text, len(got.Users), err)
		}
	}
}
