package apcontrol

import (
	_ "embed"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/wlan"
)

//go:embed scalance-w.toml
var builtinProfile string

const (
	radioPlaceholder = "{radio}"
	powerPlaceholder = "{power}"
)

// Profile holds a device's commands and patterns; scalance-w.toml explains each.
type Profile struct {
	commands struct {
		read, commit                                            []string
		versions, configure, radio, power, on, off, end, logout string
	}
	terminal struct {
		prompt, readOnlyPrompt, configPrompt, radioPrompt, errorLine, setupQuestion regexp.Regexp
		systemName, noSystemName                                                    regexp.Regexp
		enter, pager, pagerQuit                                                     string
	}
	listing struct {
		block                                        string
		separator, end, power, on, off, ipcf, noIPCF regexp.Regexp
		band, channel, realTime, realTimeParameter   regexp.Regexp
		defaultPowerDBm                              float64
	}
	versions struct{ model, firmware regexp.Regexp }

	transcriptWords []string
}

// BuiltinProfileText returns the built-in profile with its comments.
func BuiltinProfileText() string { return builtinProfile }

// LoadProfile returns the built-in profile with the keys of the file at path
// in place of its own. An empty path changes nothing.
func LoadProfile(path string) (*Profile, error) {
	p := new(Profile)
	err := p.merge("built-in profile", []byte(builtinProfile))
	if err == nil && path != "" {
		var data []byte
		if data, err = textfile.Read(path, 1<<20); err == nil {
			err = p.merge(path, data)
		}
	}
	if err != nil {
		return nil, wlan.Misconfigured.Errorf("%w", err)
	}
	return p, nil
}

func (p *Profile) merge(name string, data []byte) error {
	doc, err := tomlfile.Parse(name, data, nil)
	if err != nil {
		return err
	}
	var commands, terminal, listing, versions, transcript *tomlfile.Table
	doc.Root.Read(
		tomlfile.Field{Key: "commands", Value: &commands},
		tomlfile.Field{Key: "terminal", Value: &terminal},
		tomlfile.Field{Key: "listing", Value: &listing},
		tomlfile.Field{Key: "versions", Value: &versions},
		tomlfile.Field{Key: "transcript", Value: &transcript},
	)
	p.mergeCommands(commands)
	t, l := &p.terminal, &p.listing
	terminal.Read(
		patternField("prompt", &t.prompt, 0),
		patternField("read_only_prompt", &t.readOnlyPrompt, 0),
		patternField("config_prompt", &t.configPrompt, 0),
		patternField("radio_prompt", &t.radioPrompt, 0),
		patternField("system_name", &t.systemName, 1),
		patternField("no_system_name", &t.noSystemName, 0),
		patternField("error", &t.errorLine, 0),
		patternField("setup_question", &t.setupQuestion, 0),
		tomlfile.Field{Key: "enter", Value: &t.enter, Clean: lineEnd},
		tomlfile.Field{Key: "pager", Value: &t.pager, Clean: tomlfile.NonEmptyName},
		commandField("pager_quit", &t.pagerQuit, ""),
	)
	listing.Read(
		commandField("block", &l.block, radioPlaceholder),
		patternField("separator", &l.separator, 0),
		patternField("end", &l.end, 0),
		patternField("power", &l.power, 1),
		patternField("on", &l.on, 0),
		patternField("off", &l.off, 0),
		patternField("band", &l.band, 1),
		patternField("channel", &l.channel, 1),
		patternField("ipcf", &l.ipcf, 0),
		patternField("no_ipcf", &l.noIPCF, 0),
		patternField("real_time", &l.realTime, 0),
		patternField("real_time_parameter", &l.realTimeParameter, 0),
		tomlfile.Field{Key: "default_power_dbm", Value: &l.defaultPowerDBm, Check: tomlfile.Between(leastPowerDBm, mostPowerDBm, "dBm")},
	)
	versions.Read(patternField("model", &p.versions.model, 1), patternField("firmware", &p.versions.firmware, 1))
	words := strings.Join(p.transcriptWords, " ")
	transcript.Read(tomlfile.Field{Key: "words", Value: &words})
	p.transcriptWords = strings.Fields(strings.ToLower(words))
	return doc.Err()
}

func (p *Profile) mergeCommands(table *tomlfile.Table) {
	c := &p.commands
	table.Read(
		tomlfile.Field{Key: "read", Value: &c.read},
		tomlfile.Field{Key: "commit", Value: &c.commit},
		tomlfile.Field{Key: "versions", Value: &c.versions, Clean: func(text string) (string, error) { return text, checkShow(text) }},
		commandField("configure", &c.configure, ""),
		commandField("radio", &c.radio, radioPlaceholder),
		commandField("power", &c.power, powerPlaceholder),
		commandField("on", &c.on, ""),
		commandField("off", &c.off, ""),
		commandField("end", &c.end, ""),
		commandField("logout", &c.logout, ""),
	)
	if len(c.read) == 0 {
		table.Errorf("read", "read needs at least one command")
	}
	for _, command := range c.read {
		if err := checkShow(forRadio(command, 1)); err != nil {
			table.Errorf("read", "read = %q: %v", command, err)
		}
	}
	for _, command := range c.commit {
		if err := checkCommand(forRadio(command, 1)); err != nil {
			table.Errorf("commit", "commit = %q: %v", command, err)
		}
	}
}

func commandField(key string, command *string, placeholder string) tomlfile.Field {
	return tomlfile.Field{Key: key, Value: command, Clean: func(text string) (string, error) {
		if placeholder == "" {
			return text, checkCommand(text)
		}
		if !strings.Contains(text, placeholder) {
			return "", fmt.Errorf("must hold %s", placeholder)
		}
		return text, checkCommand(strings.ReplaceAll(text, placeholder, "1"))
	}}
}

var plainCommand = regexp.MustCompile(`^[A-Za-z]([A-Za-z0-9 /._:-]{0,120}[A-Za-z0-9])?$`)

// checkCommand keeps out what a command line acts on: ";" chains commands, a
// line end starts another, and "?" or a tab calls up help.
func checkCommand(command string) error {
	if !plainCommand.MatchString(command) {
		return errors.New("must be one command, of letters, digits, spaces and / . _ : - alone")
	}
	return nil
}

func checkShow(command string) error {
	if !strings.HasPrefix(command, "show ") {
		return errors.New(`must start with "show", so that reading changes nothing`)
	}
	return checkCommand(command)
}

func lineEnd(text string) (string, error) {
	if text != "\r" && text != "\n" && text != "\r\n" {
		return "", errors.New(`must be "\r", "\n" or "\r\n"`)
	}
	return text, nil
}

func patternField(key string, target *regexp.Regexp, groups int) tomlfile.Field {
	return tomlfile.Field{Key: key, Value: &pattern{target, groups}}
}

// pattern decodes a regular expression that captures at least so many groups.
type pattern struct {
	target *regexp.Regexp
	groups int
}

func (p *pattern) UnmarshalText(text []byte) error {
	switch err := p.target.UnmarshalText(text); {
	case err != nil:
		return fmt.Errorf("not a regular expression: %w", err)
	case p.target.NumSubexp() < p.groups:
		return errors.New("needs parentheses around the value")
	case p.target.MatchString(""):
		return errors.New("must not match an empty line")
	}
	return nil
}

func forRadio(template string, radio int) string {
	return strings.ReplaceAll(template, radioPlaceholder, strconv.Itoa(radio))
}

func forPower(template string, powerDBm float64) string {
	if powerDBm == 0 {
		powerDBm = 0 // not "-0"
	}
	return strings.ReplaceAll(template, powerPlaceholder, strconv.FormatFloat(powerDBm, 'f', -1, 64))
}
