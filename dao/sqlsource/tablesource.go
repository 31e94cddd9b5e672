package sqlsource

import (
	"context"
	"errors"

	"kpiserver/dao"
	"kpiserver/kpi"
)

var (
	_ dao.TableSource     = (*Source)(nil)
	_ dao.TableSummarizer = (*Source)(nil)
)

// Tables implements [dao.TableSource].
func (s *Source) Tables(ctx context.Context) ([]dao.Table, error) {
	if s.tables == nil {
		return nil, nil
	}
	return s.tables.Tables(ctx)
}

// TableSize implements [dao.TableSource].
func (s *Source) TableSize(ctx context.Context, table string) (dao.TableSize, error) {
	if s.tables == nil {
		return dao.TableSize{}, nil
	}
	return s.tables.TableSize(ctx, table)
}

// Rows implements [dao.TableSource].
func (s *Source) Rows(ctx context.Context, table string, within kpi.Range, emit func(*dao.Row) error) error {
	if s.tables == nil {
		return nil
	}
	return s.tables.Rows(ctx, table, within, emit)
}

// TableSummaries implements [dao.TableSummarizer], for mapped tables on a server.
func (s *Source) TableSummaries(ctx context.Context, request dao.TableSummaryRequest, emit func(*dao.Row) error) error {
	if summarizer, ok := s.tables.(dao.TableSummarizer); ok {
		return summarizer.TableSummaries(ctx, request, emit)
	}
	return errors.ErrUnsupported
}
