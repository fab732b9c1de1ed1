package apcontrol

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/crypto/ssh"
)

// The keys are made by the programs that people make them with.
func TestParsePrivateKey(t *testing.T) {
	for _, program := range []string{"ssh-keygen", "openssl"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("%s is not installed", program)
		}
	}
	const (
		keygen = "ssh-keygen -q -a 1 -t ecdsa -N secret -f key "
		ec     = "openssl ecparam -genkey -name prime256v1 "
		rekey  = "ssh-keygen -p -Z aes256-ctr"
	)
	for _, test := range []struct{ make, passphrase, phrase string }{
		{keygen, "secret", ""},
		{keygen + "-m PEM", "secret", ""},
		{keygen + "-m PKCS8", "secret", ""},
		{ec + "-out key", "", ""},
		{ec + "| openssl pkcs8 -topk8 -passout pass:secret -out key", "secret", ""},
		{keygen + "-Z aes256-gcm@openssh.com && " + rekey + " -a 1 -P secret -N secret -f key", "secret", ""},
		{keygen, "", "key_passphrase_file"},
		{keygen + "-m PKCS8", "", "key_passphrase_file"},
		{keygen, "other", "is wrong"},
		{keygen + "-m PKCS8", "other", "is wrong"},
		{keygen + "-Z chacha20-poly1305@openssh.com", "secret", rekey},
		{keygen + "-Z aes256-gcm@openssh.com", "secret", rekey},
		{ec + "| openssl pkcs8 -topk8 -v1 PBE-SHA1-3DES -passout pass:secret -out key", "secret", rekey},
		{keygen + "&& cp key.pub key", "", "public key"},
		{keygen + "&& sed -i '$d' key", "secret", "no whole private key"},
		{"echo 'PuTTY-User-Key-File-3: ssh-ed25519' > key", "", "puttygen"},
	} {
		dir := t.TempDir()
		run := func(script string) string {
			command := exec.CommandContext(t.Context(), "sh", "-c", script)
			command.Dir = dir
			output, err := command.CombinedOutput()
			if err != nil {
				t.Fatalf("%s: %v: %s", script, err, output)
			}
			return string(output)
		}
		run(test.make)
		signer, err := ParsePrivateKey([]byte(readFile(t, filepath.Join(dir, "key"))), test.passphrase)
		if (err == nil) != (test.phrase == "") || err != nil && !strings.Contains(err.Error(), test.phrase) {
			t.Errorf("%s: got %v, want %q", test.make, err, test.phrase)
		}
		if err == nil {
			got := strings.TrimSpace(string(ssh.MarshalAuthorizedKey(signer.PublicKey())))
			if want := run("chmod 600 key && ssh-keygen -y -P secret -f key"); !strings.HasPrefix(want, got) {
				t.Errorf("%s: got %s, and OpenSSH %s", test.make, got, want)
			}
		}
	}
}
