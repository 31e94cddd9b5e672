package app

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/datafile"
	"kpiserver/internal/ingest/demo"
	"kpiserver/internal/ingest/scratch"
)

// openSource is a source that holds connections or files.
type openSource interface {
	dao.Source
	io.Closer
}

func (a *App) openSources(ctx context.Context) error {
	o := a.options
	if len(o.Files) == 0 && len(o.Config.Sources) == 0 {
		withDemo, err := o.Config.WithDefaults(demo.Settings())
		if err != nil {
			return err
		}
		a.Notice, a.options.Config = demo.Notice, withDemo
		return a.add(config.Source{Name: "demo"}, func(c sqlsource.Config) (openSource, error) {
			return scratch.Load(ctx, demo.Feed(time.Now()), a.scratchConfig(c))
		})
	}
	for _, source := range o.Config.Sources {
		if err := a.addConfigured(ctx, source); err != nil {
			return err
		}
	}
	if len(o.Files) == 0 {
		return nil
	}
	return a.add(config.Source{Name: "files"}, func(c sqlsource.Config) (openSource, error) {
		return scratch.Watch(ctx, o.Files, datafile.Feed(o.Files, o.FileOptions, o.Report), a.scratchConfig(c), o.Log)
	})
}

func (a *App) scratchConfig(c sqlsource.Config) scratch.Config {
	return scratch.Config{SQL: c, TableBytes: dao.WholeTableBytes(a.dataCacheBytes())}
}

func (a *App) addConfigured(ctx context.Context, source config.Source) error {
	if folder, isReplay := replayFolder(source.DB); isReplay {
		return a.addReplay(ctx, source, folder)
	}
	source.Name = cmp.Or(source.Name, source.DefaultName())
	return a.add(source, func(c sqlsource.Config) (openSource, error) { return openDatabase(ctx, source, c) })
}

func (a *App) add(source config.Source, open func(sqlsource.Config) (openSource, error)) error {
	name := a.freeName(source.Name)
	opened, err := open(sqlsource.Config{
		Name: name, URL: source.DB, Mapping: source.Mapping, Observe: a.monitor.Observe,
		Timeout: a.options.Config.Limits.Resolved().Timeout, MaxConnections: int(source.Connections),
	})
	if err != nil {
		return err
	}
	a.closers = append(a.closers, opened)
	a.register(name, source, opened)
	return nil
}

func (a *App) freeName(wanted string) string {
	if slices.ContainsFunc(a.Sources, func(other dao.NamedSource) bool { return other.Name == wanted }) {
		return fmt.Sprintf("%s (%d)", wanted, len(a.Sources)+1)
	}
	return wanted
}

func (a *App) register(name string, settings config.Source, source dao.Source) {
	refresh := time.Duration(cmp.Or(settings.Refresh, a.options.Config.Refresh))
	a.Sources = append(a.Sources, dao.NamedSource{
		Name: name, Source: source, Refresh: refresh,
		Recent: time.Duration(settings.Recent), HistoryRefresh: time.Duration(settings.HistoryRefresh),
	})
}
