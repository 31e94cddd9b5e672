package sqlsource

import (
	"context"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/database"
)

// spiderExtents finds extents in steps that each go to a node whole. The usual
// query's subqueries would cost two calls to a node for each entity.
type spiderExtents struct {
	all, some       database.Query // the times of the outermost rows
	emptyEnds       string         // SQL that lacks its conditions
	outermostValues database.Query
}

func newSpiderExtents(read func(name string) string) *spiderExtents {
	rows := read("outermost_rows")
	return &spiderExtents{
		all:             database.MySQL.Parse("extents", strings.Replace(rows, "{entities}", "", 1)),
		some:            database.MySQL.Parse("extents_of", strings.Replace(rows, "{entities}", "AND entity IN (:entities)", 1)),
		emptyEnds:       read("empty_ends"),
		outermostValues: database.MySQL.Parse("outermost_values", read("outermost_values")),
	}
}

// readSpiderExtents takes nil entities as all.
func (s *Source) readSpiderExtents(ctx context.Context, r *reader, metric string, entities []string, add func(dao.Extent)) error {
	var rough []dao.Extent
	read := func(query database.Query, entities []string, add func(dao.Extent)) error {
		return r.readExtents(ctx, s.runner, r.statement(query, metric, entities, database.AllTime()), add)
	}
	collect := func(extent dao.Extent) { rough = append(rough, extent) }
	var err error
	if entities == nil {
		err = read(r.spider.all, nil, collect)
	}
	for batch := range r.batches(r.spider.some, entities) {
		if err == nil {
			err = read(r.spider.some, batch, collect)
		}
	}
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(rough, database.MaxListLength/3) {
		doubtful, err := s.withEmptyEnds(ctx, r, metric, batch)
		for _, extent := range batch {
			if err == nil && doubtful[extent.Entity] {
				err = read(r.spider.outermostValues, []string{extent.Entity}, add)
			} else if err == nil {
				add(extent)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// withEmptyEnds returns the entities that have a row with no value at an end of their extent.
func (s *Source) withEmptyEnds(ctx context.Context, r *reader, metric string, extents []dao.Extent) (map[string]bool, error) {
	conditions := strings.Join(slices.Repeat([]string{"entity = ? AND time IN (?, ?)"}, len(extents)), " OR ")
	statement := database.MySQL.Parse("empty_ends", r.spider.emptyEnds).Bind(database.Value("metric", metric))
	statement.SQL, statement.Metric = strings.Replace(statement.SQL, "{ends}", conditions, 1), metric
	for _, extent := range extents {
		statement.Values = append(statement.Values, extent.Entity, database.FormatTime(extent.First), database.FormatTime(extent.Last))
	}
	found := map[string]bool{}
	err := s.list(ctx, statement, shape{1, []string{"entity"}}, func(row textRow) { found[row.at(0)] = true })
	return found, err
}
