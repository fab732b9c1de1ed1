package apcontrol

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"tpcd/internal/file/textfile"

	"github.com/google/renameio/v2"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"
)

// Enrol makes each key the only one trusted for its host:port, in one atomic
// write. What the file says about other hosts stays.
func (k *KnownHosts) Enrol(keys map[string]ssh.PublicKey) error {
	hosts, err := k.load()
	if err != nil {
		return err
	}
	text := string(hosts.content)
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += "\n"
	}
	lines := strings.SplitAfter(text, "\n")
	for _, address := range slices.Sorted(maps.Keys(keys)) {
		for _, entry := range hosts.entries(address) {
			if entry.Line > len(lines) {
				return fmt.Errorf("%s changed while it was read; try again", k.path)
			}
			lines[entry.Line-1] = withoutHost(lines[entry.Line-1], address)
		}
		lines = append(lines, knownhosts.Line([]string{address}, keys[address])+"\n")
	}
	if err := k.save(hosts.content, strings.Join(lines, "")); err != nil {
		return fmt.Errorf("cannot write known_hosts: %w", err)
	}
	return nil
}

// withoutHost takes a host out of a line that matches it, and returns "" if the
// line named no other.
func withoutHost(line, address string) string {
	fields := strings.Fields(line)
	if len(fields) > 1 && strings.HasPrefix(fields[0], "@") {
		fields = fields[1:]
	}
	if len(fields) == 0 || strings.HasPrefix(fields[0], "|") { // a hash stands for one host
		return ""
	}
	host := knownhosts.Normalize(address)
	patterns := slices.DeleteFunc(strings.Split(fields[0], ","), func(pattern string) bool {
		return strings.EqualFold(knownhosts.Normalize(pattern), host)
	})
	if len(patterns) == 0 {
		return ""
	}
	if strings.ContainsAny(fields[0], "*?") {
		patterns = append(patterns, "!"+host)
	}
	return strings.Replace(line, fields[0], strings.Join(patterns, ","), 1)
}

// save keeps the file's access: root enrols the keys, and the service's user must
// still be able to read them.
func (k *KnownHosts) save(original []byte, content string) error {
	switch info, err := os.Stat(k.path); {
	case errors.Is(err, fs.ErrNotExist):
		return renameio.WriteFile(k.path, []byte(content), 0o644, renameio.WithTempDir(filepath.Dir(k.path)), renameio.IgnoreUmask())
	case err == nil && !info.Mode().IsRegular():
		return fmt.Errorf("%s is not a regular file", k.path)
	}
	return textfile.Replace(k.path, original, []byte(content))
}
