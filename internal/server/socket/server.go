package socket

import (
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"os/user"
	"strconv"
	"syscall"
	"time"

	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
)

// Serve answers the commands on listener until ctx ends, and closes it.
func Serve(ctx context.Context, listener net.Listener, d *daemon.Daemon) error {
	server := &http.Server{
		Handler:           routes(d),
		ReadHeaderTimeout: 10 * time.Second,
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			return context.WithValue(ctx, callerKey{}, caller(conn))
		},
	}
	closed := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		defer close(closed)
		// Commands that are waiting get to hear that the daemon stops.
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
		defer cancel()
		_ = server.Shutdown(grace)
		server.Close()
	})
	if err := server.Serve(listener); stop() {
		return err
	}
	<-closed
	return nil
}

type callerKey struct{}

func caller(conn net.Conn) string {
	uid, err := 0, errors.ErrUnsupported
	if unix, ok := conn.(syscall.Conn); ok {
		if raw, rawErr := unix.SyscallConn(); rawErr == nil {
			_ = raw.Control(func(fd uintptr) { uid, err = peerUID(int(fd)) })
		}
	}
	if err != nil {
		return "a local user"
	}
	return UserName(uid)
}

// UserName names an account for the history.
func UserName(uid int) string {
	if account, err := user.LookupId(strconv.Itoa(uid)); err == nil {
		return account.Username
	}
	return "uid " + strconv.Itoa(uid)
}

// request is the body of every call.
type request = history.Query

func routes(d *daemon.Daemon) http.Handler {
	mux := http.NewServeMux()
	handle := func(name string, answer func(ctx context.Context, r request, who string) (any, error)) {
		mux.HandleFunc("POST /"+name, func(w http.ResponseWriter, r *http.Request) {
			var body request
			var document any
			err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 1<<10)).Decode(&body)
			if err == nil {
				who, _ := r.Context().Value(callerKey{}).(string)
				document, err = answer(r.Context(), body, who)
			}
			if err != nil {
				http.Error(w, err.Error(), http.StatusConflict)
				return
			}
			_ = json.NewEncoder(w).Encode(document) // fails only if the caller has gone
		})
	}
	handle("status", func(context.Context, request, string) (any, error) { return d.Snapshot().Status, nil })
	handle("history", func(_ context.Context, r request, _ string) (any, error) { return d.Query(r) })
	handle("await", func(ctx context.Context, r request, _ string) (any, error) { return d.Await(ctx, r.ID) })
	handle("approve", func(ctx context.Context, r request, who string) (any, error) { return d.Approve(ctx, r.ID, who) })
	handle("way-back", func(ctx context.Context, r request, _ string) (any, error) { return d.WayBack(ctx, r.ID) })
	handle("rollback", func(ctx context.Context, r request, who string) (any, error) { return d.Rollback(ctx, r.ID, who) })
	handle("restore", func(ctx context.Context, _ request, who string) (any, error) { return d.Restore(ctx, who) })
	handle("pause", func(ctx context.Context, _ request, who string) (any, error) {
		err := d.Pause(ctx, who)
		return d.Snapshot().Status, err
	})
	handle("resume", func(ctx context.Context, _ request, who string) (any, error) {
		err := d.Resume(ctx, who)
		return d.Snapshot().Status, err
	})
	return mux
}
