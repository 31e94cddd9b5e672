// Package figures keeps the Prometheus figures of a server.
package figures

import (
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"net/http"
	"regexp"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"kpiserver/internal/ops/buildinfo"
	"kpiserver/internal/ops/trace"
	"kpiserver/internal/ops/usage"
)

// Figures counts events. It is safe for concurrent use.
type Figures struct {
	registry *prometheus.Registry

	requests              *prometheus.CounterVec
	requestSeconds        *prometheus.HistogramVec
	stale, broken         prometheus.Counter
	hits, misses          [trace.Tiers]prometheus.Counter
	queries, rows, errors *prometheus.CounterVec
	waits                 *prometheus.CounterVec
	querySeconds          *prometheus.HistogramVec
}

// New starts every count at zero.
func New() *Figures {
	f := &Figures{registry: prometheus.NewRegistry()}
	add := promauto.With(f.registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return add.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	histogram := func(name, help string, labels ...string) *prometheus.HistogramVec {
		seconds := []float64{0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30}
		return add.NewHistogramVec(prometheus.HistogramOpts{Name: name, Help: help, Buckets: seconds}, labels)
	}
	f.requests = counter("kpiserver_requests_total", "Requests answered.", "handler", "status")
	f.requestSeconds = histogram("kpiserver_request_duration_seconds", "Time to answer a request.", "handler")
	f.stale = counter("kpiserver_stale_replies_total", "Replies that were older than refresh allows.").WithLabelValues()
	f.broken = counter("kpiserver_broken_downloads_total", "Downloads that the server had to break off.").WithLabelValues()
	f.queries = counter("kpiserver_queries_total", "Calls to a source.", "source")
	f.rows = counter("kpiserver_query_rows_total", "Rows read from a source.", "source")
	f.errors = counter("kpiserver_query_errors_total", "Calls to a source that failed or were stopped.", "source")
	f.waits = counter("kpiserver_pool_wait_seconds_total", "Time that calls waited for a connection.", "source")
	f.querySeconds = histogram("kpiserver_query_duration_seconds", "Time of a call, with its wait for a connection.", "source")
	lookups := counter("kpiserver_cache_lookups_total", "Lookups in a tier of the cache.", "tier", "result")
	for tier := range trace.Tiers {
		f.hits[tier], f.misses[tier] = lookups.WithLabelValues(tier.String(), "hit"), lookups.WithLabelValues(tier.String(), "miss")
	}
	return f
}

// Answered counts a request.
func (f *Figures) Answered(r usage.Request) {
	f.requests.WithLabelValues(r.Handler, strconv.Itoa(r.Status)).Inc()
	f.requestSeconds.WithLabelValues(r.Handler).Observe(r.Took.Seconds())
	if r.Stale {
		f.stale.Inc()
	}
	if r.Failed && r.Status == http.StatusOK {
		f.broken.Inc()
	}
	for tier := range trace.Tiers {
		f.hits[tier].Add(float64(r.Trace.Caches[tier].Hits.Load()))
		f.misses[tier].Add(float64(r.Trace.Caches[tier].Misses.Load()))
	}
}

// Called counts a query.
func (f *Figures) Called(call trace.Call) {
	source := label(call.Source)
	f.queries.WithLabelValues(source).Inc()
	f.rows.WithLabelValues(source).Add(float64(call.Rows))
	f.querySeconds.WithLabelValues(source).Observe(call.Took.Seconds())
	f.waits.WithLabelValues(source).Add(call.Wait.Seconds())
	if failures := f.errors.WithLabelValues(source); call.Err != nil {
		failures.Inc()
	}
}

var plainName = regexp.MustCompile(`^[\pL\pN _(),#-]+$`)

// label hides the name of a source that is called by its URL or path: ordinary
// users can read the figures.
func label(source string) string {
	if plainName.MatchString(source) {
		return source
	}
	digest := sha256.Sum256([]byte(source))
	return "db-" + hex.EncodeToString(digest[:4])
}

// State reads what is not counted but looked at.
type State struct {
	CacheBytes map[trace.Tier]func() int64
	Waiting    func() int64
	Up         map[string]func() bool // by source
	Pools      map[string]func() sql.DBStats
}

// Handler serves the counts along with a server's state and that of the process.
func (f *Figures) Handler(state State) (http.Handler, error) {
	registry := prometheus.NewRegistry()
	err := errors.Join(registry.Register(collectors.NewGoCollector()), registry.Register(collectors.NewProcessCollector(collectors.ProcessCollectorOpts{})))
	gauge := func(name, help string, labels prometheus.Labels, read func() int64) {
		options := prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}
		err = errors.Join(err, registry.Register(prometheus.NewGaugeFunc(options, func() float64 { return float64(read()) })))
	}
	gauge("kpiserver_build_info", "The running version.", prometheus.Labels{"version": buildinfo.Version()}, func() int64 { return 1 })
	gauge("kpiserver_requests_waiting", "Requests that wait for working memory.", nil, state.Waiting)
	for tier, bytes := range state.CacheBytes {
		gauge("kpiserver_cache_bytes", "The size of what a tier of the cache holds.", prometheus.Labels{"tier": tier.String()}, bytes)
	}
	for source, up := range state.Up {
		gauge("kpiserver_source_up", "1 if the source's latest reload worked and is not overdue.", prometheus.Labels{"source": label(source)}, func() int64 {
			if up() {
				return 1
			}
			return 0
		})
	}
	for source, stats := range state.Pools {
		const name, help = "kpiserver_pool_connections", "Connections to a source."
		in := func(state string) prometheus.Labels {
			return prometheus.Labels{"source": label(source), "state": state}
		}
		labels := prometheus.Labels{"source": label(source)}
		gauge(name, help, in("in_use"), func() int64 { return int64(stats().InUse) })
		gauge(name, help, in("idle"), func() int64 { return int64(stats().Idle) })
		gauge("kpiserver_pool_max_connections", "The bound of a source's pool.", labels, func() int64 { return int64(stats().MaxOpenConnections) })
	}
	return promhttp.HandlerFor(prometheus.Gatherers{f.registry, registry}, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError}), err
}
