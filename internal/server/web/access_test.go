package web

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"tpcd/internal/config"
)

// refusesEveryWrite goes by the method, so a route that was given the wrong audience fails it.
func (s *site) refusesEveryWrite(status int, phrase string, options ...option) {
	s.Helper()
	before := s.file()
	for _, route := range s.server.routes() {
		if !strings.HasPrefix(route.pattern, "GET ") {
			s.call(route.pattern, s.edit(movedRack), options...).is(status, phrase)
		}
	}
	if s.file() != before || s.server.Site.Snapshot().Paused {
		s.Error("a refused write had an effect")
	}
}

func TestWithoutALoginNobodyWrites(t *testing.T) {
	t.Parallel()
	for name, webConfig := range map[string]string{"no file": "", "a file without users": "http_server_config: {http2: false}\n"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := start(t, setup{webConfig: webConfig, mode: config.ModeObserve})
			s.call("GET /api/v1/status", "").is(http.StatusOK)
			s.refusesEveryWrite(http.StatusForbidden, "read-only")
			// Nobody has checked this header.
			s.refusesEveryWrite(http.StatusForbidden, "read-only", as("alice"))
			if who := decoded[session](s.call("GET /api/v1/session", "", as("alice"))); who.User != "" || who.MayWrite {
				t.Errorf("the session is %+v", who)
			}
		})
	}
}

func TestOnlyOperatorsWrite(t *testing.T) {
	t.Parallel()
	// Not even the demo is open to all, once it has users.
	s := start(t, setup{webConfig: users(t), demo: true})
	s.call("GET /", "").is(http.StatusUnauthorized)
	s.call("GET /metrics", "").is(http.StatusUnauthorized)
	s.call("GET /metrics", "", as("prometheus")).is(http.StatusOK, "metrics")
	s.call("GET /api/v1/status", "", as("prometheus"), host("any.example.org")).is(http.StatusOK)
	s.refusesEveryWrite(http.StatusUnauthorized, "")
	s.refusesEveryWrite(http.StatusUnauthorized, "", func(r *http.Request) { r.SetBasicAuth("alice", "a guess") })
	s.refusesEveryWrite(http.StatusForbidden, "may look but not change", as("prometheus"))
	s.refusesEveryWrite(http.StatusForbidden, "another site", as("alice"), header("Sec-Fetch-Site", "same-site"))
	s.refusesEveryWrite(http.StatusForbidden, "another site", as("alice"), header("Origin", "https://other.example.org"))

	s.call("POST /api/v1/pause", "", as("alice"), header("Origin", strings.TrimSuffix(s.url, "/"))).is(http.StatusOK, `"who":"alice"`)

}

func TestRemovingTheUsersEndsWritingAtOnce(t *testing.T) {
	t.Parallel()
	s := start(t, setup{webConfig: users(t), mode: config.ModeObserve})
	s.call("GET /api/v1/session", "", as("alice")).is(http.StatusOK, `"may_write":true`)
	writeFile(t, s.server.webConfigFile, "")
	s.refusesEveryWrite(http.StatusForbidden, "read-only", as("alice"))
}

// behindToolkit sends a request as if exporter-toolkit had let it pass.
func (s *site) behindToolkit(listening net.IP, line string, options ...option) int {
	method, path, _ := strings.Cut(line, " ")
	r, w := httptest.NewRequest(method, "http://127.0.0.1"+path, nil), httptest.NewRecorder()
	for _, apply := range options {
		apply(r)
	}
	s.server.handler(&net.TCPAddr{IP: listening}).ServeHTTP(w, r)
	return w.Code
}

func TestAWritersPasswordIsCheckedEvenIfTheToolkitMissedIt(t *testing.T) {
	t.Parallel()
	s := start(t, setup{webConfig: users(t), mode: config.ModeObserve})
	guess := func(r *http.Request) { r.SetBasicAuth("alice", "a guess") }
	if got := s.behindToolkit(net.IPv6loopback, "POST /api/v1/pause", guess); got != http.StatusForbidden {
		t.Errorf("got %d", got)
	}
}

func TestTheDemoEditsOnlyOnLoopback(t *testing.T) {
	t.Parallel()
	s := start(t, setup{demo: true})
	s.refusesEveryWrite(http.StatusForbidden, "another site", header("Sec-Fetch-Site", "cross-site"))
	s.refusesEveryWrite(http.StatusForbidden, "allowed_hosts", host("rebound.example.org"))
	for _, c := range []struct {
		listening net.IP
		want      int
	}{{net.IPv4zero, http.StatusForbidden}, {net.ParseIP("192.0.2.7"), http.StatusForbidden}, {net.IPv6loopback, http.StatusOK}} {
		if got := s.behindToolkit(c.listening, "POST /api/v1/pause"); got != c.want {
			t.Errorf("listening on %v: got %d, want %d", c.listening, got, c.want)
		}
	}
}

func TestHostNamesWithoutALogin(t *testing.T) {
	t.Parallel()
	s := start(t, setup{mode: config.ModeObserve})
	for _, name := range []string{"localhost:9788", "192.0.2.7", "[::1]:9788", "TPCD.example.com.:80", must(os.Hostname())(t)} {
		s.call("GET /api/v1/status", "", host(name)).is(http.StatusOK)
	}
	for _, name := range []string{"example.com", "localhost.example.org", "127.0.0.1.example.org:9788", "x.tpcd.example.com"} {
		for _, path := range []string{"/", "/api/v1/layout", "/api/v1/map.png"} {
			s.call("GET "+path, "", host(name)).is(http.StatusForbidden, "allowed_hosts")
		}
		for _, path := range []string{"/metrics", "/healthz", "/readyz"} {
			s.call("GET "+path, "", host(name)).is(http.StatusOK)
		}
	}
}

func TestTLSFromTheWebConfiguration(t *testing.T) {
	t.Parallel()
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	cert := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))(t)})
	keyText := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))(t)})
	s := start(t, setup{mode: config.ModeObserve, webConfig: users(t) + fmt.Sprintf("tls_server_config:\n  cert: %q\n  key: %q\n", cert, keyText)})

	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(cert)
	s.client.Transport.(*http.Transport).TLSClientConfig = &tls.Config{RootCAs: roots}
	if !strings.HasPrefix(s.url, "https://") {
		t.Fatalf("the URL is %s", s.url)
	}
	s.call("GET /api/v1/session", "", as("alice")).is(http.StatusOK, `"may_write":true`)

	writeFile(t, s.server.webConfigFile, "basic_auth_users:\n  alice: not-a-hash\n")
	if _, err := New(s.server.Options); err == nil || !strings.Contains(err.Error(), s.server.webConfigFile) {
		t.Errorf("a bad web configuration gives %v", err)
	}
}
