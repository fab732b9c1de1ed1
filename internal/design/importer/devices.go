package importer

import (
	"cmp"

	"tpcd/internal/design/importer/draft"
)

// Device is how the radio behind one AP is reached.
type Device struct {
	Name, Address string
	Radio         int // 1 or 2
}

// devices returns the APs that have an address. Where a device has two radios
// and the file does not number them, the lower band is taken for the first.
func (j *job) devices() ([]Device, error) {
	byAddress := map[string][]draft.AP{}
	for _, ap := range j.APs {
		byAddress[ap.Address] = append(byAddress[ap.Address], ap)
	}
	if len(byAddress[""]) == len(j.APs) {
		return nil, j.Errorf(`it gives no AP an address; for the configuration, a table of APs needs a column "address" or "IP"`)
	}
	var devices []Device
	var without []string
	guessed := false
	for _, ap := range j.APs {
		radios, number := byAddress[ap.Address], max(ap.Radio, 1)
		switch {
		case ap.Address == "":
			without = append(without, ap.Name)
			continue
		case len(radios) == 1:
		case len(radios) == 2 && radios[0].Radio != radios[1].Radio:
			number = cmp.Or(ap.Radio, 3-radios[0].Radio-radios[1].Radio)
		case len(radios) == 2 && ap.Radio == 0 && radios[0].Band != radios[1].Band:
			if guessed = true; ap.Band == max(radios[0].Band, radios[1].Band) {
				number = 2
			}
		default:
			return nil, j.Errorf(`the APs %q and %q both have the address %.60q; correct it, or if they are the two radios of one device, `+
				`give them a "band" and number them in a column "radio"`, radios[0].Name, radios[len(radios)-1].Name, ap.Address)
		}
		devices = append(devices, Device{Name: ap.Name, Address: ap.Address, Radio: number})
	}
	j.NoteAPs("no address, which tpcd can neither read nor set", without)
	if guessed {
		j.Notef(`assumed that a device's lower band is radio 1 and its higher band radio 2; tpcd probe shows whether that is so, and a column "radio" sets it`)
	}
	return devices, nil
}
