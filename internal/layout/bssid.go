package layout

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// BSSIDs are the MAC addresses that a radio sends with, one for each network.
// They are kept as one string, so that an AP can be compared.
type BSSIDs string

var macDigits = regexp.MustCompile(`^[0-9a-f]{12}$`)

// ParseBSSIDs reads MAC addresses in any usual spelling, apart by commas or spaces.
func ParseBSSIDs(text string) (BSSIDs, error) {
	var all []string
	for word := range strings.FieldsSeq(strings.NewReplacer(",", " ", ";", " ", ":", "", "-", "", ".", "").Replace(strings.ToLower(text))) {
		if !macDigits.MatchString(word) {
			return "", errors.New(`must be a MAC address such as "02:00:00:00:00:01", or a list of them`)
		}
		all = append(all, fmt.Sprintf("%s:%s:%s:%s:%s:%s", word[:2], word[2:4], word[4:6], word[6:8], word[8:10], word[10:]))
	}
	return BSSIDs(strings.Join(all, " ")), nil
}

// List returns each address, in lower case with colons.
func (b BSSIDs) List() []string { return strings.Fields(string(b)) }

// UnmarshalTOML takes one address or a list.
func (b *BSSIDs) UnmarshalTOML(value any) (err error) {
	*b, err = ParseBSSIDs(strings.Trim(fmt.Sprint(value), "[]"))
	return err
}

// MarshalTOML writes a list only for several.
func (b *BSSIDs) MarshalTOML() ([]byte, error) {
	if len(b.List()) > 1 {
		return []byte(`["` + strings.Join(b.List(), `", "`) + `"]`), nil
	}
	return fmt.Appendf(nil, "%q", string(*b)), nil
}
