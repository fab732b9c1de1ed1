package fleet

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh/knownhosts"

	"tpcd/internal/config"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/wlan"
)

// with returns the bench's configuration with other devices, which have a's credentials.
func (b *bench) with(devices ...config.Device) *config.Config {
	cfg := b.config("")
	for i := range devices {
		devices[i].Credentials = cfg.Devices[0].Credentials
	}
	cfg.Devices = devices
	return cfg
}

// byName returns another address of the bench's device, and trusts its key there.
func (b *bench) byName() string {
	address := fmt.Sprint("localhost:", b.ap.Port())
	b.put("known_hosts", knownhosts.Line([]string{b.ap.Address(), address}, b.ap.HostKey())+"\n")
	return address
}

func TestTwoAddressesOfOneRadioAreRefused(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	cfg := b.with(config.Device{Name: "a", Address: b.ap.Address(), Radio: 1}, config.Device{Name: "b", Address: b.byName(), Radio: 1})
	b.Reload(cfg)
	wantFault(t, b.read("a"), wlan.WrongDevice, "b (localhost:")
	_, err := b.set("b", on(3))
	if wantFault(t, err, wlan.WrongDevice, "same host key"); !errors.Is(err, wlan.ErrUntouched) || b.ap.Counts().Logins > 0 || len(Check(cfg)) != 2 {
		t.Errorf("%+v; check finds %q", b.ap.Counts(), Check(cfg))
	}

	cfg.SSH.SharedHostKeys = true
	b.Reload(cfg)
	must(t, b.read("a"))

	cfg.SSH.SharedHostKeys, cfg.Devices[1].Radio = false, 2
	b.Reload(cfg)
	if p := b.probeA(t.Context(), ProbeOptions{}); p.Error != "" || !strings.Contains(fmt.Sprint(p.Notes), "give both the same address") || len(Doubts(cfg)) != 2 {
		t.Errorf("two radios at two addresses: %+v", p)
	}
}

func TestADeviceWithAnothersNameIsRefused(t *testing.T) {
	for _, test := range []struct {
		systemName, own, configured, other string
		refused                            bool
	}{
		{"ap-2", "ap-1", "", "ap-2", true},
		{"AP-2", "ap-1", "", "ap-2", true},
		{"warehouse-south-ap-1", "warehouse-north-ap-1", "", "warehouse-south-ap-1", true},
		{"warehouse-south ap", "ap-1", "", "warehouse-south ap", true},
		{"warehouse-north-ap-2", "warehouse-north-ap-1", "", "warehouse-north-ap-2", false}, // the prompt cannot tell
		{"ap-1", "ap-1", "", "ap-10", false},
		{"ap-10", "ap-2", "", "ap-1", false},
		{"sibling", "ap-1", "", "ap-2", false},
		{"ap-2", "ap-1", "ap-2", "ap-2", false},
		{"", "ap-1", "", "CLI", false},
	} {
		t.Run(fmt.Sprint(test), func(t *testing.T) {
			b := newBench(t, apsim.Options{SystemName: test.systemName}, "")
			b.Reload(b.with(
				config.Device{Name: test.own, Address: b.ap.Address(), Radio: 1, SystemName: test.configured},
				config.Device{Name: "sibling", Address: b.ap.Address(), Radio: 2},
				config.Device{Name: test.other, Address: "192.0.2.1:22", Radio: 1},
			))
			_, writeErr := b.set(test.own, on(3))
			for _, err := range []error{b.read(test.own), writeErr} {
				if test.refused {
					wantFault(t, err, wlan.WrongDevice, test.other+" (192.0.2.1)")
				} else {
					must(t, err)
				}
			}
			if counts := b.ap.Counts(); test.refused && (counts.Configures > 0 || counts.UncleanLogouts > 0 || !errors.Is(writeErr, wlan.ErrUntouched)) {
				t.Errorf("%+v", counts)
			}
		})
	}
}

func TestOneDaemonForARadio(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("claims need Linux")
	}
	b := newBench(t, apsim.Options{}, "")
	daemon := func(address string, radio int) (*Fleet, error) {
		f := New(b.with(config.Device{Name: "x", Address: address, Radio: radio}))
		t.Cleanup(f.Release)
		return f, f.Claim()
	}
	read := func(f *Fleet) error {
		_, err := f.Read(t.Context(), "x")
		return err
	}
	first, err := daemon(b.ap.Address(), 1)
	if must(t, err); first.Warnings() != nil {
		t.Error(first.Warnings())
	}
	_, err = daemon(b.ap.Address(), 1)
	wantFault(t, err, wlan.InUse, "another tpcd on this host manages radio 1")
	must(t, b.read("a")) // a person's command claims nothing

	byName, err := daemon(b.byName(), 1)
	must(t, err)
	wantFault(t, read(byName), wlan.InUse, "another tpcd")

	second, err := daemon(b.ap.Address(), 2)
	must(t, errors.Join(err, read(first), read(second)))
	if len(first.Warnings()) != 1 || !strings.Contains(fmt.Sprint(second.Warnings()), "the other radio of x") {
		t.Errorf("warnings: %q and %q", first.Warnings(), second.Warnings())
	}

	first.Reload(b.with())
	second.Release()
	if must(t, read(byName)); byName.Warnings() != nil || first.Warnings() != nil {
		t.Errorf("warnings: %q and %q", byName.Warnings(), first.Warnings())
	}
}
