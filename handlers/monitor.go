package handlers

import (
	"context"
	"database/sql"
	"log/slog"
	"net/http"
	"time"

	"kpiserver/dao"
	"kpiserver/internal/ops/figures"
	"kpiserver/internal/ops/trace"
	"kpiserver/internal/ops/usage"
)

// Monitor turns requests and database calls into log lines, traces, the usage
// report and Prometheus figures. It is made before the sources, which report
// to it, and is safe for concurrent use.
type Monitor struct {
	log     *slog.Logger
	ledger  *usage.Ledger
	figures *figures.Figures
}

// NewMonitor returns a monitor that writes to log; nil means slog's default.
func NewMonitor(log *slog.Logger) *Monitor {
	return &Monitor{log: trace.Logger(log), ledger: usage.NewLedger(), figures: figures.New()}
}

// Observe is the [dao.Observer] to give to each source.
func (m *Monitor) Observe(ctx context.Context, call dao.Call) {
	level, key := slog.LevelDebug, "" // reloads go on for ever, and the DAO logs those that fail
	request := trace.From(ctx)
	request.Called(trace.Call(call))
	if request != nil && request.Key != "" {
		level, key = slog.LevelInfo, request.Key
	}
	m.ledger.Called(trace.Call(call), key)
	m.figures.Called(trace.Call(call))
	attrs := []slog.Attr{
		slog.String("query", call.Query), slog.String("source", call.Source), slog.Any("parameters", call.Parameters),
		slog.Int64("rows", call.Rows), milliseconds("time_ms", call.Took), milliseconds("wait_ms", call.Wait),
	}
	m.log.LogAttrs(ctx, level, "query", withError(attrs, call.Err)...)
}

func milliseconds(key string, d time.Duration) slog.Attr {
	return slog.Float64(key, trace.Milliseconds(d))
}

func withError(attrs []slog.Attr, err error) []slog.Attr {
	if err == nil {
		return attrs
	}
	return append(attrs, slog.String("error", err.Error()))
}

// record is the one event of a request.
func (x *exchange) record() {
	m := x.server.monitor
	r := usage.Request{
		URL: x.url, Handler: x.route.name, Source: x.source, Status: x.out.status, Took: time.Since(x.began), Trace: x.trace,
		Failed: x.failedOnServer(),
		Stale:  x.data.Stale() && x.failure == nil,
	}
	r.Totals, _ = x.trace.Calls()
	if x.problemStatus == statusClientGone || r.Status == 0 {
		r.Status = x.problemStatus
	}
	if x.row != nil {
		r.Handler, r.Metric = x.row.name(), x.request.Metric
	} else if x.route.audience == users && r.Status < http.StatusBadRequest {
		r.URL = x.path
	}
	m.ledger.Answered(r)
	m.figures.Answered(r)
	level := slog.LevelInfo
	if r.Failed {
		level = slog.LevelError
	} else if x.route.audience == everyone && x.failure == nil {
		level = slog.LevelDebug
	}
	if x.rendering == nil && m.log.Enabled(x.ctx, level) { // Render's caller gets the error
		m.log.LogAttrs(x.ctx, level, "request", x.attributes(r)...)
	}
}

// failedOnServer is false for a mistake in the request, and for a client that hung up.
func (x *exchange) failedOnServer() bool {
	if x.failure == nil || x.problemStatus == statusClientGone {
		return false
	}
	return x.streaming || x.problemStatus >= http.StatusInternalServerError
}

// attributes leave out a query that could not be read, as it may hold a share token.
func (x *exchange) attributes(r usage.Request) []slog.Attr {
	url := x.url
	if url == "" {
		url = x.path
	}
	attrs := append(make([]slog.Attr, 0, 14),
		slog.String("method", shorten(x.r.Method)), slog.String("url", shorten(url)), slog.Int("status", r.Status),
		slog.String("user", shorten(x.user.name)), slog.String("client", x.server.gate.Client(x.r).String()),
		slog.String("handler", r.Handler),
		slog.Int64("bytes", x.out.bytes), milliseconds("time_ms", r.Took),
		slog.Int64("calls", r.Totals.Calls), slog.Int64("rows", r.Totals.Rows), milliseconds("database_ms", r.Totals.Took),
	)
	if x.user.isGuest() {
		attrs = append(attrs, slog.Bool("shared", true))
	}
	if r.Stale {
		attrs = append(attrs, slog.Bool("stale", true))
	}
	if r.Failed {
		return withError(attrs, x.failure)
	}
	return attrs
}

// figuresHandler serves /-/metrics.
func (s *Server) figuresHandler() (http.Handler, error) {
	state := figures.State{
		Waiting: s.budget.Waiting, Up: map[string]func() bool{}, Pools: map[string]func() sql.DBStats{},
		CacheBytes: map[trace.Tier]func() int64{
			trace.Relationships: func() int64 { bytes, _ := s.dao.CacheBytes(); return bytes },
			trace.Measurements:  func() int64 { _, bytes := s.dao.CacheBytes(); return bytes },
			trace.Replies:       s.replies.Bytes,
		},
	}
	for i, source := range s.dao.Status() {
		state.Up[source.Name] = func() bool { return isUp(s.dao.Status()[i]) }
	}
	for _, named := range s.sources {
		if pool, ok := dao.As[interface{ Stats() sql.DBStats }](named.Source); ok {
			state.Pools[named.Name] = pool.Stats
		}
	}
	return s.monitor.figures.Handler(state)
}

func (s *Server) serveFigures(x *exchange) error {
	x.w.Header().Set("Cache-Control", "no-store")
	s.figures.ServeHTTP(x.w, x.r)
	return nil
}
