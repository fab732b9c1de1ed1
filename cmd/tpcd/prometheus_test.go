package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TestPrometheusWatchesTheDemo uses the scrape example, the rules and the dashboard
// as they are shipped, with shorter intervals.
func TestPrometheusWatchesTheDemo(t *testing.T) {
	for _, program := range []string{"prometheus", "promtool"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("%s is not installed", program)
		}
	}
	t.Parallel()
	layoutPath := filepath.Join(t.TempDir(), "layout.toml")
	// With a band, the demo has a sample for every metric.
	saveFile(t, layoutPath, strings.ReplaceAll(contentOf(t, "../../internal/sim/demo/hall.toml"), "[[ap]]\n", "[[ap]]\nband = '2.4'\n"))
	demo := startInBackground(t, "demo", "--dir", filepath.Dir(layoutPath), "--listen", "127.0.0.1:0")
	p := startPrometheus(t, strings.Trim(strings.TrimPrefix(demo.url, "http:"), "/"))

	p.waitForData("min(tpcd_ap_in_sync) == 1 and on () tpcd_coverage_ratio", true)
	p.waitForAlerts()

	saveFile(t, layoutPath, contentOf(t, layoutPath)+
		"\n[[zone]]\nname = 'test bench'\nx = 60\ny = 30\nwidth = 20\ndepth = 10\nthreshold_dbm = -50\n"+
		"\n[[obstacle]]\nx = 60\ny = 20\nwidth = 30\ndepth = 2\nheight = 9\nloss_db = 7\n")
	for _, query := range dashboardQueries(t) {
		p.waitForData(query.Expr, query.Instant)
	}
	p.waitForData(`tpcd_plans_total{cause="layout"} > 0 and on () min(tpcd_ap_in_sync) == 1`, true)

	fetch(t, http.MethodPost, demo.url+"api/v1/pause", "{}")
	strongest := p.query("topk(1, tpcd_ap_tx_power_dbm)", true)[0].Metric["ap"]
	fetch(t, http.MethodPost, demo.url+"api/v1/demo/fail", `{"ap": "`+strongest+`"}`)
	saveFile(t, layoutPath, "[area")
	for _, alert := range []string{"TpcdAPDown", "TpcdCoverageBelowTarget", "TpcdLayoutRejected", "TpcdPlanWaiting"} {
		p.waitForData(`ALERTS{site="main", alertname="`+alert+`"}`, true)
	}
	// A rule with a misspelt name or label would be healthy, and never fire.
	for _, rule := range p.rules() {
		for _, selector := range regexp.MustCompile(`\b(tpcd_\w+|up)({[^}]*})?`).FindAllString(rule.Query, -1) {
			if !p.hasData(selector, true) {
				t.Errorf("%s: no data for %s", rule.Name, selector)
			}
		}
	}

	check := exec.CommandContext(t.Context(), "promtool", "check", "metrics")
	check.Stdin = strings.NewReader(demo.get("metrics"))
	if output, err := check.CombinedOutput(); err != nil {
		t.Errorf("promtool check metrics: %v\n%s", err, output)
	}

	noError(t, demo.end(syscall.SIGTERM))
	p.waitForAlerts("TpcdDown")
}

type dashboardQuery struct {
	Expr    string
	Instant bool
}

// dashboardQueries returns those of the annotations, menus and panels, with the
// variables filled in as Grafana would.
func dashboardQueries(t *testing.T) []dashboardQuery {
	var dashboard struct {
		Annotations struct{ List []dashboardQuery }
		Templating  struct {
			List []struct{ Type, Query string }
		}
		Panels []struct {
			Type, Title string
			Targets     []dashboardQuery
		}
	}
	if err := json.Unmarshal([]byte(contentOf(t, "../../deploy/grafana/dashboards/tpcd.json")), &dashboard); err != nil {
		t.Fatal(err)
	}
	queries := dashboard.Annotations.List
	if len(queries) == 0 || len(dashboard.Panels) == 0 {
		t.Fatal("the dashboard has no annotations or no panels")
	}
	labelValues := regexp.MustCompile(`^label_values\((.+), (\w+)\)$`)
	for _, menu := range dashboard.Templating.List {
		if menu.Type == "query" { // a series without the label matches vector(1)
			queries = append(queries, dashboardQuery{Expr: labelValues.ReplaceAllString(menu.Query, `group by ($2) ($1) unless on ($2) vector(1)`)})
		}
	}
	for _, panel := range dashboard.Panels {
		if panel.Type != "row" && len(panel.Targets) == 0 {
			t.Errorf("the panel %q has no query", panel.Title)
		}
		queries = append(queries, panel.Targets...)
	}
	variables := strings.NewReplacer("$site", "main", "$ap", ".*", "$__interval", "1s", "$__rate_interval", "1m")
	for i := range queries {
		queries[i].Expr = variables.Replace(queries[i].Expr)
	}
	return queries
}

type prometheusServer struct {
	t       *testing.T
	api     string
	started time.Time
}

func startPrometheus(t *testing.T, target string) prometheusServer {
	dir := t.TempDir()
	example := contentOf(t, "../../deploy/prometheus/prometheus.yml")
	if !strings.Contains(example, "127.0.0.1:9788") {
		t.Fatal("the scrape example does not name the default address")
	}
	saveFile(t, filepath.Join(dir, "alerts.yml"), contentOf(t, "../../deploy/prometheus/alerts.yml"))
	saveFile(t, filepath.Join(dir, "prometheus.yml"), "global: {evaluation_interval: 500ms}\n"+
		strings.NewReplacer("127.0.0.1:9788", target, "scrape_interval: 15s", "scrape_interval: 500ms").Replace(example))
	server := startProcess(t, exec.Command("prometheus", "--config.file", filepath.Join(dir, "prometheus.yml"),
		"--storage.tsdb.path", filepath.Join(dir, "data"), "--web.listen-address", "127.0.0.1:0"))
	address := server.waitToPrint(`msg="Listening on".* address=(\S+)`)
	server.waitToPrint("Server is ready")
	return prometheusServer{t, "http://" + address + "/api/v1/", time.Now()}
}

func (p prometheusServer) get(path string, data any) {
	p.t.Helper()
	if err := json.Unmarshal([]byte(fetch(p.t, http.MethodGet, p.api+path, "")), &struct{ Data any }{data}); err != nil {
		p.t.Fatal(err)
	}
}

type prometheusSeries struct {
	Metric map[string]string
	Value  [2]any   // of an instant query: the time, and the number as text
	Values [][2]any // of a range query
}

// query asks about this moment, or about each second since the start.
func (p prometheusServer) query(expr string, instant bool) []prometheusSeries {
	p.t.Helper()
	path := "query?"
	if !instant {
		path = fmt.Sprintf("query_range?start=%d&end=%d&step=1&", p.started.Unix(), time.Now().Unix())
	}
	var data struct{ Result []prometheusSeries }
	p.get(path+"query="+url.QueryEscape(expr), &data)
	return data.Result
}

func (p prometheusServer) hasData(expr string, instant bool) bool {
	p.t.Helper()
	for _, series := range p.query(expr, instant) {
		for _, sample := range append(series.Values, series.Value) {
			// A division by zero is a result too, and draws nothing.
			if value, err := strconv.ParseFloat(fmt.Sprint(sample[1]), 64); err == nil && !math.IsNaN(value) && !math.IsInf(value, 0) {
				return true
			}
		}
	}
	return false
}

func (p prometheusServer) waitForData(expr string, instant bool) {
	p.t.Helper()
	waitUntil(p.t, "there is data for "+expr, func() bool { return p.hasData(expr, instant) })
}

type prometheusRule struct{ Name, Query, Health, LastError, State string }

func (p prometheusServer) rules() []prometheusRule {
	var data struct {
		Groups []struct{ Rules []prometheusRule }
	}
	if p.get("rules", &data); len(data.Groups) != 1 {
		p.t.Fatalf("Prometheus has %d groups of rules, want 1", len(data.Groups))
	}
	return data.Groups[0].Rules
}

// waitForAlerts waits until every rule has run, and just these are pending or firing.
func (p prometheusServer) waitForAlerts(want ...string) {
	p.t.Helper()
	waitUntil(p.t, fmt.Sprintf("the alerts are %q", want), func() bool {
		return !slices.ContainsFunc(p.rules(), func(rule prometheusRule) bool {
			if rule.LastError != "" {
				p.t.Fatalf("%s: %s", rule.Name, rule.LastError)
			}
			return rule.Health != "ok" || (rule.State != "inactive") != slices.Contains(want, rule.Name)
		})
	})
}

func fetch(t *testing.T, method, address, body string) string {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, address, strings.NewReader(body))
	noError(t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	noError(t, err)
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s %s: %s %s (%v)", method, address, response.Status, reply, err)
	}
	return string(reply)
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	noError(t, err)
	return string(data)
}

func saveFile(t *testing.T, path, content string) {
	t.Helper()
	noError(t, os.WriteFile(path, []byte(content), 0o600))
}
