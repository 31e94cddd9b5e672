package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/spf13/cobra"

	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/store"
	"kpiserver/internal/text/suggest"
	"kpiserver/internal/text/words"
)

// targetFlags choose the database that import and delete change.
type targetFlags struct {
	*settingFlags
	source string
}

func addTargetFlags(command *cobra.Command) *targetFlags {
	f := &targetFlags{settingFlags: addSettingFlags(command)}
	f.set.StringVar(&f.source, "source", "", "the `NAME` of the source to change, if the configuration has several")
	return f
}

// resolve returns the settings and the source to change.
func (f *targetFlags) resolve(env environment) (config.Config, config.Source, error) {
	c, err := f.load(env)
	if err != nil {
		return c, config.Source{}, err
	}
	source, err := f.choose(c)
	return c, source, err
}

// choose never picks mapped tables: those are someone else's.
func (f *targetFlags) choose(c config.Config) (config.Source, error) {
	sources := slices.DeleteFunc(slices.Clone(c.Sources), func(s config.Source) bool { return len(s.Tables) > 0 })
	var names []string
	for _, source := range sources {
		names = append(names, cmp.Or(source.Name, source.DefaultName()))
	}
	switch i := slices.Index(names, f.source); {
	case len(sources) == 0:
		return config.Source{}, usagef("give --db, such as --db sqlite:kpi.db, or a --config that has a source with the built-in schema")
	case i >= 0:
		return sources[i], nil
	case f.source != "" || len(sources) > 1:
		return config.Source{}, usagef("choose one source with --source: %s", suggest.List(names))
	}
	return sources[0], nil
}

func openTarget(ctx context.Context, source config.Source) (*store.Split, error) {
	urls, bounds := source.Databases()
	return store.OpenSplit(ctx, urls, bounds.Owner)
}

func counted[N int | int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return words.Count(n) + " " + many
}
