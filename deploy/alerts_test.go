package deploy

import (
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

func TestPromtoolAccepts(t *testing.T) {
	if _, err := exec.LookPath("promtool"); err != nil {
		t.Skip("promtool is not installed")
	}
	for _, args := range [][]string{
		{"check", "config", "prometheus/prometheus.yml"},
		{"test", "rules", "prometheus/alerts_test.yml"},
	} {
		if output, err := exec.CommandContext(t.Context(), "promtool", args...).CombinedOutput(); err != nil {
			t.Errorf("promtool %s: %v\n%s", strings.Join(args, " "), err, output)
		}
	}
}

func TestEachAlertIsTestedAndExplained(t *testing.T) {
	var rules struct {
		Groups []struct {
			Rules []struct {
				Alert               string
				Labels, Annotations map[string]string
			}
		}
	}
	if err := yaml.Unmarshal([]byte(read(t, "prometheus/alerts.yml")), &rules); err != nil {
		t.Fatal(err)
	}
	severities := map[string]string{}
	for _, rule := range rules.Groups[0].Rules {
		severities[rule.Alert] = rule.Labels["severity"]
		if want := "docs/operations.md#" + strings.ToLower(rule.Alert); rule.Annotations["runbook"] != want {
			t.Errorf("the runbook of %s should be %s", rule.Alert, want)
		}
	}

	if listed := found(t, "../docs/operations.md", `(?m)^### (Tpcd\w+)\n+(\w+),`); !maps.EqualFunc(listed, severities, strings.EqualFold) {
		t.Errorf("docs/operations.md lists %v, want %v", listed, severities)
	}
	want := slices.Sorted(maps.Keys(severities))
	tested := found(t, "prometheus/alerts_test.yml", `alertname: (Tpcd\w+)\s+eval_time: (\w+)\s+exp_alerts:`)
	if got := slices.Sorted(maps.Keys(tested)); !slices.Equal(got, want) {
		t.Errorf("prometheus/alerts_test.yml has the alerts %q, want %q", got, want)
	}
}

// found maps the first group of each match in a file to the second.
func found(t *testing.T, path, pattern string) map[string]string {
	t.Helper()
	matches := map[string]string{}
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(read(t, path), -1) {
		matches[match[1]] = match[2]
	}
	return matches
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
