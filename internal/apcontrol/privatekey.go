package apcontrol

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"

	"github.com/youmark/pkcs8"
	"golang.org/x/crypto/ssh"
)

var errWrongPassphrase = errors.New("the passphrase in key_passphrase_file is wrong")

// ParsePrivateKey reads a key in the forms that OpenSSH takes. Of any other, its
// error says how to convert it. The passphrase may be empty.
func ParsePrivateKey(text []byte, passphrase string) (ssh.Signer, error) {
	block := findKey(text)
	if block == nil {
		return nil, explainNoKey(text)
	}
	key, err := ssh.ParseRawPrivateKey(pem.EncodeToMemory(block))
	_, locked := errors.AsType[*ssh.PassphraseMissingError](err)
	switch isPKCS8 := block.Type == "ENCRYPTED PRIVATE KEY"; {
	case (locked || isPKCS8) && passphrase == "":
		return nil, errors.New("it has a passphrase; name a file with it in key_passphrase_file")
	case isPKCS8:
		key, err = decryptPKCS8(block.Bytes, passphrase)
	case locked:
		key, err = ssh.ParseRawPrivateKeyWithPassphrase(pem.EncodeToMemory(block), []byte(passphrase))
	}
	var signer ssh.Signer
	if err == nil {
		signer, err = ssh.NewSignerFromKey(key)
	}
	if err != nil {
		return nil, explainKey(err)
	}
	return signer, nil
}

// findKey skips what OpenSSL puts before a key, such as EC PARAMETERS or a certificate.
func findKey(text []byte) *pem.Block {
	for {
		var block *pem.Block
		if block, text = pem.Decode(text); block == nil || strings.HasSuffix(block.Type, "PRIVATE KEY") {
			return block
		}
	}
}

func decryptPKCS8(der []byte, passphrase string) (key any, err error) {
	defer func() {
		if recover() != nil { // the library trusts the lengths in the file
			err = errors.New("the file is damaged")
		}
	}()
	key, err = pkcs8.ParsePKCS8PrivateKey(der, []byte(passphrase))
	if err != nil && strings.Contains(err.Error(), "incorrect password") { // it has no error type
		err = errWrongPassphrase
	}
	return key, err
}

func explainNoKey(text []byte) error {
	_, _, _, _, notPublic := ssh.ParseAuthorizedKey(text)
	switch {
	case bytes.Contains(text, []byte("PuTTY-User-Key-File")):
		return errors.New("it is in PuTTY's format; convert it: puttygen KEY.ppk -O private-openssh -o KEY")
	case bytes.Contains(text, []byte("BEGIN SSH2 ENCRYPTED PRIVATE KEY")):
		return errors.New("it is in the format of ssh.com; convert it: puttygen OLD -O private-openssh -o KEY")
	case notPublic == nil || bytes.Contains(text, []byte("PUBLIC KEY")):
		return errors.New("it is a public key; name the private one, which usually has the same name without .pub")
	}
	return errors.New(`it holds no whole private key, from "-----BEGIN" to "-----END"`)
}

func explainKey(err error) error {
	switch text := err.Error(); {
	case errors.Is(err, errWrongPassphrase) || errors.Is(err, x509.IncorrectPasswordError):
		return errWrongPassphrase
	case strings.Contains(text, "cipher") || strings.Contains(text, "KDF") || strings.Contains(text, "PBES2") || strings.Contains(text, "encryption") || strings.Contains(text, "hash"):
		return fmt.Errorf("tpcd cannot undo its encryption (%w); convert a copy: ssh-keygen -p -Z aes256-ctr -f KEY", err)
	}
	return fmt.Errorf("it is damaged, or not an RSA, ECDSA or Ed25519 key (%w); keys on a hardware token do not work", err)
}
