package scratch

import (
	"context"
	"fmt"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// intake is all that a feed gave but for what is in the SQLite database.
type intake struct {
	keeper
	dates map[string]bool // for each announced metric
	// plain has an empty table in fed for each metric with plain measurements.
	// It is filled from the database if the metric turns out to be in a table too.
	plain map[string]*fedTable
	// entities have not been passed on. The database needs none until it gets a
	// measurement, and would take long to store and list the customers of a table.
	entities []kpi.Entity
	origins  map[string]feed.Origin // by metric
}

// feed returns source without its tables, whose rows go to the keeper.
func (in *intake) feed(source feed.Feed) feed.Feed {
	return func(ctx context.Context, database feed.Sink) error {
		return source(ctx, &sink{Sink: database, ctx: ctx, intake: in})
	}
}

// sink keeps the rows of tables, and passes all else on.
type sink struct {
	feed.Sink
	*intake
	ctx context.Context
}

func (s *sink) Metric(metric kpi.Metric) error {
	s.dates[metric.Key] = metric.Dates
	return s.Sink.Metric(metric)
}

func (s *sink) Origin(metric string, origin feed.Origin) { s.origins[metric] = origin }

func (s *sink) Entity(entity kpi.Entity) error {
	s.entities = append(s.entities, entity)
	return feed.CheckEntity(entity)
}

func (s *sink) Member(group kpi.Group, entity string) error {
	if err := s.passEntitiesOn(); err != nil {
		return err
	}
	return s.Sink.Member(group, entity)
}

func (s *sink) Measurement(m kpi.Measurement) error {
	if s.plain[m.Metric] == nil {
		s.plain[m.Metric] = s.begin(feed.Table{Metrics: []string{m.Metric}})
	}
	if err := s.passEntitiesOn(); err != nil {
		return err
	}
	return s.Sink.Measurement(m)
}

func (s *sink) passEntitiesOn() error {
	for _, entity := range s.entities {
		if err := s.Sink.Entity(entity); err != nil {
			return err
		}
	}
	s.entities = s.entities[:0]
	return nil
}

func (s *sink) Table(table feed.Table) (feed.RowFunc, error) {
	if err := table.Check(); err != nil {
		return nil, err
	}
	dates := false
	for _, metric := range table.Metrics {
		hasDates, announced := s.dates[metric]
		if !announced {
			return nil, fmt.Errorf("a table has the metric %q, which was not announced", metric)
		}
		dates = dates || hasDates
	}
	fed := s.begin(table.Clone())
	return func(row *feed.Row) error {
		if err := fed.CheckRow(&row.Row, dates); err != nil {
			return err
		}
		if !slices.ContainsFunc(row.Values, kpi.Finite) {
			return nil
		}
		return s.add(s.ctx, fed, row)
	}, nil
}

// tables pools the fed ones. measured has the plain measurements.
func (in *intake) tables(ctx context.Context, measured dao.Source) ([]*table, error) {
	var declared []feed.Table
	for _, fed := range in.fed {
		if in.plain[fed.Metrics[0]] != fed {
			declared = append(declared, fed.Table)
		}
	}
	var tables []*table
	tableOf := map[string]*table{} // by metric
	for _, pooled := range feed.Pool(declared) {
		t := &table{Table: pooled}
		tables = append(tables, t)
		for _, metric := range pooled.Metrics {
			tableOf[metric] = t
		}
	}
	for _, fed := range in.fed {
		metric := fed.Metrics[0]
		t := tableOf[metric]
		if t == nil {
			continue
		}
		t.parts = append(t.parts, fed)
		if in.plain[metric] != fed {
			continue
		}
		if err := in.copyMeasurements(ctx, measured, fed); err != nil {
			return nil, err
		}
	}
	return tables, in.finish(ctx, tables)
}

// copyMeasurements makes a row of each plain measurement of the table's one metric.
func (in *intake) copyMeasurements(ctx context.Context, measured dao.Source, fed *fedTable) error {
	selection := dao.Selection{Metric: fed.Metrics[0], Range: kpi.Range{From: kpi.MinTime, To: kpi.MaxTime + 1}}
	extents, err := measured.Extents(ctx, selection.Metric, nil)
	if err != nil {
		return err
	}
	for _, extent := range extents {
		selection.Entities = append(selection.Entities, extent.Entity)
	}
	row := blankRow(fed.Table)
	return measured.Measurements(ctx, selection, func(m kpi.Measurement) error {
		row.Time, row.Weight = m.Time, m.Weight
		row.Entity = append(row.Entity[:0], m.Entity...)
		row.Values[0] = m.Value
		return in.add(ctx, fed, row)
	})
}
