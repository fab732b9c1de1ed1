package web

import (
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"

	toolkit "github.com/prometheus/exporter-toolkit/web"
	"go.yaml.in/yaml/v2"
	"golang.org/x/crypto/bcrypt"

	"tpcd/internal/config"
)

// demoUser stands in the history for whoever used the demo's page.
const demoUser = "demo"

// session is who sent a request, and what they may do.
type session struct {
	User     string `json:"user"`
	MayWrite bool   `json:"may_write"`
	Reason   string `json:"reason,omitempty"` // why not
	Demo     bool   `json:"demo"`
	// Standalone is true where there is no daemon, only a layout to edit.
	Standalone bool `json:"standalone"`
}

// gate decides what exporter-toolkit, which stands before it, does not: who may
// write, from which origin, and under which host names.
type gate struct {
	*Server
	onLoopback bool
	ownName    string
	origins    *http.CrossOriginProtection
}

func (s *Server) newGate(listening net.Addr) gate {
	tcp, ok := listening.(*net.TCPAddr)
	ownName, _ := os.Hostname() // without one, the other names still work
	return gate{s, ok && tcp.IP.IsLoopback(), ownName, http.NewCrossOriginProtection()}
}

func (g gate) admit(r *http.Request, to audience) (session, error) {
	if to == monitors {
		return session{}, nil
	}
	// The toolkit reads the file for each request, so that users can change. So do we.
	web, err := readWebConfig(g.webConfigFile)
	if err != nil {
		return session{}, err
	}
	cfg := g.Site.Snapshot().Config
	if host := hostOf(r.Host); len(web.Users) == 0 && !g.expects(host, cfg) {
		return session{}, failure{http.StatusForbidden, fmt.Sprintf(
			"%q is not a known name of this server; use its IP address, or ask IT to add the name to allowed_hosts", host)}
	}
	who := g.identify(r, web, cfg)
	switch {
	case to == readers:
		return who, nil
	case g.origins.Check(r) != nil:
		return who, failure{http.StatusForbidden, "a page from another site may not change anything here"}
	case !who.MayWrite:
		return who, failure{http.StatusForbidden, who.Reason}
	case len(web.Users) > 0 && !knowsPassword(r, web):
		return who, failure{http.StatusForbidden, "the login has just changed; log in again"}
	}
	return who, nil
}

// identify believes a request's user name only where the toolkit has checked it.
func (g gate) identify(r *http.Request, web toolkit.Config, cfg *config.Config) session {
	who := session{Demo: g.Demo != nil, Standalone: g.Daemon == nil}
	switch {
	case len(web.Users) > 0:
		who.User, _, _ = r.BasicAuth()
		if who.MayWrite = slices.Contains(cfg.Operators, who.User); !who.MayWrite {
			who.Reason = fmt.Sprintf("%q may look but not change; IT can add the name to operators in tpcd's configuration", who.User)
		}
	case who.Standalone && g.onLoopback:
		who.MayWrite = true
	case who.Demo && g.onLoopback:
		who.User, who.MayWrite = demoUser, true
	case who.Demo:
		who.Reason = "the demo is read-only unless it listens on loopback, such as 127.0.0.1"
	default:
		who.Reason = "the web UI is read-only until IT sets up a login, with web_config_file and operators in tpcd's configuration"
	}
	return who
}

// knowsPassword checks a writer's password once more. While the file is being
// saved, the toolkit may have read it empty and let the request through unchecked.
func knowsPassword(r *http.Request, web toolkit.Config) bool {
	user, password, _ := r.BasicAuth()
	return bcrypt.CompareHashAndPassword([]byte(web.Users[user]), []byte(password)) == nil
}

// expects guards against DNS rebinding, in which a foreign site points its own
// name at this server. An IP address cannot be rebound.
func (g gate) expects(host string, cfg *config.Config) bool {
	if _, err := netip.ParseAddr(host); err == nil {
		return true
	}
	names := append([]string{"localhost", g.ownName, cfg.Listen}, cfg.AllowedHosts...)
	return host != "" && slices.ContainsFunc(names, func(name string) bool { return hostOf(name) == host })
}

// hostOf drops the port, and the spellings that mean the same host.
func hostOf(address string) string {
	return strings.ToLower(strings.TrimSuffix((&url.URL{Host: address}).Hostname(), "."))
}

// readWebConfig uses the toolkit's version of YAML, since the next one refuses files that it takes.
func readWebConfig(path string) (toolkit.Config, error) {
	var c toolkit.Config
	if path == "" {
		return c, nil
	}
	data, err := os.ReadFile(path)
	if err == nil {
		err = yaml.Unmarshal(data, &c)
	}
	if err != nil {
		return c, fmt.Errorf("web_config_file: %w", err)
	}
	return c, nil
}
