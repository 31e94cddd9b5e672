package main

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"kpiserver/dao/sqlsource"
	"kpiserver/facets"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/store"
	"kpiserver/kpi"
)

type deleteFlags struct {
	metric, entity, from, to string
	yes                      bool
}

func newDelete(env environment) *cobra.Command {
	command := &cobra.Command{
		Use: "delete --db URL", Args: noArguments,
		Short: "Remove measurements, metrics or entities from the built-in schema",
		Example: `  kpiserver delete --db sqlite:kpi.db --metric rain --to 2019    show what would go
  kpiserver delete --db sqlite:kpi.db --entity Berlin --yes      remove it`,
	}
	target, set := addTargetFlags(command), command.Flags()
	var f deleteFlags
	set.StringVar(&f.metric, "metric", "", "only this metric's `KEY`; given alone, the metric goes too")
	set.StringVar(&f.entity, "entity", "", "only this entity's `KEY`; given alone, the entity goes too")
	set.StringVar(&f.from, "from", "", "only from this `TIME` on, written as in a URL")
	set.StringVar(&f.to, "to", "", "only up to this `TIME`; a date or a longer period is included whole")
	set.BoolVar(&f.yes, "yes", false, "remove it; without this, only show what would go")
	command.RunE = func(command *cobra.Command, _ []string) error {
		for _, name := range []string{"metric", "entity", "from", "to"} {
			if flag := set.Lookup(name); flag.Changed && flag.Value.String() == "" {
				return usagef("--%s is empty", name) // an unset shell variable must not widen the deletion
			}
		}
		if f.metric+f.entity+f.from+f.to == "" {
			return usagef("say what to remove with --metric, --entity, --from or --to")
		}
		c, source, err := target.resolve(env)
		if err != nil {
			return err
		}
		return f.run(command, source, c.Timezone.Or(time.UTC))
	}
	return command
}

func (f deleteFlags) run(command *cobra.Command, target config.Source, zone *time.Location) error {
	ctx := command.Context()
	deletion, err := f.deletion(ctx, target, zone)
	if err != nil {
		return err
	}
	deleted, err := f.apply(ctx, target, deletion)
	if err != nil {
		return err
	}
	switch {
	case deleted == store.Deleted{}:
		command.Println("Nothing matches. Keys are compared byte for byte.")
	case f.yes:
		command.Printf("Removed %s.\n", describeDeleted(deleted))
	default:
		command.Printf("This would remove %s. Add --yes to do it.\n", describeDeleted(deleted))
	}
	return nil
}

// apply only counts, unless --yes was given.
func (f deleteFlags) apply(ctx context.Context, target config.Source, deletion store.Deletion) (store.Deleted, error) {
	if !f.yes {
		urls, _ := target.Databases()
		return store.Preview(ctx, urls, deletion)
	}
	database, err := openTarget(ctx, target)
	if err != nil {
		return store.Deleted{}, err
	}
	deleted, err := database.Delete(ctx, deletion, false)
	return deleted, errors.Join(err, database.Close())
}

// storedMetrics opens the databases read-only, so that a mistyped URL creates nothing.
func storedMetrics(ctx context.Context, target config.Source) ([]kpi.Metric, error) {
	var all []kpi.Metric
	urls, _ := target.Databases()
	for _, url := range urls {
		source, err := sqlsource.Open(ctx, sqlsource.Config{URL: url})
		if err != nil {
			return nil, err
		}
		metrics, err := source.Metrics(ctx)
		if err := errors.Join(err, source.Close()); err != nil {
			return nil, err
		}
		all = append(all, metrics...)
	}
	return all, nil
}

func (f deleteFlags) deletion(ctx context.Context, target config.Source, zone *time.Location) (store.Deletion, error) {
	deletion := store.Deletion{Metric: f.metric, Entity: f.entity}
	ofInstants, err := f.timeRange(zone, false)
	if err != nil {
		return deletion, err
	}
	ofDates, err := f.timeRange(zone, true)
	if err != nil {
		return deletion, err
	}
	metrics, err := storedMetrics(ctx, target)
	if err != nil || f.from+f.to == "" {
		return deletion, err
	}
	hasDates, hasInstants := false, false
	for _, metric := range metrics {
		if f.metric == "" || f.metric == metric.Key {
			hasDates, hasInstants = hasDates || metric.Dates, hasInstants || !metric.Dates
		}
	}
	if deletion.Range = ofInstants; hasDates && !hasInstants {
		deletion.Range = ofDates
	} else if hasDates && midnights(ofDates) != midnights(ofInstants) {
		return deletion, usagef("in %s, this range differs between metrics of dates and of instants; give --metric, or --timezone UTC", zone)
	}
	return deletion, nil
}

func midnights(r kpi.Range) kpi.Range {
	return kpi.Range{From: r.From.Ceil(kpi.OneDay), To: r.To.Ceil(kpi.OneDay)}
}

func (f deleteFlags) timeRange(zone *time.Location, dates bool) (kpi.Range, error) {
	clock := facets.Clock{Calendar: kpi.Calendar{Zone: zone}, Now: kpi.TimeOf(time.Now())}
	if dates {
		clock = facets.Clock{Now: clock.Calendar.Wall(clock.Now), Dates: true}
	}
	var bounds facets.Request
	if err := errors.Join(bounds.Set("from", f.from), bounds.Set("to", f.to)); err != nil {
		return kpi.Range{}, usageError{err}
	}
	r := kpi.Range{From: kpi.MinTime, To: kpi.MaxTime + 1}
	if !bounds.From.IsZero() {
		r.From = bounds.From.Resolve(clock).From
	}
	if !bounds.To.IsZero() {
		r.To = bounds.To.Resolve(clock).To
	}
	switch {
	case bounds.From.FromLatest() || bounds.To.FromLatest():
		return r, usagef("delete cannot count from latest, which it would move; give a date or count from now")
	case r.Empty():
		return r, usagef("--from %s is not before --to %s", f.from, f.to)
	}
	return r, nil
}

func describeDeleted(d store.Deleted) string {
	parts := []string{counted(d.Measurements, "measurement", "measurements")}
	for _, dependant := range []struct {
		count     int64
		one, many string
	}{{d.Metrics, "metric", "metrics"}, {d.Entities, "entity", "entities"}, {d.Memberships, "membership", "memberships"}, {d.Groups, "group", "groups"}} {
		if dependant.count > 0 {
			parts = append(parts, counted(dependant.count, dependant.one, dependant.many))
		}
	}
	return strings.Join(parts, ", ")
}
