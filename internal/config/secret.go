package config

import (
	"errors"
	"fmt"
	"strings"

	"tpcd/internal/file/textfile"
)

// ErrOutsideSystemd means that a secret is one that systemd would hand over.
var ErrOutsideSystemd = errors.New("only systemd sets $" + credentialsVariable +
	`; by hand, use sudo if the file is in "credentials" beside the configuration, or set the variable`)

// Secret is a password or a private key. It shows in no log, error or dump:
// fmt and encoding/json cannot look into a function, even in an unexported field.
type Secret struct{ reveal func() string }

// Reveal returns the secret, to be handed to SSH and nothing else.
func (s Secret) Reveal() string {
	if s.reveal == nil {
		return ""
	}
	return s.reveal()
}

func (Secret) String() string { return "[secret]" }

// ReadPassword reads a password or a passphrase from a file of one line. Spaces
// belong to it; a byte-order mark and line ends do not.
func ReadPassword(path string) (Secret, error) {
	text, err := readSecret(path, textfile.DecodeVerbatim)
	if err != nil {
		return Secret{}, err
	}
	password := strings.Trim(text, "\r\n")
	if strings.ContainsAny(password, "\r\n") {
		return Secret{}, fmt.Errorf("%s: the file has several lines; it must hold the password alone", path)
	}
	return Secret{func() string { return password }}, nil
}

// ReadKey reads a private key in PEM form.
func ReadKey(path string) (Secret, error) {
	key, err := readSecret(path, textfile.Decode)
	if err != nil {
		return Secret{}, err
	}
	return Secret{func() string { return key }}, nil
}

func readSecret(path string, decode func([]byte) (string, error)) (string, error) {
	if strings.HasPrefix(path, "$"+credentialsVariable) {
		return "", fmt.Errorf("%s: %w", path, ErrOutsideSystemd)
	}
	data, err := textfile.Read(path, 1<<20)
	if err != nil {
		return "", err
	}
	text, err := decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	if strings.Trim(text, "\r\n") == "" {
		return "", fmt.Errorf("%s: the file is empty", path)
	}
	return text, nil
}
