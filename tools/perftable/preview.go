package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"golang.org/x/crypto/bcrypt"
)

// The login of a daemon that lives for a minute, on loopback.
const user, password = "perftable", "perftable"

// preview runs a daemon on simulated APs until they follow its plan. It returns the
// median seconds that a preview of one moved rack and a layer of its map then take.
func (b *binary) preview(dir, layoutPath, layer string) (float64, error) {
	site, err := os.MkdirTemp(dir, "site")
	if err != nil {
		return 0, err
	}
	// The port is held until the simulated APs have theirs, or one might take it.
	held, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer held.Close()
	address := held.Addr().String()
	config, api := filepath.Join(site, "tpcd.toml"), api("http://"+user+":"+password+"@"+address+"/api/v1/")
	for _, step := range []struct {
		args  []string
		ready func() error
	}{
		{[]string{"simulate", layoutPath, "--dir", site, "--listen", address}, func() error { return addOperator(config) }},
		{[]string{"run", "--config", config}, api.inSync},
	} {
		cmd := b.command(cores, step.args...)
		if err := cmd.Start(); err != nil {
			return 0, err
		}
		defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
		if err := await(step.ready); err != nil {
			return 0, fmt.Errorf("%s: %w", cmd, err)
		}
		_ = held.Close()
	}
	return api.timePreviews(layer)
}

// addOperator lets the user preview edits. It also makes polls rare, since they
// would share the cores with the previews.
func addOperator(config string) error {
	text, err := os.ReadFile(config)
	if err != nil {
		return err
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
	if err != nil {
		return err
	}
	web := filepath.Join(filepath.Dir(config), "web.yml")
	text = regexp.MustCompile(`(?m)^(poll_interval|failure_grace) .*$`).ReplaceAll(text, nil)
	text = fmt.Appendf(nil, "web_config_file = %q\noperators = [%q]\npoll_interval = '20s'\n%s", web, user, text)
	return errors.Join(os.WriteFile(web, fmt.Appendf(nil, "basic_auth_users:\n  %s: %s\n", user, hash), 0o600), os.WriteFile(config, text, 0o600))
}

func await(ready func() error) (err error) {
	for deadline := time.Now().Add(3 * time.Minute); time.Now().Before(deadline); time.Sleep(300 * time.Millisecond) {
		if err = ready(); err == nil {
			break
		}
	}
	return err
}

// api is the base URL of a daemon's API.
type api string

func (a api) inSync() error {
	type ap struct {
		InSync bool `json:"in_sync"`
	}
	var status struct {
		Planned any  `json:"planned"`
		APs     []ap `json:"aps"`
	}
	err := a.call("status", nil, &status)
	if err == nil && (status.Planned == nil || slices.Contains(status.APs, ap{InSync: false})) {
		return errors.New("the APs do not follow a plan")
	}
	return err
}

func (a api) timePreviews(layer string) (float64, error) {
	var floor struct {
		Checksum  string           `json:"checksum"`
		Obstacles []map[string]any `json:"obstacles"`
	}
	if err := a.call("layout", nil, &floor); err != nil {
		return 0, err
	}
	var times []float64
	for index, rack := range floor.Obstacles[:5] {
		x, _ := rack["x"].(float64)
		rack["x"] = x + 15
		edit := map[string]any{"checksum": floor.Checksum, "obstacles": []any{map[string]any{"index": index, "to": rack}}}
		var preview struct {
			View string `json:"view"`
		}
		begun := time.Now()
		if err := a.call("preview", edit, &preview); err != nil {
			return 0, err
		}
		if err := a.call("field?layer="+layer+"&view="+preview.View, nil, nil); err != nil {
			return 0, err
		}
		times = append(times, time.Since(begun).Seconds())
	}
	return middle(times), nil
}

// call posts a body, or gets if there is none. It decodes the answer into reply, if set.
func (a api) call(route string, body, reply any) error {
	data, err := json.Marshal(body)
	if err != nil {
		return err
	}
	var response *http.Response
	if body == nil {
		response, err = http.Get(string(a) + route)
	} else {
		response, err = http.Post(string(a)+route, "application/json", bytes.NewReader(data))
	}
	if err != nil {
		return err
	}
	defer response.Body.Close()
	switch data, err = io.ReadAll(response.Body); {
	case err != nil:
		return err
	case response.StatusCode != http.StatusOK:
		return fmt.Errorf("%s: %s: %s", route, response.Status, data)
	case reply == nil:
		return nil
	}
	return json.Unmarshal(data, reply)
}
