package server

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"go.uber.org/zap"

	"tpcd/internal/config"
)

func TestOnlyTheJournalGetsPriorities(t *testing.T) {
	for _, test := range []struct {
		format  string
		journal bool
		want    string
	}{
		{"text", true, "<7><6><4><3><3>"}, {"json", true, "<7><6><4><3>"}, {"text", false, ""},
	} {
		stream, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
		if err != nil {
			t.Fatal(err)
		}
		defer stream.Close()
		// The test's own standard error stands in for the stream that systemd names.
		var stat syscall.Stat_t
		if err := syscall.Fstat(syscall.Stderr, &stat); err != nil {
			t.Fatal(err)
		}
		if !test.journal {
			stat.Ino++
		}
		t.Setenv("JOURNAL_STREAM", fmt.Sprintf("%d:%d", stat.Dev, stat.Ino))
		stderr := os.Stderr
		os.Stderr = stream
		log := newLogger(os.Stderr, &config.Config{LogFormat: test.format}, zap.NewAtomicLevelAt(zap.DebugLevel)).With(zap.Int("a", 1))
		os.Stderr = stderr

		log.Debug("d")
		log.Info("i")
		log.Warn("w")
		log.Error("two\nlines")
		text, _ := os.ReadFile(stream.Name())
		if got := strings.Join(regexp.MustCompile(`(?m)^<\d>`).FindAllString(string(text), -1), ""); got != test.want {
			t.Errorf("%+v: got\n%s", test, text)
		}
	}
}
