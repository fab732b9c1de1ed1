package config

import (
	"errors"
	"fmt"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
)

// AddDevices returns the configuration at path with an entry for each device
// that it lacks, of which the name, the address and the radio are written. All
// else stays as it is, comments too. differing names the devices that the file
// has with another address or radio.
func AddDevices(path string, data []byte, devices []Device) (edited []byte, added int, differing []string, err error) {
	before, err := Parse(path, data)
	if err != nil {
		return nil, 0, nil, err
	}
	doc, err := tomlfile.Parse(path, data, nil)
	if err != nil {
		return nil, 0, nil, err
	}
	r := newReader(before.Path)
	doc.Root.Read(r.topFields()...)
	var items []tomlfile.Item
	for _, table := range r.devices {
		items = append(items, tomlfile.Item{Table: table})
	}
	var mistakes []error
	for _, d := range devices {
		address, err := deviceAddress(d.Address)
		switch old, known := before.Device(d.Name); {
		case err != nil:
			mistakes = append(mistakes, fmt.Errorf("the address %.60q of AP %q: %w", d.Address, d.Name, err))
		case !known:
			items, added = append(items, tomlfile.Item{Record: d.record()}), added+1
		case old.Address != address || old.Radio != d.Radio:
			differing = append(differing, d.Name)
		}
	}
	if mistakes != nil || added == 0 {
		return data, 0, differing, errors.Join(mistakes...)
	}
	editor := doc.Edit()
	editor.SetList("device", items)
	text, _ := editor.Text()
	edited = textfile.EncodeLike(data, text)
	if _, err := Parse(path, edited); err != nil {
		return nil, 0, nil, fmt.Errorf("with the new devices, the configuration would not be valid: %w", err)
	}
	return edited, added, differing, nil
}

func (d Device) record() tomlfile.Record {
	fields := func(d *Device) []field {
		return []field{{Key: "name", Value: &d.Name}, {Key: "address", Value: &d.Address}, {Key: "radio", Value: &d.Radio}}
	}
	return tomlfile.NewRecord(fields(&d), tomlfile.NewRecord(fields(&Device{Radio: 1}), nil))
}
