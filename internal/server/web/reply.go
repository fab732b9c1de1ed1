package web

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"tpcd/internal/daemon"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
)

const (
	maxRequestBytes = 1 << 20
	jsonType        = "application/json"
)

// failure is an error with its HTTP status.
type failure struct {
	status  int
	message string
}

func (f failure) Error() string { return f.message }

func badRequest(format string, args ...any) error {
	return failure{http.StatusBadRequest, fmt.Sprintf(format, args...)}
}

// complaint is the body of an error.
type complaint struct {
	Error    string             `json:"error"`
	Problems []tomlfile.Problem `json:"problems,omitempty"`
}

func (s *Server) refuse(w http.ResponseWriter, r *http.Request, of audience, err error) {
	status, body := explain(err)
	// Readers are not logged: a dashboard that is turned away would fill the log.
	if status == http.StatusInternalServerError || status == http.StatusForbidden && of == operators {
		s.Log.Warn("request failed", "route", r.Pattern, "from", r.RemoteAddr, "status", status, "error", err.Error())
	}
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	if !strings.HasPrefix(r.URL.Path, "/api/") {
		http.Error(w, body.Error, status)
		return
	}
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // fails only if the client has gone
}

func explain(err error) (status int, body complaint) {
	body.Error = err.Error()
	if f, ok := errors.AsType[failure](err); ok {
		return f.status, body
	}
	if invalid, ok := errors.AsType[*tomlfile.Error](err); ok {
		return http.StatusUnprocessableEntity, complaint{"the edit has errors", withoutLines(invalid.Mistakes)}
	}
	switch {
	case errors.As(err, new(rollout.Refusal)), errors.Is(err, textfile.ErrChanged):
		return http.StatusConflict, body
	case errors.Is(err, context.Canceled), errors.Is(err, daemon.ErrStopped):
		return http.StatusServiceUnavailable, complaint{Error: "the request was cancelled, or tpcd is stopping"}
	}
	return http.StatusInternalServerError, body
}

// withoutLines is for problems in a text that was never saved, whose lines nobody can look up.
func withoutLines(problems []tomlfile.Problem) []tomlfile.Problem {
	stripped := make([]tomlfile.Problem, len(problems))
	for i, p := range problems {
		stripped[i] = tomlfile.Problem{Item: p.Item, Message: p.Message}
	}
	return stripped
}

// decode reads the request's body, strictly. An empty one leaves into as it is.
func (r request) decode(into any) error {
	decoder := json.NewDecoder(http.MaxBytesReader(nil, r.Body, maxRequestBytes))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if err == nil {
		if _, err = decoder.Token(); err == nil {
			return badRequest("the body holds more than one JSON value")
		}
	}
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case errors.As(err, new(*http.MaxBytesError)):
		return failure{http.StatusRequestEntityTooLarge, fmt.Sprintf("the request is larger than %d MiB; send it in parts", maxRequestBytes>>20)}
	}
	return badRequest("the body is not the JSON that this route takes: %v", err)
}

// document is the body of a reply, ready to be sent any number of times.
type document struct {
	contentType string
	tag         string
	data        []byte
	gzipped     func() []byte
}

func newDocument(contentType string, data []byte) document {
	sum := sha256.Sum256(data)
	return document{contentType, fmt.Sprintf(`W/"%x"`, sum[:12]), data, sync.OnceValue(func() []byte {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = w.Write(data) // a buffer takes all
		_ = w.Close()
		return packed.Bytes()
	})}
}

func jsonDocument(value any) (document, error) {
	data, err := json.Marshal(value)
	return newDocument(jsonType, append(data, '\n')), err
}

func (d document) send(w http.ResponseWriter, r *http.Request) {
	const worthPacking = 1400 // about a packet
	header, data := w.Header(), d.data
	header.Set("ETag", d.tag)
	header.Set("Vary", "Accept-Encoding")
	if r.Method == http.MethodGet && r.Header.Get("If-None-Match") == d.tag {
		w.WriteHeader(http.StatusNotModified)
		return
	}
	if len(data) > worthPacking && !isPacked(d.contentType) && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		header.Set("Content-Encoding", "gzip")
		data = d.gzipped()
	}
	header.Set("Content-Type", d.contentType)
	header.Set("Content-Length", strconv.Itoa(len(data)))
	_, _ = w.Write(data) // fails only if the client has gone
}

func isPacked(contentType string) bool { return contentType == pngType || contentType == "image/jpeg" }

func asJSON(answer func(request) (any, error)) func(http.ResponseWriter, request) error {
	return func(w http.ResponseWriter, r request) error {
		value, err := answer(r)
		if err != nil {
			return err
		}
		reply, err := jsonDocument(value)
		if err == nil {
			reply.send(w, r.Request)
		}
		return err
	}
}
