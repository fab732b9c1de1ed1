package socket

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"os"
	"strings"
	"syscall"
	"time"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/store"
)

// ErrNotRunning says that nothing listens on the site's socket.
var ErrNotRunning = errors.New("the daemon is not running")

// answerTimeout bounds every call but the wait for a rollout.
const answerTimeout = time.Minute

// Client operates the site of a configuration.
type Client struct {
	socket string
	cfg    *config.Config // nil if cfgErr is set
	cfgErr error
}

// NewClient reads the configuration at path. It does not connect yet. An error
// elsewhere in the file does not keep anybody from pausing a running daemon.
func NewClient(path string) (*Client, error) {
	cfg, err := config.Load(path)
	if invalid, ok := errors.AsType[*config.ErrorWithSocket](err); ok {
		return &Client{socket: invalid.Socket, cfgErr: err}, nil
	} else if err != nil {
		return nil, err
	}
	return &Client{socket: cfg.Socket, cfg: cfg}, nil
}

// Status returns the daemon's state.
func (c *Client) Status(ctx context.Context) (*daemon.Status, error) { return c.status(ctx, "status") }

// Pause stops control, and returns the state afterwards.
func (c *Client) Pause(ctx context.Context) (*daemon.Status, error) { return c.status(ctx, "pause") }

// Resume ends a pause, and returns the state afterwards.
func (c *Client) Resume(ctx context.Context) (*daemon.Status, error) { return c.status(ctx, "resume") }

func (c *Client) status(ctx context.Context, route string) (*daemon.Status, error) {
	status := new(daemon.Status)
	return status, c.ask(ctx, route, request{}, status)
}

// History asks the daemon, or reads the state itself if that is not running.
func (c *Client) History(ctx context.Context, q history.Query) (answer history.Answer, err error) {
	if err = c.ask(ctx, "history", q, &answer); errors.Is(err, ErrNotRunning) {
		return store.QueryFolder(c.cfg.StateDir, q)
	}
	return answer, err
}

// Approve applies the waiting plan, and returns its entry when that has ended.
func (c *Client) Approve(ctx context.Context, id uint64) (history.Entry, error) {
	return c.apply(ctx, "approve", request{ID: id})
}

// WayBack says what Rollback would do.
func (c *Client) WayBack(ctx context.Context, id uint64) (*daemon.WayBack, error) {
	way := new(daemon.WayBack)
	return way, c.ask(ctx, "way-back", request{ID: id}, way)
}

// Rollback returns to a plan, or with the id 0 to that from before the last
// edit. It returns its entry when that has ended.
func (c *Client) Rollback(ctx context.Context, id uint64) (history.Entry, error) {
	return c.apply(ctx, "rollback", request{ID: id})
}

// Restore has the daemon put the original settings back, or does so itself if that is not running.
func (c *Client) Restore(ctx context.Context) (history.Entry, error) {
	entry, err := c.apply(ctx, "restore", request{})
	if errors.Is(err, ErrNotRunning) && entry.ID == 0 {
		devices := fleet.New(c.cfg)
		if err := devices.Claim(); err != nil {
			return entry, err
		}
		defer devices.Release()
		return daemon.RestoreStopped(ctx, c.cfg, devices, UserName(os.Getuid()))
	}
	return entry, err
}

func (c *Client) apply(ctx context.Context, route string, r request) (begun history.Entry, err error) {
	if err := c.ask(ctx, route, r, &begun); err != nil {
		return history.Entry{}, err
	}
	var ended history.Entry
	if err := c.call(ctx, "await", request{ID: begun.ID}, &ended); err != nil {
		return begun, fmt.Errorf("plan %d is recorded, and its end is not known here (see tpcd history %[1]d): %w", begun.ID, err)
	}
	return ended, nil
}

func (c *Client) ask(ctx context.Context, route string, r request, answer any) error {
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	return c.call(ctx, route, r, answer)
}

func (c *Client) call(ctx context.Context, route string, r request, answer any) error {
	body, err := json.Marshal(r)
	if err != nil {
		return err
	}
	call, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://tpcd/"+route, bytes.NewReader(body))
	if err != nil {
		return err
	}
	transport := &http.Transport{
		DisableKeepAlives: true,
		DialContext:       func(ctx context.Context, _, _ string) (net.Conn, error) { return dial(ctx, c.socket) },
	}
	response, err := transport.RoundTrip(call)
	if err != nil {
		return c.explain(err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		message, _ := io.ReadAll(response.Body)
		return errors.New(strings.TrimSpace(string(message)))
	}
	return json.NewDecoder(response.Body).Decode(answer)
}

func (c *Client) explain(err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ECONNREFUSED):
		if c.cfgErr != nil {
			return c.cfgErr // not ErrNotRunning: the state must not be opened by such a file
		}
		return fmt.Errorf("%w with %s: nothing listens on %s", ErrNotRunning, c.cfg.Path, c.socket)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("no permission to open %s; run this as root or as a member of the socket's group", c.socket)
	default:
		return fmt.Errorf("no answer from the daemon on %s: %w", c.socket, err)
	}
}
