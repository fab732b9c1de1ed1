package simsite

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/wlan"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func floor(aps int) *layout.Layout {
	l := new(layout.Layout)
	for i := range aps {
		l.APs = append(l.APs, layout.AP{Name: fmt.Sprintf("ap-%d", i+1), Radio: layout.Radio{MinPowerDBm: -5, MaxPowerDBm: 7, PowerStepDB: 1}})
	}
	return l
}

func start(t testing.TB, l *layout.Layout, dir string) *Site {
	t.Helper()
	site, err := Start(l, dir, Options{LayoutPath: filepath.Join(dir, "layout.toml")})
	must(t, err)
	t.Cleanup(func() { must(t, site.Close()) })
	return site
}

func connect(t testing.TB, site *Site) *fleet.Fleet {
	t.Helper()
	cfg, err := config.Load(site.ConfigPath)
	must(t, err)
	return fleet.New(cfg)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func content(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func TestTheConfigurationReachesEveryAP(t *testing.T) {
	l := floor(5)
	l.APs[4].Name = `Tür "Süd" \ 1`
	site := start(t, l, t.TempDir())
	devices := connect(t, site)
	for _, ap := range l.APs {
		if got, err := devices.Read(t.Context(), ap.Name); err != nil || got != (wlan.Reading{On: true, PowerDBm: 7, Band: "5", Channel: 36, SystemName: plainSystemName.FindString(ap.Name)}) {
			t.Errorf("%s starts as %v, %v; want full power", ap.Name, got, err)
		}
		_, err := devices.Write(t.Context(), wlan.Write{Name: ap.Name, On: true, PowerDBm: -5})
		if got := site.AP(ap.Name).Radio(1); err != nil || got.PowerDBm != -5 {
			t.Errorf("%s is %v, %v; want its least power", ap.Name, got, err)
		}
	}
	if _, err := devices.Write(t.Context(), wlan.Write{Name: "ap-1", On: true, PowerDBm: 8}); !errors.Is(err, wlan.Refused) {
		t.Errorf("a power beyond the layout's range: %v", err)
	}
}

func TestTwoAPsOnOneDeviceRestartTogether(t *testing.T) {
	dir := t.TempDir()
	options := Options{LayoutPath: "layout.toml", Pairs: [][2]string{{"ap-3", "ap-1"}}, Sim: apsim.Options{RestartTime: time.Hour}}
	site, err := Start(floor(3), dir, options)
	must(t, err)
	defer site.Close()
	cfg, err := config.Load(site.ConfigPath)
	must(t, err)
	if d := cfg.Devices; d[0].Host() != d[2].Host() || d[0].Radio != 2 || d[1].Host() == d[0].Host() || d[1].RestartTime != time.Hour {
		t.Errorf("devices: %+v", d)
	}
	_, err = fleet.New(cfg).Write(t.Context(), wlan.Write{Name: "ap-1", On: true, PowerDBm: 2})
	must(t, err)
	if site.Radio("ap-1").PowerDBm != 2 || site.Radio("ap-3").PowerDBm != 7 || site.Sending("ap-1") || !site.Sending("ap-2") || site.Sending("ap-3") {
		t.Error("the change did not reach the one radio, and silence the two")
	}
	for _, pair := range [][2]string{{"ap-1", "ap-1"}, {"ap-1", "ap-9"}} {
		if _, err := Start(floor(3), t.TempDir(), Options{Pairs: [][2]string{pair}}); err == nil || !strings.Contains(err.Error(), pair[1]) {
			t.Errorf("%q: %v", pair, err)
		}
	}
}

func TestFailAndRevive(t *testing.T) {
	site := start(t, floor(1), t.TempDir())
	devices := connect(t, site)
	must(t, site.Fail("ap-1"))
	if _, err := devices.Read(t.Context(), "ap-1"); !errors.Is(err, wlan.Unreachable) {
		t.Errorf("failed AP: %v", err)
	}
	must(t, site.Revive("ap-1"))
	_, err := devices.Read(t.Context(), "ap-1")
	must(t, err)
	if site.Fail("ap-2") == nil {
		t.Error("failed an AP that does not exist")
	}
}

func TestSyncFollowsTheLayout(t *testing.T) {
	site := start(t, floor(1), t.TempDir())
	edited := floor(2)
	edited.APs[0].MinPowerDBm, edited.APs[0].MaxPowerDBm = 10, 17
	must(t, site.Sync(edited))
	devices := connect(t, site)
	_, err := devices.Read(t.Context(), "ap-2")
	must(t, err)
	for _, powerDBm := range []float64{17, 7} {
		_, err = devices.Write(t.Context(), wlan.Write{Name: "ap-1", On: true, PowerDBm: powerDBm})
		must(t, err)
	}
}

func TestARestartKeepsTheSiteAndEditsToIt(t *testing.T) {
	dir := t.TempDir()
	first := start(t, floor(2), dir)
	first.AP("ap-2").SetRadio(1, apsim.Radio{PowerDBm: 3})
	edited := strings.Replace(content(t, first.ConfigPath), `"auto"`, `"approve"`, 1)
	must(t, os.WriteFile(first.ConfigPath, []byte(edited), 0o600))
	devices := connect(t, first)
	must(t, first.Close())

	second := start(t, floor(2), dir)
	if got, err := devices.Read(t.Context(), "ap-2"); err != nil || got != (wlan.Reading{PowerDBm: 3, Band: "5", Channel: 36, SystemName: "ap-2"}) {
		t.Errorf("after the restart: %v, %v", got, err)
	}
	if err := second.Sync(floor(3)); err == nil || !strings.Contains(err.Error(), "tpcd.toml is not as the simulator wrote it") {
		t.Errorf("a new AP with an edited configuration: %v", err)
	}
	if content(t, second.ConfigPath) != edited {
		t.Error("the edit is gone")
	}
}

func TestForeignFilesAreLeftAlone(t *testing.T) {
	for _, name := range []string{configFile, passwordFile, knownHostsFile, memoryFile} {
		dir := t.TempDir()
		path := filepath.Join(dir, name)
		must(t, os.WriteFile(path, []byte("{}"), 0o600))
		_, err := Start(floor(1), dir, Options{LayoutPath: "layout.toml"})
		if err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: %v", name, err)
		}
		if entries, _ := os.ReadDir(dir); len(entries) != 1 || content(t, path) != "{}" {
			t.Errorf("%s: the folder was changed: %v", name, entries)
		}
	}
}

func TestOneSimulatorForAFolder(t *testing.T) {
	dir := t.TempDir()
	start(t, floor(1), dir)
	if _, err := Start(floor(1), dir, Options{}); err == nil || !strings.Contains(err.Error(), "another simulator") {
		t.Errorf("second start: %v", err)
	}
}

func BenchmarkStart750(b *testing.B) {
	l := floor(750)
	b.ReportAllocs()
	for b.Loop() {
		must(b, start(b, l, b.TempDir()).Close())
	}
}
