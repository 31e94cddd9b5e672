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
	"kpiserver/internal/config"
	"kpiserver/internal/datafile"
	"kpiserver/internal/demo"
	"kpiserver/internal/scratch"
)

// openSource is a source that holds connections or files.
type openSource interface {
	dao.Source
	io.Closer
}

func (a *App) openSources(ctx context.Context) error {
	o := a.options
	if len(o.Files) == 0 && len(o.Config.Sources) == 0 {
		a.Notice = demo.Notice
		return a.add(config.Source{Name: "demo"}, func(c sqlsource.Config) (openSource, error) {
			return scratch.Load(ctx, demo.Feed(time.Now()), c)
		})
	}
	for _, source := range o.Config.Sources {
		source.Name = cmp.Or(source.Name, defaultName(source))
		if err := a.add(source, func(c sqlsource.Config) (openSource, error) { return openDatabase(ctx, source, c) }); err != nil {
			return err
		}
	}
	if len(o.Files) == 0 {
		return nil
	}
	return a.add(config.Source{Name: "files"}, func(c sqlsource.Config) (openSource, error) {
		return scratch.Watch(ctx, o.Files, datafile.Feed(o.Files, o.FileOptions, o.Report), c, o.Log)
	})
}

func (a *App) add(source config.Source, open func(sqlsource.Config) (openSource, error)) error {
	if slices.ContainsFunc(a.Sources, func(other dao.NamedSource) bool { return other.Name == source.Name }) {
		source.Name = fmt.Sprintf("%s (%d)", source.Name, len(a.Sources)+1)
	}
	opened, err := open(sqlsource.Config{
		Name: source.Name, URL: source.DB, Mapping: source.Mapping,
		Timeout: a.options.Config.Limits.Resolved().Timeout, MaxConnections: int(source.Connections),
	})
	if err != nil {
		return err
	}
	a.closers = append(a.closers, opened)
	a.Sources = append(a.Sources, dao.NamedSource{
		Name: source.Name, Source: opened, Refresh: time.Duration(cmp.Or(source.Refresh, a.options.Config.Refresh)),
	})
	return nil
}
