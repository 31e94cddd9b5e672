package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"kpiserver/internal/database"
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
	if err := checkTexts(deletion.Metric, deletion.Entity); err != nil {
		return Deleted{}, err
	}
	var deleted Deleted
	remove := func(w *writer) error {
		for _, step := range deletion.steps(s.db.Engine, &deleted) {
			if err := w.remove(ctx, step, dryRun); err != nil {
				return err
			}
		}
		return nil
	}
	var err error
	if dryRun {
		err = s.db.Session(func(session *database.Session) error { return remove(&writer{session: session, engine: s.db.Engine}) })
	} else {
		err = s.write(ctx, false, remove)
	}
	if err != nil {
		return Deleted{}, err
	}
	return deleted, nil
}

// removal is one table's part in a deletion. Its file holds a FROM clause, so
// that counting and deleting cannot disagree.
type removal struct {
	name       string
	conditions []string // joined to the file's own
	arguments  []database.Argument
	count      *int64
}

func (d Deletion) steps(engine database.Engine, deleted *Deleted) []removal {
	keys := []database.Argument{database.Value("metric", d.Metric), database.Value("entity", d.Entity)}
	span := database.AllTime()
	if d.Range != (kpi.Range{}) {
		span = span.Intersect(d.Range)
	}
	if span.Empty() {
		return nil
	}
	first, last := engine.Between(span)
	measurements := removal{name: "remove_measurements", arguments: append(keys, first, last), count: &deleted.Measurements}
	if d.Metric != "" {
		measurements.conditions = append(measurements.conditions, "metric = :metric")
	}
	if d.Entity != "" {
		measurements.conditions = append(measurements.conditions, "entity = :entity")
	}
	steps := []removal{measurements}
	switch d {
	case Deletion{Metric: d.Metric}:
		steps = append(steps, removal{name: "remove_metric", arguments: keys, count: &deleted.Metrics})
	case Deletion{Entity: d.Entity}:
		steps = append(steps,
			removal{name: "remove_groups", arguments: keys, count: &deleted.Groups},
			removal{name: "remove_memberships", arguments: keys, count: &deleted.Memberships},
			removal{name: "remove_entity", arguments: keys, count: &deleted.Entities})
	}
	return steps
}

func (w *writer) remove(ctx context.Context, step removal, dryRun bool) error {
	from, err := w.engine.Read(files, "sql/"+step.name)
	if err != nil {
		return fmt.Errorf("query %s: %w", step.name, err)
	}
	from = strings.Join(append([]string{strings.TrimSpace(from)}, step.conditions...), " AND ")
	// Counted first, as Spider does not say how many rows a DELETE removed.
	err = w.session.Query(ctx, w.engine.Parse(step.name, "SELECT COUNT(*) "+from).Bind(step.arguments...),
		func(row *sql.Rows) error { return row.Scan(step.count) })
	if err != nil || dryRun || *step.count == 0 {
		return err
	}
	return w.session.Exec(ctx, w.engine.Parse(step.name, "DELETE "+from).Bind(step.arguments...))
}
