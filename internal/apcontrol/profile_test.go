package apcontrol

import (
	"reflect"
	"strings"
	"testing"

	"tpcd/internal/wlan"
)

func TestTheBuiltinProfileSetsEveryKey(t *testing.T) {
	var check func(name string, value reflect.Value)
	check = func(name string, value reflect.Value) {
		if value.IsZero() && name != ".commands.commit" {
			t.Errorf("%s is not set", name)
		}
		if strings.Count(name, ".") < 2 && value.Kind() == reflect.Struct {
			for field, value := range value.Fields() {
				check(name+"."+field.Name, value)
			}
		}
	}
	check("", reflect.ValueOf(profileWith(t, "")).Elem())
}

func TestASiteOverridesKeyByKey(t *testing.T) {
	profile := profileWith(t, `
[commands]
read = ["show config"]
[listing]
block = "radio {radio}"
power = '^level (\S+) dBm$'
`)
	got, err := profile.parseListing([]string{"radio 2", " level 4 dBm", " no shutdown", "end"}, 2)
	if err != nil || got.Reading != (wlan.Reading{On: true, PowerDBm: 4}) || len(profile.commands.read) != 1 || profile.commands.off != "shutdown" {
		t.Errorf("got %v, %v with %+v", got, err, profile.commands)
	}
}

func TestMistakesInAProfile(t *testing.T) {
	for text, phrase := range map[string]string{
		"[commands]\npowr = 'x'":                        `did you mean "power"`,
		"[commands]\noff = 'shutdown; restart'":         "must be one command",
		"[commands]\noff = \"shutdown\\rrestart\"":      "must be one command",
		"[commands]\noff = ''":                          "must be one command",
		"[commands]\noff = 'shutdown {radio}'":          "must be one command",
		"[commands]\ncommit = ['wlan', 'commit?']":      "must be one command",
		"[commands]\npower = 'wlan max tx-power 5'":     "must hold {power}",
		"[commands]\nradio = 'interface wlan 0/1'":      "must hold {radio}",
		"[commands]\nread = []":                         "at least one",
		"[commands]\nread = ['configure terminal']":     `must start with "show"`,
		"[commands]\nversions = 'restart'":              `must start with "show"`,
		"[terminal]\nenter = ';'":                       "must be",
		"[terminal]\nprompt = '('":                      "not a regular expression",
		"[terminal]\nerror = '.*'":                      "must not match an empty line",
		"[listing]\npower = '^wlan max tx-power \\d+$'": "needs parentheses",
		"[listing]\ndefault_power_dbm = 100":            "dBm",
	} {
		path := tempFile(t, text)
		_, err := LoadProfile(path)
		wantFault(t, err, wlan.Misconfigured, path+":2:", phrase)
	}
	_, err := LoadProfile("missing.toml")
	wantFault(t, err, wlan.Misconfigured, "missing.toml")
}
