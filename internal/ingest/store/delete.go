package store

import (
	"context"
	"database/sql"
	"errors"

	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// Deletion selects the measurements that match all that it gives. A metric or
// an entity that is given alone is itself removed too.
type Deletion struct {
	Metric, Entity string
	Range          kpi.Range // zero means all time
}

// Deleted counts rows.
type Deleted struct {
	Measurements int64
	Metrics      int64 // with their settings
	Entities     int64 // with their names
	Memberships  int64 // of the entity
	Groups       int64 // whose only member it was
}

// Delete removes all that deletion selects, or nothing. With dryRun it only counts.
func (s *Store) Delete(ctx context.Context, deletion Deletion, dryRun bool) (Deleted, error) {
	if deletion == (Deletion{}) {
		return Deleted{}, errors.New("say what to delete: a metric, an entity or a range of time")
	}
	if err := feed.CheckTexts(deletion.Metric, deletion.Entity); err != nil {
		return Deleted{}, err
	}
	var deleted Deleted
	remove := func(w *writer) error { return remover{w, dryRun}.removeAll(ctx, deletion, &deleted) }
	var err error
	if dryRun {
		err = s.db.Session(func(session *database.Session) error { return remove(s.writer(session)) })
	} else {
		err = s.write(ctx, false, remove)
	}
	if err != nil {
		return Deleted{}, err
	}
	return deleted, nil
}

// remover counts rows and, unless this is a dry run, deletes them.
type remover struct {
	*writer
	dryRun bool
}

func (r remover) removeAll(ctx context.Context, d Deletion, deleted *Deleted) error {
	if err := r.removeMeasurements(ctx, d, &deleted.Measurements); err != nil {
		return err
	}
	switch entity := database.Value("entity", d.Entity); d {
	case Deletion{Metric: d.Metric}:
		metric := database.Value("metric", d.Metric)
		if err := r.removeUncounted(ctx, "delete_dimensions", metric); err != nil {
			return err
		}
		return r.remove(ctx, "remove_metric", &deleted.Metrics, metric)
	case Deletion{Entity: d.Entity}:
		if err := r.remove(ctx, "remove_groups", &deleted.Groups, entity); err != nil {
			return err
		}
		if err := r.remove(ctx, "remove_memberships", &deleted.Memberships, entity); err != nil {
			return err
		}
		return r.remove(ctx, "remove_entity", &deleted.Entities, entity)
	}
	return nil
}

// removeMeasurements goes metric by metric, as the primary key does, so that
// removing an entity does not read everyone else's rows.
func (r remover) removeMeasurements(ctx context.Context, d Deletion, count *int64) error {
	span := database.AllTime()
	if d.Range != (kpi.Range{}) {
		span = span.Intersect(d.Range)
	}
	if span.Empty() {
		return nil
	}
	ofMeasurements, ofLabels := "remove_measurements", "delete_labels"
	if d.Entity != "" {
		ofMeasurements, ofLabels = "remove_series", "delete_series_labels"
	}
	first, last := r.engine.Between(span)
	remove := func(metric string) error {
		arguments := []database.Argument{database.Value("metric", metric), database.Value("entity", d.Entity), first, last}
		if err := r.removeUncounted(ctx, ofLabels, arguments...); err != nil {
			return err
		}
		return r.remove(ctx, ofMeasurements, count, arguments...)
	}
	if d.Metric != "" {
		return remove(d.Metric)
	}
	for metric := ""; ; {
		after := database.Value("metric", metric)
		metric = ""
		if err := r.query(ctx, "next_metric", func(row *sql.Rows) error { return row.Scan(&metric) }, after); err != nil || metric == "" {
			return err
		}
		if err := remove(metric); err != nil {
			return err
		}
	}
}

// removeUncounted deletes what only belongs to something that is counted. A dry run
// does not touch its table, which a schema of version 1 lacks.
func (r remover) removeUncounted(ctx context.Context, name string, arguments ...database.Argument) error {
	if r.dryRun {
		return nil
	}
	return r.exec(ctx, name, arguments...)
}

// remove adds to count. The named file holds only a FROM clause, so that
// counting and deleting cannot disagree.
func (r remover) remove(ctx context.Context, name string, count *int64, arguments ...database.Argument) error {
	statement, err := r.bind(name, arguments...)
	if err != nil {
		return err
	}
	// Counted first, as Spider does not say how many rows a DELETE removed.
	from, rows := statement.SQL, int64(0)
	statement.SQL = "SELECT COUNT(*) " + from
	err = r.session.Query(ctx, statement, func(row *sql.Rows) error { return row.Scan(&rows) })
	if *count += rows; err != nil || r.dryRun || rows == 0 {
		return err
	}
	statement.SQL = "DELETE " + from
	return r.session.Exec(ctx, statement)
}
