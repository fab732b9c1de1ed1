package tomlfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Between is a Check for a range that includes its ends. The unit may be empty.
func Between(least, most float64, unit string) func(float64) error {
	return func(number float64) error {
		switch {
		case number < 0 && least == 0:
			return errors.New("must not be negative")
		case number < least || number > most:
			plain := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
			return errors.New(strings.TrimSpace(fmt.Sprintf("must be between %s and %s %s", plain(least), plain(most), unit)))
		}
		return nil
	}
}

// OneOf is a Clean for a choice of lower-case words, written in any case.
func OneOf(choices ...string) func(string) (string, error) {
	return func(text string) (string, error) {
		word := strings.ToLower(strings.TrimSpace(text))
		if slices.Contains(choices, word) {
			return word, nil
		}
		return "", fmt.Errorf(`must be one of "%s"`, strings.Join(choices, `", "`))
	}
}

// Name is a Clean for names, which must match between files and are shown in
// logs, terminals and metrics.
func Name(text string) (string, error) {
	const most = 200
	name := norm.NFC.String(strings.TrimSpace(strings.Map(plainSpace, text)))
	if utf8.RuneCountInString(name) > most {
		return "", fmt.Errorf("must not be longer than %d characters", most)
	}
	for _, r := range name {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return "", fmt.Errorf("must not hold the control character %U", r)
		}
	}
	return name, nil
}

// plainSpace undoes the spaces that nobody can tell from a plain one, or from none.
func plainSpace(r rune) rune {
	switch {
	case r == '\u200b' || r == '\ufeff':
		return -1
	case unicode.Is(unicode.Zs, r):
		return ' '
	}
	return r
}

// NonEmptyName is Name for what others refer to by its name.
func NonEmptyName(text string) (string, error) {
	name, err := Name(text)
	if err == nil && name == "" {
		return "", errors.New("must not be empty")
	}
	return name, err
}
