package systemd

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/config"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// analyze runs systemd-analyze on each unit, with the test binary standing in for
// the program that is not installed.
func analyze(t *testing.T, check func(t *testing.T, output string), args ...string) {
	if _, err := exec.LookPath("systemd-analyze"); err != nil {
		t.Skip("systemd-analyze is not installed")
	}
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for _, unit := range []string{"tpcd.service", "tpcd@.service"} {
		t.Run(unit, func(t *testing.T) {
			dir := t.TempDir()
			text := strings.ReplaceAll(read(t, unit), "/usr/bin/tpcd", program)
			if err := os.WriteFile(filepath.Join(dir, unit), []byte(text), 0o644); err != nil {
				t.Fatal(err)
			}
			instance := filepath.Join(dir, strings.Replace(unit, "@", "@hall-2", 1))
			output, err := exec.CommandContext(t.Context(), "systemd-analyze", slices.Concat(args, []string{instance})...).CombinedOutput()
			if err != nil {
				t.Fatalf("%v:\n%s", err, output)
			}
			check(t, string(output))
		})
	}
}

func TestUnitsVerify(t *testing.T) {
	analyze(t, func(t *testing.T, output string) {
		// It exits 0 for a key that it does not know, and also speaks of the host's units.
		if strings.Contains(output, "tpcd") {
			t.Errorf("not clean:\n%s", output)
		}
	}, "verify", "--man=no")
}

func TestUnitsAreConfined(t *testing.T) {
	analyze(t, func(t *testing.T, output string) {
		if !regexp.MustCompile(`exposure level for \S+: (0\.\d|1\.[0-5]) `).MatchString(output) {
			t.Errorf("want an exposure of 1.5 or less:\n%s", output)
		}
	}, "security", "--offline=true", "--no-pager")
}

// The calls are those of a save and of the state's reserve. systemd itself says what the groups hold.
func TestTheFilterAllowsWhatTpcdCalls(t *testing.T) {
	if _, err := exec.LookPath("systemd-analyze"); err != nil {
		t.Skip("systemd-analyze is not installed")
	}
	allowed := map[string]bool{}
	var set func(name string, allow bool)
	set = func(name string, allow bool) {
		if allowed[name] = allow; name[0] != '@' {
			return
		}
		output, err := exec.CommandContext(t.Context(), "systemd-analyze", "syscall-filter", name).Output()
		if err != nil {
			t.Fatal(err)
		}
		for _, member := range regexp.MustCompile(`(?m)^ +([@\w-]+)$`).FindAllStringSubmatch(string(output), -1) {
			set(member[1], allow)
		}
	}
	for _, line := range regexp.MustCompile(`(?m)^SystemCallFilter=(~?)(.*)`).FindAllStringSubmatch(read(t, "tpcd.service"), -1) {
		for name := range strings.FieldsSeq(line[2]) {
			set(name, line[1] == "")
		}
	}
	for call := range strings.FieldsSeq("fchown fchmod fsetxattr flock renameat fallocate fstatfs bind") {
		if !allowed[call] {
			t.Errorf("%s is denied", call)
		}
	}
	if allowed["setuid"] {
		t.Error("setuid is allowed")
	}
}

func TestTemplateDiffersOnlyInItsPaths(t *testing.T) {
	plain := strings.NewReplacer(" for the site %i", "", "/sites/%i", "", "tpcd-%i", "tpcd").Replace(read(t, "tpcd@.service"))
	if plain != read(t, "tpcd.service") {
		t.Errorf("without its site, tpcd@.service should be tpcd.service, and is:\n%s", plain)
	}
}

func TestUnitAllowsThePackagedConfiguration(t *testing.T) {
	const credentials = "/run/credentials/tpcd.service"
	t.Setenv("CREDENTIALS_DIRECTORY", credentials)
	withDevice := strings.NewReplacer("#[[device]]", "[[device]]", "#name", "name", "#address", "address")
	cfg, err := config.Parse("/etc/tpcd/tpcd.toml", []byte(withDevice.Replace(read(t, "../deploy/package/tpcd.toml"))))
	if err != nil {
		t.Fatal(err)
	}
	if cfg.Mode != config.ModeObserve {
		t.Errorf("a new installation is in mode %q, and must write to no AP", cfg.Mode)
	}

	password := strings.TrimPrefix(cfg.Devices[0].PasswordFile, credentials+"/")
	unit := read(t, "tpcd.service")
	for _, line := range []string{
		"ExecStart=/usr/bin/tpcd run --config " + cfg.Path,
		"LoadCredential=" + password + ":/etc/tpcd/credentials/" + password,
		"ReadWritePaths=-" + filepath.Dir(cfg.Layout),
		"StateDirectory=" + strings.TrimPrefix(cfg.StateDir, "/var/lib/"),
		"RuntimeDirectory=" + strings.TrimPrefix(filepath.Dir(cfg.Socket), "/run/"),
	} {
		if !strings.Contains(unit, "\n"+line+"\n") {
			t.Errorf("tpcd.service lacks %s", line)
		}
	}
}
