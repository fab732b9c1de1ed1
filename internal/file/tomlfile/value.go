package tomlfile

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"time"

	"github.com/BurntSushi/toml"
)

var plainNumber = regexp.MustCompile(`^-?(0|[1-9]\d{0,14})(\.\d+)?$`)

// decode returns the meaning of one value as it is written in a file.
func decode(written string) (any, error) {
	// Most of a layout is plain numbers, and these are not worth a parser each.
	if plainNumber.MatchString(written) {
		if whole, err := strconv.ParseInt(written, 10, 64); err == nil {
			return whole, nil
		}
		return strconv.ParseFloat(written, 64)
	}
	if len(written) > maxValueBytes {
		return nil, errors.New("too long")
	}
	// The library's memory grows with the square of a dotted key's length, so it
	// gets no keys to read.
	if hasBrace(written) {
		return nil, errors.New("braces do not belong in this value")
	}
	var document map[string]any
	_, err := toml.Decode("value = "+written, &document)
	if parseErr, ok := errors.AsType[toml.ParseError](err); ok {
		return nil, errors.New(excerpt(parseErr.Message))
	}
	return document["value"], err
}

// Number returns a decoded value as a finite number, whole or not.
func Number(value any) (float64, bool) {
	switch number := value.(type) {
	case int64:
		return float64(number), true
	case float64:
		// Adding 0 turns −0 into 0.
		return number + 0, !math.IsNaN(number) && !math.IsInf(number, 0)
	}
	return 0, false
}

// assign stores a decoded value, or says what the field needs in its place.
func (f Field) assign(value any) error {
	switch target := f.Value.(type) {
	case *float64:
		return f.assignNumber(value, func(number float64) { *target = number })
	case *int:
		return f.assignWhole(value, func(whole int64) { *target = int(whole) })
	case *int64:
		return f.assignWhole(value, func(whole int64) { *target = whole })
	case *bool:
		flag, ok := value.(bool)
		if !ok {
			return errors.New("must be true or false, without quotes")
		}
		*target = flag
		return nil
	case *[]string:
		return f.assignTexts(value, target)
	case *time.Duration:
		return f.assignDuration(value, target)
	case toml.Unmarshaler:
		return target.UnmarshalTOML(value)
	}
	text, err := f.text(value)
	if err != nil {
		return err
	}
	if target, ok := f.Value.(encoding.TextUnmarshaler); ok {
		return target.UnmarshalText([]byte(text))
	}
	*f.Value.(*string) = text
	return nil
}

func (f Field) assignNumber(value any, store func(float64)) error {
	number, ok := Number(value)
	if !ok {
		if _, isFloat := value.(float64); isFloat {
			return errors.New("must be a finite number")
		}
		if _, isText := value.(string); isText {
			return errors.New("must be a number, without quotes or a unit")
		}
		return errors.New("must be a number")
	}
	if f.Check != nil {
		if err := f.Check(number); err != nil {
			return err
		}
	}
	store(number)
	return nil
}

func (f Field) assignWhole(value any, store func(int64)) error {
	if number, ok := value.(float64); ok && (number != math.Trunc(number) || math.Abs(number) > 1<<53) {
		return errors.New("must be a whole number")
	}
	return f.assignNumber(value, func(number float64) {
		whole, exact := value.(int64)
		if !exact {
			whole = int64(number)
		}
		store(whole)
	})
}

func (f Field) assignDuration(value any, target *time.Duration) error {
	if number, ok := Number(value); ok {
		return fmt.Errorf(`needs a unit and quotes, such as "%gs"`, number)
	}
	text, _ := value.(string)
	duration, err := time.ParseDuration(text)
	if err != nil {
		return errors.New(`must be a length of time such as "200ms", "30s", "2m" or "1h30m"`)
	}
	return f.assignNumber(duration.Seconds(), func(float64) { *target = duration })
}

func (f Field) assignTexts(value any, target *[]string) error {
	list, ok := value.([]any)
	if !ok {
		return errors.New(`must be a list in brackets, such as ["a", "b"]`)
	}
	texts := make([]string, len(list))
	for i, item := range list {
		var err error
		if texts[i], err = f.text(item); err != nil {
			return fmt.Errorf("item %d %w", i+1, err)
		}
	}
	*target = texts
	return nil
}

func (f Field) text(value any) (string, error) {
	text, ok := value.(string)
	if !ok {
		return "", errors.New("must be text in quotes")
	}
	if f.Clean != nil {
		return f.Clean(text)
	}
	return text, nil
}
