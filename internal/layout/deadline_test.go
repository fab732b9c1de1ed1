package layout

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestAFileThatHangsOrNeverRestsIsStale(t *testing.T) {
	text := func(s string) Version { return Version{Data: []byte(s), Checksum: Checksum([]byte(s))} }
	for name, trouble := range map[string]func(over <-chan struct{}) Version{
		"has taken more than": func(over <-chan struct{}) Version { <-over; return text("late") },
		"keeps changing":      func(<-chan struct{}) Version { return text(time.Now().String()) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var troubled atomic.Bool
				over := make(chan struct{})
				defer close(over)
				versions := startWatch(t, filepath.Join(t.TempDir(), "layout.toml"), WatchOptions{PollOnly: true, Read: func(string) Version {
					if troubled.Load() {
						return trouble(over)
					}
					return text("good")
				}})
				<-versions
				troubled.Store(true)
				time.Sleep(5 * time.Minute)
				if stale := <-versions; !errors.Is(stale.Err, ErrStale) || !strings.Contains(stale.Err.Error(), name) || len(versions) > 0 {
					t.Errorf("got %v, and %d more", stale.Err, len(versions))
				}
				troubled.Store(false)
				if again := <-versions; again.text() != "good" {
					t.Errorf("afterwards got %q, %v", again.Data, again.Err)
				}
			})
		})
	}
}

func TestAFileThatIsOnlyTouchedAgainAndAgainIsTaken(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "layout.toml")
		must(t, os.WriteFile(path, []byte("same"), 0o600))
		versions := startWatch(t, path, WatchOptions{PollOnly: true})
		for range Deadline / (200 * time.Millisecond) {
			must(t, os.Chtimes(path, time.Now(), time.Now()))
			time.Sleep(200 * time.Millisecond)
		}
		if len(versions) != 1 || (<-versions).text() != "same" {
			t.Error("the file was not taken")
		}
	})
}
