package daemon

import (
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/daemon/store"
)

var writeFixture = flag.Bool("write-fixture", false, "add the state of a new format version to testdata")

// withoutThreeAPs is a suspicious edit of the hall.
func (s *site) withoutThreeAPs() string {
	return s.edited("[[ap]]\nname = \"ap-2\"\nx = 23.0\ny = 7.0\n\n[[ap]]\nname = \"ap-3\"\nx = 72.0\ny = 6.0\n\n[[ap]]\nname = \"ap-4\"\nx = 92.0\ny = 7.0\n", "")
}

// makeFixture leaves two plans applied, a suspicious edit waiting, and control paused.
func (s *site) makeFixture(path string) {
	s.start()
	s.write("layout.toml", s.rackMoved())
	settle()
	s.write("layout.toml", s.withoutThreeAPs())
	settle()
	s.must(s.Pause(s.t.Context(), "alice"))
	s.stop()
	data, err := os.ReadFile(s.path("state/history.db"))
	s.must(errors.Join(err, os.MkdirAll("testdata", 0o755)))
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644) // a released one must not change
	s.must(err)
	packer := gzip.NewWriter(file)
	_, err = packer.Write(data)
	s.must(errors.Join(err, packer.Close(), file.Close()))
}

func (s *site) unpackFixture(path string) {
	file, err := os.Open(path)
	s.must(err)
	defer file.Close()
	unpacker, err := gzip.NewReader(file)
	s.must(err)
	data, err := io.ReadAll(unpacker)
	s.must(errors.Join(err, os.Mkdir(s.path("state"), 0o700)))
	s.write("state/history.db", string(data))
}

func fixturePath(version int) string {
	return filepath.Join("testdata", fmt.Sprintf("state-%d.db.gz", version))
}

func TestStatesOfEveryFormatOpen(t *testing.T) {
	if *writeFixture {
		inSite(t, func(_ *testing.T, s *site) { s.makeFixture(fixturePath(store.FormatVersion)) })
		return
	}
	for version := range store.FormatVersion {
		t.Run(fmt.Sprint(version+1), func(t *testing.T) {
			inSite(t, func(t *testing.T, s *site) {
				s.unpackFixture(fixturePath(version + 1))
				s.write("layout.toml", s.rackMoved())
				s.write("layout.toml", s.withoutThreeAPs())
				for name, reading := range s.radios.readings {
					reading.On, reading.PowerDBm = true, 6
					s.radios.readings[name] = reading
				}
				s.configure("mode = \"auto\" # a released configuration has no restart_time")
				s.start()
				now := s.Snapshot()
				s.want(now.Paused && now.Pause.Who == "alice" && now.Previous.ID == 1, "pause %+v, previous %+v", now.Pause, now.Previous)
				second, err := s.Query(history.Query{ID: 2, WithLayout: true})
				s.must(err)
				entry := second.Entries[0]
				s.want(entry.Detail == `obstacle "rack-1" moved` && entry.Count(history.Done) > 0 && len(entry.APs) == 4 && len(second.Layout) > 0, "entry: %+v", entry)

				entry, err = s.Restore(t.Context(), "bob")
				s.must(err)
				_, err = s.Await(t.Context(), entry.ID)
				s.must(err)
				readings, _ := s.radios.state()
				s.want(maps.Equal(readings, originals()), "restored %v", readings)
				s.must(s.Resume(t.Context(), "bob"))
				settle()
				s.want(s.Snapshot().Waiting.Reason == rollout.ReasonSuspicious, "waiting: %+v", s.Snapshot().Waiting)
			})
		})
	}
}
