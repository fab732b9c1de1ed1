package config

import (
	"slices"
	"strings"
	"testing"
)

func TestAddDevicesOnlyAdds(t *testing.T) {
	const before = "layout = 'l.toml' # the floor\r\n[ssh]\r\nuser = 'a'\r\npassword_file = 'p'\r\n\r\n" +
		"[[device]]\r\nname = 'old' # by the door\r\naddress = '192.0.2.1'\r\n"
	edited, added, differing, err := AddDevices("t.toml", []byte(before), []Device{
		{Name: "old", Address: "192.0.2.9", Radio: 1}, {Name: `new "2"`, Address: "192.0.2.1", Radio: 2},
	})
	want := before + "\r\n[[device]]\r\nname = \"new \\\"2\\\"\"\r\naddress = \"192.0.2.1\"\r\nradio = 2\r\n"
	if err != nil || string(edited) != want || added != 1 || !slices.Equal(differing, []string{"old"}) {
		t.Errorf("got %d, %v, %v and\n%s", added, differing, err, edited)
	}
	for address, want := range map[string]string{"192.0.2.1": "same address and radio", "192168100101": "must be an IP address"} {
		_, _, _, err := AddDevices("t.toml", []byte(before), []Device{{Name: "new", Address: address, Radio: 1}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", address, err, want)
		}
	}
}
