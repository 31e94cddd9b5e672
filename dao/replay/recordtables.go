package replay

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// Tables saves nothing for a source that has never had any.
func (r *recorder) Tables(ctx context.Context) ([]dao.Table, error) {
	var all []dao.Table
	if source, ok := dao.As[dao.TableSource](r.source); ok {
		var err error
		all, err = source.Tables(ctx)
		if err != nil {
			return nil, err
		}
	}
	q := question{Call: tables}
	r.mutex.Lock()
	hadSome := len(r.files[q.topic()]) > 0
	r.mutex.Unlock()
	if len(all) == 0 && !hadSome {
		return nil, nil
	}
	return saved(ctx, r, q, rowOfTable, func(context.Context) ([]dao.Table, error) { return all, nil })
}

func (r *recorder) TableSize(ctx context.Context, table string) (dao.TableSize, error) {
	source, ok := dao.As[dao.TableSource](r.source)
	if !ok {
		return dao.TableSize{}, nil
	}
	sizes, err := saved(ctx, r, question{Call: tableSize, Table: text(table)}, rowOfSize, func(ctx context.Context) ([]dao.TableSize, error) {
		size, err := source.TableSize(ctx, table)
		return []dao.TableSize{size}, err
	})
	if err != nil {
		return dao.TableSize{}, err
	}
	return sizes[0], nil
}

func (r *recorder) Rows(ctx context.Context, table string, within kpi.Range, emit func(*dao.Row) error) error {
	source, ok := dao.As[dao.TableSource](r.source)
	if !ok || within.Intersect(allTime()).Empty() {
		return ctx.Err()
	}
	q := question{Call: tableRows, Table: text(table)}.within(within)
	span := q.span()
	return r.save(q, func(lines *json.Encoder) error {
		return source.Rows(ctx, table, within, func(row *dao.Row) error {
			if !span.Contains(row.Time) {
				return nil
			}
			if err := lines.Encode(rowOfRow(row)); err != nil {
				return fmt.Errorf("saving the capture: %w", err)
			}
			return emit(row)
		})
	})
}

// TableSummaries declines, so that a capture holds the rows.
func (*recorder) TableSummaries(context.Context, dao.TableSummaryRequest, func(*dao.Row) error) error {
	return errors.ErrUnsupported
}
