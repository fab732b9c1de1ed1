package apcontrol

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/wlan"
)

// radios holds what a device has listed of each radio, by number.
type radios map[int]Listing

// Read returns a radio's state, without entering configuration.
func (s *Session) Read(ctx context.Context, radio int) (Listing, error) {
	all, err := s.readDevice(ctx, radio)
	return s.listingOf(all, radio), err
}

// listingOf adds to a radio's own state what the rest of the device means for it.
func (s *Session) listingOf(all radios, radio int) Listing {
	listing, ok := all[radio]
	if !ok {
		return Listing{}
	}
	listing.SystemName = s.SystemName()
	for number, other := range all {
		if number != radio {
			listing.Other, listing.OtherOn = other.Reading, other.On
		}
		if other.IPCF && !listing.IPCF {
			listing.IPCF, listing.RealTimeLine = true, other.RealTimeLine
		}
	}
	return listing
}

// readDevice reads the wanted radios, and any other that the device has.
func (s *Session) readDevice(ctx context.Context, wanted ...int) (radios, error) {
	all := radios{}
	var lines []string
	var err error
	for _, radio := range wanted {
		if all[radio], lines, err = s.readRadio(ctx, radio); err != nil {
			return nil, err
		}
	}
	for radio := 1; radio <= wlan.MaxRadios; radio++ {
		if slices.Contains(wanted, radio) {
			continue
		}
		if all[radio], err = s.readOther(ctx, radio, lines); err != nil {
			return nil, fmt.Errorf("cannot read radio %d, which a change would restart too: %w", radio, err)
		}
	}
	return all, nil
}

// readOther reads a radio that the device may not have. It takes it from the
// last listing if that was of the whole device.
func (s *Session) readOther(ctx context.Context, radio int, last []string) (Listing, error) {
	whole := !strings.Contains(s.readCommand, radioPlaceholder)
	if listing, err := s.profile.parseListing(last, radio); whole && err == nil {
		return listing, nil
	}
	listing, lines, err := s.list(ctx, forRadio(s.readCommand, radio), radio)
	header := singleSpaced(forRadio(s.profile.listing.block, radio))
	hasBlock := slices.ContainsFunc(lines, func(line string) bool { return singleSpaced(line) == header })
	if whole && lines != nil && errors.Is(err, wlan.Unreadable) && !hasBlock || !whole && errors.Is(err, wlan.Refused) {
		s.exchanges = s.exchanges[:len(s.exchanges)-1] // it has understood, and has no such radio
		return Listing{}, nil
	}
	return listing, err
}

// readRadio finds a way to list a radio, and also returns the lines of the listing.
func (s *Session) readRadio(ctx context.Context, radio int) (Listing, []string, error) {
	templates := slices.Clone(s.profile.commands.read)
	remembered := slices.Index(templates, s.readCommand)
	if remembered > 0 {
		templates = slices.Insert(slices.Delete(templates, remembered, remembered+1), 0, s.readCommand)
	}
	var absent Listing
	var absentFrom []string
	var failure error
	for i, template := range templates {
		listing, lines, err := s.list(ctx, forRadio(template, radio), radio)
		switch {
		case s.dialogue.lost != nil || errors.Is(err, wlan.Canceled):
			return Listing{}, nil, err
		case err != nil:
			if !errors.Is(failure, wlan.Unreadable) { // which says more than the refusal of another form
				failure = err
			}
		case listing.BlockListed || i == 0 && remembered >= 0:
			s.readCommand = template
			return listing, lines, nil
		default: // the radio is at its defaults, unless another form lists it
			s.readCommand, absent, absentFrom = template, listing, lines
		}
	}
	if absentFrom != nil {
		return absent, absentFrom, nil
	}
	return Listing{}, nil, fmt.Errorf("cannot read radio %d: %w", radio, failure)
}

// list asks twice before it believes a garbled listing or a missing block,
// since a message from the device can fall anywhere in its output.
func (s *Session) list(ctx context.Context, command string, radio int) (listing Listing, lines []string, err error) {
	for range 2 {
		if lines, err = s.dialogue.run(ctx, command); err != nil {
			return Listing{}, nil, err
		}
		if listing, err = s.profile.parseListing(lines, radio); listing.BlockListed {
			break
		}
		// Further down, a line that looks like an error could be configuration.
		if refusal := s.refusal(command, lines); err != nil && refusal != nil && len(lines) <= maxRefusalLines {
			err = refusal
			break
		}
	}
	s.note(command, err == nil)
	return listing, lines, err
}

// maxRefusalLines leaves room for the line with "^" and a stray message.
const maxRefusalLines = 4
