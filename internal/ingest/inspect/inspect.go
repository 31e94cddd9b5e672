// Package inspect writes a configuration for a database's existing tables,
// from their metadata and some of their rows.
//
// A table is mapped in one of two ways. A plan reads it as a series for each
// entity, such as a sensor's readings. A fact reads it as events with
// dimensions, such as orders. shapes.go tells the two apart.
package inspect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
)

const statementTimeout = 30 * time.Second

// Configuration writes a commented configuration file that serves the database
// at url. It only reads, and writes neither the password nor any row.
func Configuration(ctx context.Context, url string, w io.Writer) (err error) {
	db, err := database.Open(ctx, url, database.Options{Timeout: statementTimeout})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	var version int
	err = db.Session(func(session *database.Session) (err error) {
		version, err = session.InstalledSchema(ctx)
		return err
	})
	if err != nil {
		return err
	}
	found := &survey{db: db, url: url}
	if version == 0 {
		if err := found.run(ctx); err != nil {
			return err
		}
	}
	text, err := found.configuration()
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	return err
}

// survey is what is known of a database, and what has been decided about it.
type survey struct {
	db     *database.DB
	url    string
	tables []*table

	facts    []*fact
	plans    []*plan
	entities []string // SELECTs of key and name
	groups   []string // SELECTs of classification, group and entity
	omitted  []omission
}

// run turns to views only if no table will do, as they can be slow to read.
func (s *survey) run(ctx context.Context) error {
	for _, views := range []bool{false, true} {
		tables, err := readCatalog(ctx, s.db, views)
		if err != nil {
			return err
		}
		for _, t := range tables {
			if err := s.tolerate(ctx, t, t.profile(ctx, s.db)); err != nil {
				return err
			}
		}
		s.tables = append(s.tables, tables...)
		linkByName(s.tables)
		if err := s.findReferences(ctx, tables); err != nil {
			return err
		}
		if err := s.planTables(ctx, tables); err != nil {
			return err
		}
		if len(s.plans)+len(s.facts) > 0 {
			return s.describeEntities(ctx)
		}
	}
	return s.nothingFound()
}

// nothingFound says what each table lacks.
func (s *survey) nothingFound() error {
	if len(s.tables) == 0 {
		return fmt.Errorf("%s has no tables that this user can see; kpiserver import loads files", s.db.Name)
	}
	var text strings.Builder
	for _, line := range s.omissions() {
		text.WriteString("\n  " + line)
	}
	return fmt.Errorf("%s has no table with both times and numbers, and no events to count; a query in the configuration can make one, "+
		"and kpiserver import loads files%s", s.db.Name, text.String())
}

func endsSurvey(ctx context.Context, err error) bool {
	return ctx.Err() != nil || errors.Is(err, dao.ErrUnavailable)
}

// tolerate leaves a table out for an error, unless that ends the whole survey.
func (s *survey) tolerate(ctx context.Context, t *table, err error) error {
	if err == nil || endsSurvey(ctx, err) {
		return err
	}
	t.rows = 0
	s.omit(t, strings.TrimPrefix(err.Error(), s.db.Name+": "))
	return nil
}

// planTables maps each table as a series, as a fact or not at all.
func (s *survey) planTables(ctx context.Context, tables []*table) error {
	var plans []*plan
	for _, t := range tables {
		p, reason := newPlan(t)
		if p != nil {
			plans = append(plans, p)
		} else if reason != "" {
			s.omit(t, reason)
		}
	}
	plans, facts, err := s.separateFacts(ctx, tables, withoutLookups(plans))
	if err != nil {
		return err
	}
	if err := s.adoptSeries(ctx, plans); err != nil {
		return err
	}
	return s.adoptFacts(ctx, facts)
}

func (s *survey) adoptSeries(ctx context.Context, plans []*plan) error {
	// Where two long tables have the same metrics, the first is kept.
	slices.SortStableFunc(plans, func(a, b *plan) int {
		return cmp.Or(cmp.Compare(a.namesakes(plans), b.namesakes(plans)), cmp.Compare(b.table.rows, a.table.rows))
	})
	rivals := filter(plans, func(p *plan) bool { return p.redundancy(plans, nil) == "" })
	for _, p := range plans {
		if reason := p.redundancy(plans, s.plans); reason != "" {
			s.omit(p.table, reason)
			continue
		}
		p.compile(s.db.Engine, s.plans, rivals)
		err := s.try(ctx, p.mapped)
		if err == nil {
			s.plans = append(s.plans, p)
		}
		if err := s.tolerate(ctx, p.table, err); err != nil {
			return err
		}
	}
	return nil
}

func (s *survey) adoptFacts(ctx context.Context, facts []*fact) error {
	nameMetrics(facts, s.plans)
	for _, f := range facts {
		f.compile(s.db.Engine)
		err := s.try(ctx, f.mapped)
		if err == nil {
			s.facts = append(s.facts, f)
		}
		if err := s.tolerate(ctx, f.table, err); err != nil {
			return err
		}
	}
	return nil
}

// try opens a table's mapping, as the server would.
func (s *survey) try(ctx context.Context, mapped sqlsource.Table) error {
	mapping := sqlsource.Mapping{Tables: []sqlsource.Table{mapped}}
	source, err := sqlsource.Open(ctx, sqlsource.Config{URL: s.url, Timeout: statementTimeout, Mapping: mapping})
	if err != nil {
		return err
	}
	return source.Close()
}
