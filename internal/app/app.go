// Package app puts sources, the DAO and the handlers together as the
// configuration says.
package app

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"slices"
	"time"

	"kpiserver"
	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/handlers"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/datafile"
	"kpiserver/internal/ops/access"
)

// Options say what to serve. With neither files nor sources, that is the demo.
type Options struct {
	Config      config.Config
	Files       []string
	FileOptions datafile.Options
	Report      func(datafile.Report) // told how each file was read
	Log         *slog.Logger
	Capture     string // a folder to save every call to a source in
	LocalOnly   bool   // as in handlers.Options
	Dev         bool
}

// App is a server that is ready to answer.
type App struct {
	Server  *handlers.Server
	DAO     *dao.DAO
	Sources []dao.NamedSource
	Notice  string      // set for the demo
	TLS     *tls.Config // nil for plain HTTP

	options  Options
	closers  []io.Closer
	monitor  *handlers.Monitor
	replayed int // how many of the sources are replays
	zone     *time.Location
	now      func(facets.Request) time.Time
}

// Open connects to every source. ctx must last for as long as the app is used.
func Open(ctx context.Context, options Options) (*App, error) {
	a := &App{
		options: options, monitor: handlers.NewMonitor(options.Log),
		zone: options.Config.Timezone.Or(time.UTC), now: func(facets.Request) time.Time { return time.Now() },
	}
	if err := a.open(ctx); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

func (a *App) open(ctx context.Context) error {
	c := a.options.Config
	table, err := readTable(c.Handlers)
	if err != nil {
		return err
	}
	if err := a.readCertificate(); err != nil {
		return err
	}
	if err := a.openSources(ctx); err != nil {
		return err
	}
	if err := a.openDAO(ctx); err != nil {
		return err
	}
	if err := a.checkMetricSettings(ctx); err != nil {
		return err
	}
	a.Server, err = handlers.New(handlers.Options{
		DAO: a.DAO, Table: table, Zone: a.zone, BaseURL: c.BaseURL, Notice: a.Notice, Now: a.now,
		WeekStart: a.options.Config.WeekStart.WeekStart, YearStart: a.options.Config.YearStart.YearStart, // a replay may have set them
		Boards: c.BoardDefinitions(), Fonts: c.Fonts, Limits: c.Limits.Resolved(), CacheBytes: a.replyCacheBytes(),
		Log: a.options.Log, Monitor: a.monitor, Sources: a.Sources,
		Auth: handlers.Auth(c.Auth.Settings()), LocalOnly: a.options.LocalOnly, Dev: a.options.Dev, CORSOrigins: c.CORSOrigins,
	})
	if errors.Is(err, handlers.ErrTable) {
		return fmt.Errorf("%s: %w", c.Handlers, err)
	}
	return err
}

func (a *App) readCertificate() (err error) {
	files := a.options.Config.TLS
	err = files.Validate()
	if err == nil && files.Cert != "" {
		a.TLS, err = access.TLS(files.Cert, files.Key, a.options.Log)
	}
	return err
}

func (a *App) replyCacheBytes() int64 { return int64(a.options.Config.CacheSize) / 8 }

// dataCacheBytes gives a capture and a replay no cache. A request's calls then depend
// on the data alone, so that both make the same ones.
func (a *App) dataCacheBytes() int64 {
	if a.options.Capture != "" || a.replayed > 0 && a.replayed == len(a.Sources) {
		return 0
	}
	return int64(a.options.Config.CacheSize) - a.replyCacheBytes()
}

func (a *App) openDAO(ctx context.Context) (err error) {
	options := dao.Options{Sources: a.Sources, CacheBytes: a.dataCacheBytes(), Adjust: a.options.Config.AdjustMetric, Log: a.options.Log}
	options.Formulas = a.options.Config.Formulas()
	if a.options.Capture != "" {
		options.Sources, err = a.startCapture()
		if err != nil {
			return err
		}
	}
	a.DAO, err = dao.New(ctx, options)
	return err
}

func readTable(path string) (string, error) {
	if path == "" {
		return kpiserver.HandlerTable(), nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return "", fmt.Errorf("reading the handler table: %w", err)
	}
	return string(text), nil
}

// Close closes the sources, once no request is being served.
func (a *App) Close() error {
	if a.DAO != nil {
		a.DAO.Close()
	}
	var errs []error
	for _, closer := range slices.Backward(a.closers) {
		errs = append(errs, closer.Close())
	}
	return errors.Join(errs...)
}
