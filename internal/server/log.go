package server

import (
	"io"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"tpcd/internal/config"
)

func levelOf(cfg *config.Config) zapcore.Level {
	level, _ := zapcore.ParseLevel(cfg.LogLevel) // the configuration allows only zap's names
	return level
}

func newLogger(w io.Writer, cfg *config.Config, level zap.AtomicLevel) *zap.Logger {
	fields := zapcore.EncoderConfig{
		TimeKey: "time", LevelKey: "level", MessageKey: "msg",
		EncodeTime: zapcore.RFC3339NanoTimeEncoder, EncodeLevel: zapcore.LowercaseLevelEncoder, EncodeDuration: zapcore.StringDurationEncoder,
	}
	encoder := zapcore.NewJSONEncoder(fields)
	if cfg.LogFormat != "json" {
		fields.EncodeTime, fields.EncodeLevel = zapcore.TimeEncoderOfLayout("2006-01-02 15:04:05.000"), zapcore.CapitalLevelEncoder
		fields.ConsoleSeparator = " "
		encoder = zapcore.NewConsoleEncoder(fields)
	}
	if isJournal(w) {
		encoder = journalEncoder{encoder}
	}
	return zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(w)), level))
}
