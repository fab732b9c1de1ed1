package config

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func secretFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "password")
	if err := os.WriteFile(path, []byte(content), 0o440); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestReadPassword(t *testing.T) {
	for content, want := range map[string]string{
		"pw\n":                           "pw",
		"\ufeff p w \r\n\r\n":            " p w ",
		"\xff\xfep\x00w\x00\r\x00\n\x00": "pw",
		"u\u0308":                        "u\u0308",
		"\n":                             "",
		"admin\nhunter2\n":               "",
	} {
		secret, err := ReadPassword(secretFile(t, content))
		if secret.Reveal() != want || (err != nil) != (want == "") || strings.Contains(fmt.Sprint(err), "hunter2") {
			t.Errorf("%q: got %q, %v", content, secret.Reveal(), err)
		}
	}
}

func TestASecretNeverPrints(t *testing.T) {
	secret, err := ReadKey(secretFile(t, "hunter2\r\n"))
	if err != nil || secret.Reveal() != "hunter2\n" {
		t.Fatalf("got %q, %v", secret.Reveal(), err)
	}
	holder := struct{ Shown, hidden Secret }{secret, secret}
	dump, _ := json.Marshal(holder)
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q"} {
		dump = fmt.Appendf(dump, verb, holder)
	}
	if strings.Contains(string(dump), "hunter2") {
		t.Errorf("%s", dump)
	}
}

func TestSystemdCredentials(t *testing.T) {
	read := func(written string) (Secret, error) {
		return ReadPassword(mustParse(t, least+"[[device]]\nname = 'a'\naddress = 'a'\nuser = 'a'\npassword_file = '"+written+"'").Devices[0].PasswordFile)
	}
	for _, written := range []string{"$CREDENTIALS_DIRECTORY/password", "${CREDENTIALS_DIRECTORY}/password"} {
		t.Setenv("CREDENTIALS_DIRECTORY", filepath.Dir(secretFile(t, "pw")))
		if secret, err := read(written); secret.Reveal() != "pw" {
			t.Errorf("%s: %v", written, err)
		}
		t.Setenv("CREDENTIALS_DIRECTORY", "")
		if _, err := read(written); !errors.Is(err, ErrOutsideSystemd) {
			t.Errorf("%s outside systemd: %v", written, err)
		}
	}
}

func TestCredentialsOutsideSystemdAreBesideTheConfiguration(t *testing.T) {
	t.Setenv("CREDENTIALS_DIRECTORY", "")
	dir := t.TempDir()
	if err := os.Rename(filepath.Dir(secretFile(t, "pw")), filepath.Join(dir, "credentials")); err != nil {
		t.Fatal(err)
	}
	text := least + "[[device]]\nname = 'a'\naddress = 'a'\nuser = 'a'\npassword_file = '$CREDENTIALS_DIRECTORY/password'"
	cfg, err := Parse(filepath.Join(dir, "tpcd.toml"), []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	if secret, err := ReadPassword(cfg.Devices[0].PasswordFile); secret.Reveal() != "pw" {
		t.Errorf("got %q, %v", secret.Reveal(), err)
	}
}
