package apsim

import (
	"bytes"
	"errors"
	"io"
	"net"
	"time"

	"golang.org/x/crypto/ssh"
)

func (ap *AP) accept() {
	for {
		conn, err := ap.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			time.Sleep(50 * time.Millisecond) // out of descriptors, until a client leaves
		case !ap.admit(conn):
			conn.Close()
		default:
			ap.serving.Go(func() {
				defer ap.dismiss(conn)
				ap.serve(conn)
			})
		}
	}
}

func (ap *AP) admit(conn net.Conn) bool {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	dropping := ap.options.Sessions == SessionsDrop && time.Now().Before(ap.restartEnds)
	if ap.conns == nil || ap.fault == Down || dropping {
		return false
	}
	ap.conns[conn] = struct{}{}
	return true
}

func (ap *AP) dismiss(conn net.Conn) {
	conn.Close()
	ap.mu.Lock()
	defer ap.mu.Unlock()
	delete(ap.conns, conn)
}

func (ap *AP) serve(conn net.Conn) {
	if ap.Fault() == Hang {
		_, _ = io.Copy(io.Discard, conn)
		return
	}
	select {
	case <-time.After(ap.stall()):
	case <-ap.closed:
		return
	}
	config, err := ap.serverConfig()
	if err != nil {
		return
	}
	server, channels, requests, err := ssh.NewServerConn(idleConn{conn, ap.options.IdleTimeout}, config)
	if err != nil {
		return
	}
	ap.count(func(c *Counts) { c.Logins++ })
	ap.serving.Go(func() { ssh.DiscardRequests(requests) })

	gone := make(chan struct{})
	defer close(gone)
	used := false
	for request := range channels {
		if used || request.ChannelType() != "session" {
			_ = request.Reject(ssh.Prohibited, "one shell for each connection")
			continue
		}
		used = true
		if channel, requests, err := request.Accept(); err == nil {
			ap.serving.Go(func() { ap.serveSession(server, channel, requests, gone) })
		}
	}
}

// idleConn fails once the client has been silent for too long.
type idleConn struct {
	net.Conn
	timeout time.Duration
}

func (c idleConn) Read(p []byte) (int, error) {
	if err := c.SetReadDeadline(time.Now().Add(c.timeout)); err != nil {
		return 0, err
	}
	return c.Conn.Read(p)
}

// serveSession starts a shell only on a terminal. Like the device, it accepts
// an exec request and never answers it.
func (ap *AP) serveSession(conn io.Closer, channel ssh.Channel, requests <-chan *ssh.Request, gone <-chan struct{}) {
	hasTerminal, started := false, false
	for request := range requests {
		hasTerminal = hasTerminal || request.Type == "pty-req"
		start := request.Type == "shell" && hasTerminal && !started && ap.takeLine()
		_ = request.Reply(start || request.Type == "pty-req" || request.Type == "exec", nil)
		if !start {
			continue
		}
		started = true
		ap.serving.Go(func() {
			loggedOut := errors.Is(newShell(ap, channel, gone).run(), errLogout)
			ap.releaseLine(loggedOut)
			if !loggedOut {
				conn.Close()
				return
			}
			_, _ = channel.SendRequest("exit-status", false, make([]byte, 4))
			channel.Close()
		})
	}
}

func (ap *AP) takeLine() bool {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	if ap.sessions+ap.abandoned >= ap.options.MaxSessions {
		return false
	}
	ap.sessions++
	ap.counts.PeakSessions = max(ap.counts.PeakSessions, ap.sessions)
	return true
}

func (ap *AP) releaseLine(loggedOut bool) {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	ap.sessions--
	if !loggedOut {
		ap.counts.UncleanLogouts++
		if ap.options.KeepAbandoned {
			ap.abandoned++
		}
	}
}

func (ap *AP) serverConfig() (*ssh.ServerConfig, error) {
	o := &ap.options
	config := &ssh.ServerConfig{ServerVersion: "SSH-2.0-tpcd_simulator"}
	if o.OldAlgorithms {
		config.KeyExchanges = []string{ssh.InsecureKeyExchangeDH1SHA1}
		config.Ciphers = []string{ssh.InsecureCipherAES128CBC}
	}
	isPassword := func(text string) bool { return o.Password != "" && text == o.Password }
	if o.KeyboardInteractive {
		config.KeyboardInteractiveCallback = func(client ssh.ConnMetadata, ask ssh.KeyboardInteractiveChallenge) (*ssh.Permissions, error) {
			answers, err := ask("", "", []string{"Password: "}, []bool{false})
			if err != nil {
				return nil, err
			}
			return nil, ap.authenticate(client, isPassword(answers[0]))
		}
	} else {
		config.PasswordCallback = func(client ssh.ConnMetadata, password []byte) (*ssh.Permissions, error) {
			return nil, ap.authenticate(client, isPassword(string(password)))
		}
	}
	if o.AuthorizedKey != nil {
		config.PublicKeyCallback = func(client ssh.ConnMetadata, key ssh.PublicKey) (*ssh.Permissions, error) {
			return nil, ap.authenticate(client, bytes.Equal(key.Marshal(), o.AuthorizedKey.Marshal()))
		}
	}
	keys, err := ap.hostKeys()
	for _, key := range keys {
		config.AddHostKey(key)
	}
	return config, err
}

func (ap *AP) hostKeys() (keys []ssh.Signer, err error) {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	if ap.fault != NewHostKey {
		return ap.options.HostKeys, nil
	}
	if ap.otherKey == nil {
		if ap.otherKey, err = newHostKey(); err != nil {
			return nil, err
		}
	}
	return []ssh.Signer{ap.otherKey}, nil
}

// authenticate counts an attempt. During a lock even the right credential
// fails, and restarts the lock's timer.
func (ap *AP) authenticate(client ssh.ConnMetadata, credentialIsRight bool) error {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	locked := time.Now().Before(ap.lockedUntil)
	if credentialIsRight && client.User() == ap.options.User && !locked && ap.fault != WrongPassword {
		ap.failures = 0
		return nil
	}
	ap.counts.FailedLogins++
	if ap.failures++; ap.failures >= ap.options.LockoutAfter {
		ap.lockedUntil = time.Now().Add(ap.options.LockoutFor)
	}
	return errors.New("access denied")
}
