// Package app puts sources, the DAO and the handlers together as the
// configuration says.
package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"os"
	"slices"
	"time"

	"kpiserver"
	"kpiserver/dao"
	"kpiserver/handlers"
	"kpiserver/internal/config"
	"kpiserver/internal/datafile"
	"kpiserver/internal/suggest"
)

// Options say what to serve. With neither files nor sources, that is the demo.
type Options struct {
	Config      config.Config
	Files       []string
	FileOptions datafile.Options
	Report      func(datafile.Report) // told how each file was read
	Log         *slog.Logger
}

// App is a server that is ready to answer.
type App struct {
	Server  *handlers.Server
	DAO     *dao.DAO
	Sources []dao.NamedSource
	Notice  string // set for the demo

	options Options
	closers []io.Closer
}

// Open connects to every source. ctx must last for as long as the app is used.
func Open(ctx context.Context, options Options) (*App, error) {
	a := &App{options: options}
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
	if err := a.openSources(ctx); err != nil {
		return err
	}
	forReplies := int64(c.CacheSize) / 8
	a.DAO, err = dao.New(ctx, dao.Options{Sources: a.Sources, CacheBytes: int64(c.CacheSize) - forReplies, Adjust: c.AdjustMetric, Log: a.options.Log})
	if err != nil {
		return err
	}
	a.warnOfUnusedSettings(ctx)
	a.Server, err = handlers.New(handlers.Options{
		DAO: a.DAO, Table: table, Zone: c.Timezone.Or(time.UTC), BaseURL: c.BaseURL, Notice: a.Notice,
		Fonts: c.Fonts, Limits: c.Limits.Resolved(), CacheBytes: forReplies, Log: a.options.Log,
	})
	if errors.Is(err, handlers.ErrTable) {
		return fmt.Errorf("%s: %w", c.Handlers, err)
	}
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

// warnOfUnusedSettings does not fail, as the metric may appear later.
func (a *App) warnOfUnusedSettings(ctx context.Context) {
	var keys []string
	for _, metric := range a.DAO.Begin().Metrics(ctx) {
		keys = append(keys, metric.Key)
	}
	for _, key := range slices.Sorted(maps.Keys(a.options.Config.Metrics)) {
		if !slices.Contains(keys, key) {
			a.options.Log.Warn("the configuration has settings for a metric that no source has."+suggest.Hint(key, keys), "metric", key)
		}
	}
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
