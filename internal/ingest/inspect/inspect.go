// Package inspect writes a configuration for a database's existing tables,
// from their metadata and some of their rows.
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

	plans    []*plan
	entities []string // SELECTs of key and name
	groups   []string // SELECTs of classification, group and entity
	omitted  []omission
}

// omission is a table that is left out.
type omission struct{ table, reason string }

func (s *survey) omit(t *table, reason string) {
	s.omitted = append(s.omitted, omission{t.fullName(), reason})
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
		if err := s.planTables(ctx, tables); err != nil {
			return err
		}
		if len(s.plans) > 0 {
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
	for _, t := range s.tables {
		if !slices.ContainsFunc(s.omitted, func(o omission) bool { return o.table == t.fullName() }) {
			s.omit(t, t.lack())
		}
	}
	var text strings.Builder
	for _, line := range s.omissions() {
		text.WriteString("\n  " + line)
	}
	return fmt.Errorf("%s has no table with both times and numbers; a query in the configuration can make one, "+
		"and kpiserver import loads files%s", s.db.Name, text.String())
}

// tolerate leaves a table out for an error, unless that ends the whole survey.
func (s *survey) tolerate(ctx context.Context, t *table, err error) error {
	if err == nil || ctx.Err() != nil || errors.Is(err, dao.ErrUnavailable) {
		return err
	}
	t.rows = 0
	s.omit(t, strings.TrimPrefix(err.Error(), s.db.Name+": "))
	return nil
}

func (s *survey) planTables(ctx context.Context, tables []*table) error {
	var plans []*plan
	for _, t := range tables {
		if p, reason := newPlan(t); p != nil {
			plans = append(plans, p)
		} else if reason != "" {
			s.omit(t, reason)
		}
	}
	plans = withoutLookups(plans)
	// Where two long tables have the same metrics, the first is kept.
	slices.SortStableFunc(plans, func(a, b *plan) int {
		return cmp.Or(cmp.Compare(a.namesakes(plans), b.namesakes(plans)), cmp.Compare(b.table.rows, a.table.rows))
	})
	rivals := slices.DeleteFunc(slices.Clone(plans), func(p *plan) bool { return p.redundancy(plans, nil) != "" })
	for _, p := range plans {
		if reason := p.redundancy(plans, s.plans); reason != "" {
			s.omit(p.table, reason)
			continue
		}
		if err := s.tolerate(ctx, p.table, s.adopt(ctx, p, rivals)); err != nil {
			return err
		}
	}
	return nil
}

// adopt completes a plan, and keeps it if its mapping opens.
func (s *survey) adopt(ctx context.Context, p *plan, rivals []*plan) error {
	if err := p.cross(ctx, s.db); err != nil {
		return err
	}
	p.compile(s.db.Engine, s.plans, rivals)
	source, err := sqlsource.Open(ctx, sqlsource.Config{URL: s.url, Timeout: statementTimeout,
		Mapping: sqlsource.Mapping{Tables: []sqlsource.Table{p.mapped}}})
	if err != nil {
		return err
	}
	s.plans = append(s.plans, p)
	return source.Close()
}
