package sqlsource

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// How much of each reader Check tries.
const (
	checkedMetrics = 20
	checkedTables  = 100
	checkedRows    = 10_000
)

// Check runs every query of the source on a little of its data. Each error
// that it joins names the source, the query and, where there is one, the column.
// It logs a warning of rows that are left out for want of a key.
func (s *Source) Check(ctx context.Context) error {
	metrics, problems, err := s.readMetrics(ctx)
	problems = append(problems, err)
	_, err = s.Entities(ctx)
	problems = append(problems, err, s.checkGroups(ctx), s.checkKeys(ctx))

	inTables, err := s.checkTables(ctx)
	problems = append(problems, err)
	if s.version != nil {
		_, err = s.queryVersion(ctx)
		problems = append(problems, err)
	}

	tried := map[*reader]int{}
	for _, metric := range metrics {
		if inTables[metric.Key] {
			continue
		}
		fresh := false
		for _, r := range s.readersOf(metric.Key, measurementsTask) {
			tried[r]++
			fresh = fresh || tried[r] <= checkedMetrics
		}
		if fresh {
			problems = append(problems, s.checkMetric(ctx, metric.Key))
		}
	}
	return joinDistinct(problems)
}

// checkKeys looks through the lists of keys that mapped tables give.
func (s *Source) checkKeys(ctx context.Context) error {
	var problems []error
	for _, list := range s.entityLists {
		problems = append(problems, s.warnOfBlanks(ctx, list.Bind(), ".entities", "entity"))
	}
	for _, list := range s.metricLists {
		problems = append(problems, s.warnOfBlanks(ctx, list.query.Bind(), ".metrics", "metric"))
	}
	return joinDistinct(problems)
}

// warnOfBlanks passes over a list unless its name is a table's, and then suffix.
func (s *Source) warnOfBlanks(ctx context.Context, list database.Statement, suffix, setting string) error {
	table, ofTable := strings.CutSuffix(list.Name, suffix)
	if !ofTable {
		return nil
	}
	return s.runner.Query(ctx, list, func(row *sql.Rows) error {
		var key database.Text
		err := row.Scan(&key)
		if err == nil && key == "" {
			s.warn(ctx, fmt.Errorf("%s: table %s: rows whose %s is NULL or empty are left out of every chart and total; to keep them, "+
				"map a query that gives the %[3]s as COALESCE(NULLIF(column, ''), '(none)')", s.db.Name, table, setting))
		}
		return err
	})
}

func (s *Source) checkGroups(ctx context.Context) error {
	groups, err := s.Groups(ctx)
	if err == nil && len(groups) > 0 {
		_, err = s.Members(ctx, groups[0].Classification)
	}
	return err
}

func (s *Source) checkMetric(ctx context.Context, metric string) error {
	extents, err := s.Extents(ctx, metric, nil)
	if err != nil || len(extents) == 0 {
		return err
	}
	entities := []string{extents[0].Entity}
	if _, err := s.Extents(ctx, metric, entities); err != nil {
		return err
	}
	if _, err := s.NewestTimes(ctx, metric, entities[0], 1); err != nil {
		return err
	}
	selection := dao.Selection{Metric: metric, Entities: entities, Range: database.AllTime()}
	return tryRows(func(count func() error) error {
		return s.Measurements(ctx, selection, func(kpi.Measurement) error { return count() })
	})
}

// checkTables also returns the metrics that are in tables of rows.
func (s *Source) checkTables(ctx context.Context) (metrics map[string]bool, err error) {
	tables, err := s.Tables(ctx)
	problems := []error{err}
	metrics = map[string]bool{}
	for i, table := range tables {
		maps.Copy(metrics, setOf(table.Metrics))
		if i >= checkedTables {
			continue
		}
		problems = append(problems, tryRows(func(count func() error) error {
			return s.Rows(ctx, table.Key, database.AllTime(), func(*dao.Row) error { return count() })
		}))
	}
	return metrics, joinDistinct(problems)
}

// tryRows gives read what to call for each row, which ends it after checkedRows.
func tryRows(read func(count func() error) error) error {
	enough, rows := errors.New("enough rows"), 0
	err := read(func() error {
		rows++
		if rows > checkedRows {
			return enough
		}
		return nil
	})
	if errors.Is(err, enough) {
		return nil
	}
	return err
}

func joinDistinct(errs []error) error {
	var distinct []error
	seen := map[string]bool{}
	for _, err := range errs {
		if err != nil && !seen[err.Error()] {
			seen[err.Error()] = true
			distinct = append(distinct, err)
		}
	}
	return errors.Join(distinct...)
}
