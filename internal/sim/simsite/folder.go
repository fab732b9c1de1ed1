package simsite

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"

	"github.com/google/renameio/v2"

	"tpcd/internal/sim/apsim"
)

const (
	configFile     = "tpcd.toml"
	passwordFile   = "password"
	knownHostsFile = "known_hosts"
	lockFile       = "simulator.lock" // not the folder, which a save of the layout locks
	memoryFile     = "simulator.json"

	memoryFormat = "tpcd simulator 1"
)

// memory is what makes a site the same after a restart.
type memory struct {
	Format      string              `json:"format"`
	Password    string              `json:"password"`
	HostKeySeed string              `json:"host_key_seed"`
	APs         map[string]apMemory `json:"aps"`
	Written     map[string]string   `json:"written"` // each file's SHA-256
}

type apMemory struct {
	Port        int         `json:"port"`
	Radio       apsim.Radio `json:"radio"`
	MinPowerDBm float64     `json:"min_power_dbm"`
	MaxPowerDBm float64     `json:"max_power_dbm"`
}

// folder is a site's directory, locked against a second simulator.
type folder struct {
	path   string
	lock   *os.File
	memory memory
}

func openFolder(dir string) (*folder, error) {
	path, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(path, 0o755); err != nil {
		return nil, err
	}
	f := &folder{path: path}
	if f.lock, err = os.OpenFile(filepath.Join(path, lockFile), os.O_RDWR|os.O_CREATE, 0o600); err != nil {
		return nil, err
	}
	// A file system without locks is no reason to refuse.
	if errors.Is(syscall.Flock(int(f.lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		f.lock.Close()
		return nil, fmt.Errorf("another simulator is running in %s; stop it, or choose another folder", dir)
	}
	if err := f.loadMemory(); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (f *folder) close() {
	_ = os.Remove(f.lock.Name())
	f.lock.Close()
}

func (f *folder) loadMemory() error {
	path := filepath.Join(f.path, memoryFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		f.memory = memory{memoryFormat, rand.Text(), rand.Text(), map[string]apMemory{}, map[string]string{}}
		return nil
	}
	if err != nil {
		return err
	}
	if m := &f.memory; json.Unmarshal(data, m) != nil || m.Format != memoryFormat || m.APs == nil || m.Written == nil {
		return errForeign(path)
	}
	return nil
}

func errForeign(path string) error {
	return fmt.Errorf("%s is not as the simulator wrote it, and is left alone; move it away, or choose another folder", path)
}

func (f *folder) saveMemory() error {
	data, err := json.MarshalIndent(f.memory, "", "  ")
	if err != nil {
		return err
	}
	return f.replace(memoryFile, append(data, '\n'))
}

func (f *folder) replace(name string, data []byte) error {
	return renameio.WriteFile(filepath.Join(f.path, name), data, 0o600, renameio.WithTempDir(f.path))
}

// restartTimeLine is missing from the configurations of the first release, and is no reason to refuse an edited one.
var restartTimeLine = regexp.MustCompile(`(?m)^restart_time = .*\n`)

// write writes all the files that need it, or none. An edited file stays as
// long as the simulator has nothing new to put in it.
func (f *folder) write(files map[string]string) error {
	var due []string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path, written := filepath.Join(f.path, name), f.memory.Written[name]
		switch onDisk, err := os.ReadFile(path); {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return err
		case checksum(files[name]) == written:
			continue
		case checksum(string(onDisk)) != written && checksum(restartTimeLine.ReplaceAllString(files[name], "")) == written:
			continue
		case checksum(string(onDisk)) != written && string(onDisk) != files[name]:
			return errForeign(path)
		}
		due = append(due, name)
	}
	// First, so that a start which is cut short comes back with the same secrets and ports.
	if err := f.saveMemory(); err != nil || len(due) == 0 {
		return err
	}
	for _, name := range due {
		if err := f.replace(name, []byte(files[name])); err != nil {
			return err
		}
		f.memory.Written[name] = checksum(files[name])
	}
	return f.saveMemory()
}

func checksum(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }
