package partitions

import (
	"context"
	"errors"
	"slices"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// TableSize implements [dao.TableSource]. It leaves out what parts have as series.
func (s *Source) TableSize(ctx context.Context, table string) (dao.TableSize, error) {
	shares, err := s.shares(ctx, table)
	var total dao.TableSize
	for _, share := range shares {
		if share.table == nil {
			continue
		}
		size, err := share.table.source.TableSize(ctx, share.table.Key)
		if err != nil {
			return dao.TableSize{}, err
		}
		total.Rows += size.Rows
		total.Scan = total.Scan || size.Scan
		total.Extent = total.Extent.Hull(size.Extent)
	}
	return total, err
}

// Rows implements [dao.TableSource]. It asks the parts in turn, as the DAO reads several ranges at once.
func (s *Source) Rows(ctx context.Context, table string, within kpi.Range, emit func(*dao.Row) error) error {
	shares, err := s.shares(ctx, table)
	for _, share := range shares {
		if err := share.rows(ctx, within, emit); err != nil {
			return err
		}
	}
	return err
}

// TableSummaries implements [dao.TableSummarizer].
func (s *Source) TableSummaries(ctx context.Context, request dao.TableSummaryRequest, emit func(*dao.Row) error) error {
	shares, err := s.shares(ctx, request.Table)
	for _, share := range shares {
		if err := share.summaries(ctx, request, emit); err != nil {
			return err
		}
	}
	return err
}

// share is the rows that one part adds to a joined table.
type share struct {
	joined dao.Table
	table  *partTable // nil if the part has the metric as series
	source dao.Source
	owns   func(entity string) bool
}

func (s share) rows(ctx context.Context, within kpi.Range, emit func(*dao.Row) error) error {
	if s.table == nil {
		return s.seriesAsRows(ctx, within, emit)
	}
	places := placesIn(s.table.Metrics, s.joined.Metrics)
	values := make([]float64, len(places))
	return s.table.source.Rows(ctx, s.table.Key, within, s.relabelled(func(row *dao.Row) error {
		for i, place := range places {
			values[i] = row.Values[place]
		}
		row.Values = values
		return emit(row)
	}))
}

// relabelled passes on the rows that the part owns, with the joined table's entities and dimensions.
func (s share) relabelled(emit func(*dao.Row) error) func(*dao.Row) error {
	places := placesIn(s.joined.Dimensions, s.table.Dimensions)
	joined := &dao.Row{Labels: make([][]byte, len(s.joined.Dimensions)), Names: make([][]byte, len(s.joined.Dimensions))}
	return func(row *dao.Row) error {
		joined.Entity = s.table.entityOf(row)
		if !s.owns(string(joined.Entity)) {
			return nil
		}
		joined.Time, joined.Values, joined.Weight = row.Time, row.Values, row.Weight
		for i, place := range places {
			joined.Labels[place] = row.Labels[i]
			if row.Names != nil {
				joined.Names[place] = row.Names[i]
			}
		}
		return emit(joined)
	}
}

// placesIn returns the place in all of each of some names.
func placesIn(all, some []string) []int {
	places := make([]int, len(some))
	for i, name := range some {
		places[i] = slices.Index(all, name)
	}
	return places
}

func (s share) seriesAsRows(ctx context.Context, within kpi.Range, emit func(*dao.Row) error) error {
	selection := dao.Selection{Metric: s.joined.Metrics[0], Range: within}
	extents, err := s.source.Extents(ctx, selection.Metric, nil)
	for _, extent := range extents {
		if s.owns(extent.Entity) && extent.First < within.To && extent.Last >= within.From {
			selection.Entities = append(selection.Entities, extent.Entity)
		}
	}
	if err != nil || selection.Entities == nil {
		return err
	}
	row := &dao.Row{Labels: make([][]byte, len(s.joined.Dimensions)), Values: make([]float64, 1)}
	return s.source.Measurements(ctx, selection, func(m kpi.Measurement) error {
		row.Entity = append(row.Entity[:0], m.Entity...)
		row.Time, row.Values[0], row.Weight = m.Time, m.Value, m.Weight
		return emit(row)
	})
}

// summaries leaves the work to the part only if its summaries tell whose they are.
// Otherwise rows outside its range would count.
func (s share) summaries(ctx context.Context, request dao.TableSummaryRequest, emit func(*dao.Row) error) error {
	summarizer, ok := dao.As[dao.TableSummarizer](s.source)
	if !ok || s.table == nil || s.table.Entity == "" && !request.Entity {
		return dao.SummarizeRows(ctx, s.rows, request, emit)
	}
	own := request
	own.Table = s.table.Key
	own.Metric = slices.Index(s.table.Metrics, s.joined.Metrics[request.Metric])
	own.Dimensions = nil
	for _, place := range placesIn(s.joined.Dimensions, s.table.Dimensions) {
		own.Dimensions = append(own.Dimensions, request.Dimensions[place])
	}
	emitted := false
	err := summarizer.TableSummaries(ctx, own, s.relabelled(func(row *dao.Row) error {
		emitted = true
		return emit(row)
	}))
	if errors.Is(err, errors.ErrUnsupported) && !emitted {
		return dao.SummarizeRows(ctx, s.rows, request, emit)
	}
	return err
}
