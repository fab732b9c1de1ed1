package server

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/coreos/go-systemd/v22/journal"
	"go.uber.org/zap/buffer"
	"go.uber.org/zap/zapcore"
)

// isJournal reports whether systemd reads what is written to w.
func isJournal(w io.Writer) bool {
	connected, _ := journal.StderrIsJournalStream()
	return connected && w == os.Stderr
}

// journalEncoder starts each line with the priority that "journalctl -p" selects by.
type journalEncoder struct{ zapcore.Encoder }

func (e journalEncoder) Clone() zapcore.Encoder { return journalEncoder{e.Encoder.Clone()} }

func (e journalEncoder) EncodeEntry(entry zapcore.Entry, fields []zapcore.Field) (*buffer.Buffer, error) {
	encoded, err := e.Encoder.EncodeEntry(entry, fields)
	if err != nil {
		return nil, err
	}
	text := bytes.Clone(encoded.Bytes())
	encoded.Reset()
	for line := range bytes.Lines(text) {
		fmt.Fprintf(encoded, "<%d>%s", priority(entry.Level), line)
	}
	return encoded, nil
}

func priority(level zapcore.Level) journal.Priority {
	switch level {
	case zapcore.DebugLevel:
		return journal.PriDebug
	case zapcore.InfoLevel:
		return journal.PriInfo
	case zapcore.WarnLevel:
		return journal.PriWarning
	}
	return journal.PriErr
}
