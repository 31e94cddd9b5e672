package trace

import (
	"context"
	"log/slog"
)

// Logger returns a logger that adds the trace key to each line whose context
// has one. Nil stands for slog's default.
func Logger(log *slog.Logger) *slog.Logger {
	if log == nil {
		log = slog.Default()
	}
	if _, adds := log.Handler().(keyHandler); adds {
		return log
	}
	return slog.New(keyHandler{log.Handler()})
}

type keyHandler struct{ slog.Handler }

func (h keyHandler) Handle(ctx context.Context, record slog.Record) error {
	if t := From(ctx); t != nil {
		record = record.Clone()
		record.AddAttrs(slog.String("trace", t.Key))
	}
	return h.Handler.Handle(ctx, record)
}

func (h keyHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return keyHandler{h.Handler.WithAttrs(attrs)}
}

func (h keyHandler) WithGroup(name string) slog.Handler { return keyHandler{h.Handler.WithGroup(name)} }
