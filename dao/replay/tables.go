package replay

import (
	"context"
	"fmt"
	"slices"

	"kpiserver/dao"
	"kpiserver/kpi"
)

var _ dao.TableSource = (*Source)(nil)

// Tables reads the latest such call. Without one, there are no tables.
func (s *Source) Tables(ctx context.Context) ([]dao.Table, error) {
	return whole[tableRow](ctx, s, question{Call: tables})
}

// TableSize reads the latest such call.
func (s *Source) TableSize(ctx context.Context, table string) (dao.TableSize, error) {
	sizes, err := whole[sizeRow](ctx, s, question{Call: tableSize, Table: text(table)})
	if len(sizes) == 0 {
		return dao.TableSize{}, err
	}
	return sizes[0], err
}

// Rows puts its answer together from any calls that overlap it, and emits nothing
// unless they cover all of it.
func (s *Source) Rows(ctx context.Context, table string, within kpi.Range, emit func(*dao.Row) error) error {
	q := question{Call: tableRows, Table: text(table)}.within(within)
	return s.observe(ctx, q, func(now *state) (rows int, err error) {
		files := now.files[q.topic()]
		pieces := make([][]piece, len(files))
		gaps := slices.DeleteFunc(cover(files, "", within.Intersect(allTime()), pieces), kpi.Range.Empty)
		if len(gaps) > 0 {
			return 0, notCaptured("the rows of %s from %s to %s", table, instant(gaps[0].From), instant(gaps[0].To-1))
		}
		for i, f := range files {
			if len(pieces[i]) == 0 {
				continue
			}
			err := now.readTable(f, func(row *dao.Row) error {
				if ctx.Err() != nil || !slices.ContainsFunc(pieces[i], func(p piece) bool { return p.span.Contains(row.Time) }) {
					return ctx.Err()
				}
				rows++
				return emit(row)
			})
			if err != nil {
				return rows, err
			}
		}
		return rows, nil
	})
}

// readTable holds each row of a file to its first line and to its table's description.
// The rows of a table that is no longer described are of no use, and are passed over.
func (now *state) readTable(f file, use func(*dao.Row) error) error {
	files := now.files[topic{call: tables}]
	if len(files) == 0 {
		return nil
	}
	all, err := readAnswer[tableRow](files[0])
	i := slices.IndexFunc(all, func(t dao.Table) bool { return t.Key == string(f.Table) })
	if err != nil || i < 0 {
		return err
	}
	metrics, dimensions, span := all[i].Metrics, all[i].Dimensions, f.span()
	return readRows[labelledRow](f, func(row *dao.Row) error {
		switch {
		case len(row.Values) != len(metrics):
			return fmt.Errorf("a row needs a value or null for each of %q", metrics)
		case len(row.Labels) != len(dimensions) || row.Names != nil && len(row.Names) != len(dimensions):
			return fmt.Errorf("a row needs a label, and a name if it has any, for each of %q", dimensions)
		case !span.Contains(row.Time):
			return fmt.Errorf("%s is outside the from and to of the first line; widen those", instant(row.Time))
		}
		return use(row)
	})
}
