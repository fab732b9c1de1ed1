package apcontrol

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"time"

	"tpcd/internal/wlan"

	"golang.org/x/crypto/ssh"
)

// Target says how to reach a device and talk to it.
type Target struct {
	Address          string // host:port
	User             string
	Password         func() string // a function, so that printing a Target shows nothing; may be nil
	Key              ssh.Signer    // tried before the password; may be nil
	KnownHosts       *KnownHosts
	LegacyAlgorithms bool
	Timeout          time.Duration // for connecting, and for each command

	Profile     *Profile
	ReadCommand string      // from an earlier session; may be empty
	Transcript  *Transcript // may be nil
}

// sshShell is an interactive shell. Closing it closes the whole connection.
type sshShell struct {
	io.Reader
	io.Writer
	ssh.Conn
}

// dial opens a shell on a terminal: these devices do not answer exec requests.
func dial(ctx context.Context, target Target) (*sshShell, error) {
	hosts, err := target.KnownHosts.load()
	if err != nil {
		return nil, err
	}
	known := hosts.keys(target.Address)
	if len(known) == 0 {
		return nil, errUnknownHost(hosts.path)
	}
	attempt := &login{target: target}
	config := clientConfig(target, known)
	config.HostKeyCallback = func(_ string, _ net.Addr, key ssh.PublicKey) error { return hosts.verify(target.Address, key) }
	config.AuthCallback = attempt.nextMethod

	var shell *sshShell
	err = connect(ctx, target, config, func(client *ssh.Client) (err error) {
		attempt.accepted = true
		shell, err = openShell(client)
		return err
	})
	if err != nil {
		return nil, attempt.explain(err)
	}
	return shell, nil
}

// FetchHostKey returns the key that a device presents, of a type that
// target.KnownHosts holds if it has one. It sends no credential.
func FetchHostKey(ctx context.Context, target Target) (ssh.PublicKey, error) {
	hosts, err := target.KnownHosts.load()
	if err != nil {
		return nil, err
	}
	presented := make(chan ssh.PublicKey, 1)
	config := clientConfig(target, hosts.keys(target.Address))
	config.HostKeyCallback = func(_ string, _ net.Addr, key ssh.PublicKey) error {
		presented <- key
		return errors.New("only the host key was wanted")
	}
	err = connect(ctx, target, config, (*ssh.Client).Close)
	select {
	case key := <-presented:
		return key, nil
	default:
		return nil, (&login{target: target}).explain(err)
	}
}

// connect keeps the TCP connect, the handshake and start under one deadline;
// ssh.ClientConfig.Timeout would cover only the first.
func connect(ctx context.Context, target Target, config *ssh.ClientConfig, start func(*ssh.Client) error) error {
	step, cancel := context.WithTimeout(ctx, target.Timeout)
	defer cancel()
	conn, err := new(net.Dialer).DialContext(step, "tcp", target.Address)
	if err == nil {
		stop := context.AfterFunc(step, func() { conn.Close() })
		var client *ssh.Client
		if client, err = handshake(conn, target.Address, config); err == nil {
			err = start(client)
		}
		if stop() && err == nil {
			return nil
		}
		conn.Close()
	}
	switch {
	case ctx.Err() != nil:
		return canceled(ctx)
	case step.Err() != nil:
		return fmt.Errorf("timed out after %s", target.Timeout)
	}
	return err
}

func handshake(conn net.Conn, address string, config *ssh.ClientConfig) (*ssh.Client, error) {
	client, channels, requests, err := ssh.NewClientConn(conn, address, config)
	if err != nil {
		return nil, err
	}
	return ssh.NewClient(client, channels, requests), nil
}

func openShell(client *ssh.Client) (*sshShell, error) {
	// A large terminal keeps lines from wrapping and, where the device heeds it, the pager away.
	const rows, columns = 1000, 500
	session, err := client.NewSession()
	if err != nil {
		return nil, err
	}
	in, inErr := session.StdinPipe()
	out, outErr := session.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	if err := session.RequestPty("vt100", rows, columns, ssh.TerminalModes{ssh.ECHO: 1}); err != nil {
		return nil, err
	}
	return &sshShell{out, in, client}, session.Shell()
}

// clientConfig asks first for the types of host key that are known: a device
// with several would otherwise present one that looks like a changed key.
func clientConfig(target Target, known []ssh.PublicKey) *ssh.ClientConfig {
	algorithms := ssh.SupportedAlgorithms()
	// OpenSSH's order, so that a person sees the same fingerprint there. RSA
	// first would also end the connection to a Dropbear 2022.83 without an RSA key.
	algorithms.HostKeys = []string{
		ssh.KeyAlgoED25519, ssh.KeyAlgoECDSA256, ssh.KeyAlgoECDSA384, ssh.KeyAlgoECDSA521, ssh.KeyAlgoRSASHA512, ssh.KeyAlgoRSASHA256,
	}
	if target.LegacyAlgorithms {
		old := legacyAlgorithms()
		algorithms.KeyExchanges = append(algorithms.KeyExchanges, old.KeyExchanges...)
		algorithms.Ciphers = append(algorithms.Ciphers, old.Ciphers...)
		algorithms.MACs = append(algorithms.MACs, old.MACs...)
		algorithms.HostKeys = append(algorithms.HostKeys, old.HostKeys...)
	}
	var preferred, others []string
	for _, algorithm := range algorithms.HostKeys {
		keyType := algorithm
		if strings.HasPrefix(algorithm, "rsa-sha2-") {
			keyType = ssh.KeyAlgoRSA
		}
		if slices.ContainsFunc(known, func(key ssh.PublicKey) bool { return key.Type() == keyType }) {
			preferred = append(preferred, algorithm)
		} else {
			others = append(others, algorithm)
		}
	}
	return &ssh.ClientConfig{
		Config:            ssh.Config{KeyExchanges: algorithms.KeyExchanges, Ciphers: algorithms.Ciphers, MACs: algorithms.MACs},
		User:              target.User,
		HostKeyAlgorithms: append(preferred, others...),
	}
}

// legacyAlgorithms returns what Target.LegacyAlgorithms adds: never RC4 or DSA.
func legacyAlgorithms() ssh.Algorithms {
	old := ssh.InsecureAlgorithms()
	old.Ciphers = []string{ssh.InsecureCipherAES128CBC, ssh.InsecureCipherTripleDESCBC}
	old.HostKeys = []string{ssh.KeyAlgoRSA}
	return old
}

func canceled(ctx context.Context) error { return wlan.Canceled.Errorf("%w", ctx.Err()) }
