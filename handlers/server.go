// Package handlers serves a DAO over HTTP. [New] returns an http.Handler.
package handlers

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"kpiserver/cache"
	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/ops/access"
	"kpiserver/internal/ops/admission"
	"kpiserver/internal/ops/trace"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Options configure a Server. DAO and Table are required.
type Options struct {
	DAO *dao.DAO
	// Table is the text of a handlers.yaml, such as kpiserver.HandlerTable().
	Table string
	// Boards are served at /board/{key}, and listed in this order.
	Boards []Board
	// Extend may add to the standard registry before the table is read.
	Extend func(*Registry)

	Zone *time.Location // for requests without tz; nil means UTC
	// WeekStart and YearStart are for requests that name none. Zero means Monday and January.
	WeekStart kpi.WeekStart
	YearStart kpi.YearStart
	// BaseURL is where users reach the server, if that is behind a proxy or
	// under a path. Requests may arrive with or without its path.
	BaseURL    string
	Notice     string   // shown with all data, such as that it is synthetic
	Fonts      []string // files, for characters that the embedded font lacks
	Limits     model.Limits
	CacheBytes int64        // for finished replies; 0 keeps none
	Log        *slog.Logger // nil means slog's default
	// Now gives the present for a request that names none; nil means the clock.
	Now func(facets.Request) time.Time

	// Monitor is the one that the sources report their calls to. With nil,
	// requests are logged and counted, but no calls.
	Monitor *Monitor
	// Sources are the DAO's. /-/ready asks those that have a method
	// Ping(context.Context) error, and /-/metrics those with Stats() sql.DBStats.
	Sources []dao.NamedSource

	Auth Auth
	// LocalOnly refuses a Host that is neither this machine's nor BaseURL's.
	// Set it when listening on loopback.
	LocalOnly bool
	// Dev makes every user an admin.
	Dev bool
	// CORSOrigins are the sites whose scripts may read data, such as
	// https://wiki.example, or * for all.
	CORSOrigins []string
}

// Server is the HTTP side of kpiserver. It is safe for concurrent use.
type Server struct {
	dao       *dao.DAO
	registry  Registry
	table     table
	boards    []Board
	site      model.Site
	zone      *time.Location
	weekStart kpi.WeekStart
	yearStart kpi.YearStart
	limits    model.Limits
	budget    *admission.Budget
	replies   cache.Store[*reply]
	log       *slog.Logger
	router    *chi.Mux
	now       func(facets.Request) time.Time

	monitor *Monitor
	figures http.Handler
	sources []dao.NamedSource
	pings   cache.Flights[struct{}]

	gate           *access.Gate
	origins        origins
	baseHost       string
	localOnly, dev bool
}

// ErrTable is wrapped by the errors that are about Options.Table.
var ErrTable = errors.New("the handler table")

// New checks the options and the handler table.
func New(options Options) (*Server, error) {
	if options.DAO == nil {
		return nil, errors.New("handlers.New needs a DAO")
	}
	s := &Server{
		dao: options.DAO, zone: cmp.Or(options.Zone, time.UTC), limits: options.Limits.WithDefaults(),
		replies: cache.Nothing[*reply]{}, log: trace.Logger(options.Log),
		now: options.Now, monitor: options.Monitor, sources: options.Sources,
		weekStart: options.WeekStart, yearStart: options.YearStart,
	}
	if s.now == nil {
		s.now = func(facets.Request) time.Time { return time.Now() }
	}
	if s.monitor == nil {
		s.monitor = NewMonitor(s.log)
	}
	s.budget = admission.New(s.limits.WorkingMemory, s.limits.Waiting)
	var err error
	s.site, err = siteAt(options.BaseURL)
	if err != nil {
		return nil, err
	}
	if err := s.setAccess(options); err != nil {
		return nil, err
	}
	s.registry, err = standardRegistry(options.Fonts, s.log)
	if err != nil {
		return nil, err
	}
	if options.Extend != nil {
		options.Extend(&s.registry)
	}
	s.table, err = parseTable(options.Table, s.registry)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrTable, err)
	}
	if options.CacheBytes > 0 {
		s.replies, err = cache.NewRecent[*reply](options.CacheBytes)
		if err != nil {
			return nil, err
		}
	}
	s.site.Notice, s.site.Vocabulary, s.site.Offers = options.Notice, s.registry.Vocabulary, s.table.offers
	if err := s.setBoards(options.Boards); err != nil {
		return nil, err
	}
	s.figures, err = s.figuresHandler()
	if err != nil {
		return nil, err
	}
	s.router = s.routes()
	return s, nil
}

func (s *Server) setAccess(options Options) (err error) {
	_, host, _ := strings.Cut(s.site.Origin, "://")
	s.baseHost, s.localOnly, s.dev = access.HostName(host), options.LocalOnly, options.Dev
	s.gate, err = access.New(access.Settings(options.Auth), s.log)
	if err != nil {
		return fmt.Errorf("auth: %w", err)
	}
	s.origins, err = parseOrigins(options.CORSOrigins)
	if err == nil && !s.origins.fitPolicy() {
		s.log.Warn("cors_origins is too long for one header, so in a frame on one of its last sites a page opens but its links do not; "+
			"list the sites that show frames first", "bytes_that_fit", maxAncestorBytes)
	}
	return err
}

func siteAt(baseURL string) (model.Site, error) {
	if baseURL == "" {
		return model.Site{}, nil
	}
	base, err := url.Parse(baseURL)
	isWeb := err == nil && (base.Scheme == "http" || base.Scheme == "https") && base.Host != ""
	if !isWeb || base.User != nil || strings.ContainsAny(baseURL, "?#") {
		return model.Site{}, errors.New("base_url must be like https://intranet.example/kpis, with no login, query or fragment")
	}
	return model.Site{Origin: base.Scheme + "://" + base.Host, Root: strings.TrimRight(base.EscapedPath(), "/")}, nil
}
