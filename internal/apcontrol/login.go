package apcontrol

import (
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"syscall"

	"tpcd/internal/wlan"

	"golang.org/x/crypto/ssh"
)

// ErrLoginUnanswered marks an Unreachable error after a credential was sent.
// The device may have counted it as a failed login.
var ErrLoginUnanswered = errors.New("no answer to the login")

// login is one attempt to authenticate. It sends the password at most once,
// by whichever method, because the device counts each failure towards a lock.
type login struct {
	target Target

	keyTried, passwordTried bool
	passwordSent            bool
	accepted                bool
	stopped                 error // why a challenge was not answered
}

func (l *login) nextMethod(server *ssh.ClientAuthContext) (ssh.AuthMethod, error) {
	allows := func(method string) bool { return slices.Contains(server.AllowedMethods, method) }
	switch {
	case l.target.Key != nil && !l.keyTried && allows("publickey"):
		l.keyTried = true
		return ssh.PublicKeys(l.target.Key), nil
	case l.target.Password == nil || l.passwordTried:
	case allows("password"):
		l.passwordTried, l.passwordSent = true, true
		return ssh.Password(l.target.Password()), nil
	case allows("keyboard-interactive"):
		l.passwordTried = true
		return ssh.KeyboardInteractive(l.answer), nil
	}
	return nil, nil
}

// answer gives the password to the first hidden question, and nothing to any other.
func (l *login) answer(_, _ string, questions []string, echoed []bool) ([]string, error) {
	switch {
	case len(questions) == 0:
		return nil, nil
	case slices.ContainsFunc(questions, l.target.Profile.terminal.setupQuestion.MatchString):
		l.stopped = errFactoryFresh()
	case l.passwordSent:
		l.stopped = l.errRefused()
	case len(questions) > 1 || echoed[0]:
		l.stopped = wlan.LoginRefused.Errorf("the device asks for more than a password")
	default:
		l.passwordSent = true
		return []string{l.target.Password()}, nil
	}
	return nil, l.stopped
}

func (l *login) errRefused() error {
	if !l.keyTried && !l.passwordTried {
		return wlan.LoginRefused.Errorf("the device accepts no login with the kind of credential that is configured")
	}
	return wlan.LoginRefused.Errorf("login as %q refused; check the user and the credential, and whether the account is locked", l.target.User)
}

// explain turns an error of the SSH library into one with a fault and a remedy.
func (l *login) explain(err error) error {
	if l.stopped != nil {
		return l.stopped
	}
	if own, ok := errors.AsType[*wlan.Error](err); ok {
		return own
	}
	if mismatch, ok := errors.AsType[*ssh.AlgorithmNegotiationError](err); ok {
		return l.explainAlgorithms(mismatch)
	}
	// The library has no error type for a refusal, or for a server that disconnects on one.
	text, offered := strings.TrimPrefix(err.Error(), "ssh: handshake failed: "), l.keyTried || l.passwordTried
	if !l.accepted && (strings.HasPrefix(text, "ssh: unable to authenticate") || offered && strings.HasPrefix(text, "ssh: disconnect")) {
		return l.errRefused()
	}
	// One cause gets one text, without the local port, so that a log need not repeat it.
	if errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE) {
		text = "the device closed the connection"
	} else if operation, ok := errors.AsType[*net.OpError](err); ok {
		text = operation.Err.Error()
	}
	switch {
	case l.accepted:
		return wlan.Unreachable.Errorf("logged in, but got no shell (%s); the device's sessions may all be in use", quotable(text, l.target.Password))
	case offered:
		return wlan.Unreachable.Errorf("%w: %s", ErrLoginUnanswered, quotable(text, l.target.Password))
	}
	return wlan.Unreachable.Errorf("cannot connect: %s", quotable(text, nil))
}

func (l *login) explainAlgorithms(mismatch *ssh.AlgorithmNegotiationError) error {
	old := legacyAlgorithms()
	added := slices.Concat(old.KeyExchanges, old.Ciphers, old.MACs, old.HostKeys)
	remedy := "tpcd supports none of these, so update its firmware, or enable others on it"
	if !l.target.LegacyAlgorithms && slices.ContainsFunc(mismatch.RequestedAlgorithms, func(offered string) bool { return slices.Contains(added, offered) }) {
		remedy = "update its firmware, or set legacy_algorithms = true for this device"
	}
	return wlan.OldAlgorithms.Errorf("no SSH algorithm in common for the %s, where the device offers %s; %s",
		mismatch.What, quotable(strings.Join(mismatch.RequestedAlgorithms, ", "), nil), remedy)
}
