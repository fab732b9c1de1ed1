package draft

import "fmt"

// Band is a Wi-Fi band. It is a flag value.
type Band string

// The bands that a layout can be made for.
const (
	Band2GHz Band = "2.4"
	Band5GHz Band = "5"
)

// Set parses a band.
func (b *Band) Set(text string) error {
	if *b = Band(text); *b != Band2GHz && *b != Band5GHz {
		return fmt.Errorf("must be %s or %s", Band2GHz, Band5GHz)
	}
	return nil
}

func (b *Band) String() string { return string(*b) }

// Type names the value in the command's help.
func (*Band) Type() string { return "2.4|5" }
