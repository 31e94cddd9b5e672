package replay

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"kpiserver/dao"
	"kpiserver/kpi"
)

func readExtents(f file) (map[string]dao.Extent, int64, error) {
	const bytesPerExtent = 96
	byEntity := map[string]dao.Extent{}
	err := readRows[extentRow](f, func(extent dao.Extent) error {
		byEntity[extent.Entity] = extent
		return nil
	})
	return byEntity, int64(len(byEntity)) * bytesPerExtent, err
}

func readTimes(f file) ([]kpi.Time, int64, error) {
	times, err := readAnswer[timeRow](f)
	slices.Sort(times)
	return times, int64(len(times)) * 8, err
}

// readSeries keeps the order of rows that share a time.
func readSeries(f file) (map[string]kpi.Block, int64, error) {
	const bytesPerRow = 24
	rows, span := map[string][]kpi.Measurement{}, f.span()
	err := readRows[measurementRow](f, func(m kpi.Measurement) error {
		if !f.has(text(m.Entity)) || !span.Contains(m.Time) {
			return fmt.Errorf("%q at %s is outside the entities, from and to of the first line; widen those", m.Entity, instant(m.Time))
		}
		rows[m.Entity] = append(rows[m.Entity], m)
		return nil
	})
	blocks, bytes := map[string]kpi.Block{}, int64(0)
	for entity, series := range rows {
		slices.SortStableFunc(series, func(a, b kpi.Measurement) int { return cmp.Compare(a.Time, b.Time) })
		var block kpi.Block
		for _, m := range series {
			block.Append(m.Time, m.Value, m.Weight)
		}
		blocks[entity], bytes = block, bytes+int64(len(series)+4)*bytesPerRow
	}
	return blocks, bytes, err
}

// extentsOf takes each entity from the latest call that asked for it. An entity
// that is known to have no measurements gets the zero Extent.
func (now *state) extentsOf(ctx context.Context, metric text, wanted []text) (map[text]dao.Extent, error) {
	known := map[text]dao.Extent{}
	for _, f := range now.files[topic{call: extents, metric: metric}] {
		asked := slices.DeleteFunc(slices.Clone(wanted), func(entity text) bool {
			_, isKnown := known[entity]
			return isKnown || !f.has(entity)
		})
		if len(asked) == 0 {
			continue
		}
		byEntity, err := now.extents.get(ctx, f)
		if err != nil {
			return nil, err
		}
		for _, entity := range asked {
			known[entity] = byEntity[string(entity)]
		}
	}
	return known, nil
}

func (now *state) answerExtents(ctx context.Context, q question) ([]dao.Extent, error) {
	if files := now.files[q.topic()]; q.Entities == nil {
		i := slices.IndexFunc(files, func(f file) bool { return f.Entities == nil })
		if i < 0 {
			return nil, notCaptured("the first and last times of %q", q.Metric)
		}
		byEntity, err := now.extents.get(ctx, files[i])
		return slices.Collect(maps.Values(byEntity)), err
	}
	known, err := now.extentsOf(ctx, q.Metric, q.Entities)
	if err != nil {
		return nil, err
	}
	var answer []dao.Extent
	for _, entity := range q.Entities {
		if extent, isKnown := known[entity]; !isKnown {
			return nil, notCaptured("the first and last times of %q for %q", q.Metric, entity)
		} else if extent != (dao.Extent{}) {
			answer = append(answer, extent)
		}
	}
	return answer, nil
}

// Extents may draw on several calls.
func (s *Source) Extents(ctx context.Context, metric string, keys []string) (answer []dao.Extent, err error) {
	q := question{Call: extents, Metric: text(metric), Entities: sortedTexts(keys)}
	err = s.observe(ctx, q, func(now *state) (int, error) {
		answer, err = now.answerExtents(ctx, q)
		return len(answer), err
	})
	return answer, err
}

// NewestTimes draws on a call that asked for as many or more.
func (s *Source) NewestTimes(ctx context.Context, metric, entity string, limit int) (answer []kpi.Time, err error) {
	q := question{Call: newestTimes, Metric: text(metric), Entities: []text{text(entity)}, Limit: limit}
	err = s.observe(ctx, q, func(now *state) (int, error) {
		files := now.files[q.topic()]
		i := slices.IndexFunc(files, func(f file) bool { return f.covers(q) })
		if i < 0 {
			return 0, notCaptured("the newest times of %q for %q", metric, entity)
		}
		times, err := now.times.get(ctx, files[i])
		answer = slices.Clone(times[max(len(times)-limit, 0):])
		return len(answer), err
	})
	return answer, err
}

// piece is a stretch of one series that a file has.
type piece struct {
	entity text
	span   kpi.Range
}

// cover hands out the stretches of a series to the files that have them, and
// returns those that none has.
func cover(files []file, entity text, span kpi.Range, pieces [][]piece) (gaps []kpi.Range) {
	gaps = []kpi.Range{span}
	for i, f := range files {
		if !f.has(entity) {
			continue
		}
		var left []kpi.Range
		for _, gap := range gaps {
			shared := gap.Intersect(f.span())
			if shared.Empty() {
				left = append(left, gap)
				continue
			}
			pieces[i] = append(pieces[i], piece{entity, shared})
			left = append(left, kpi.Range{From: gap.From, To: shared.From}, kpi.Range{From: shared.To, To: gap.To})
		}
		gaps = slices.DeleteFunc(left, kpi.Range.Empty)
	}
	return gaps
}

// plan returns the pieces to take from each file. A stretch that lies outside a
// series' extent is known to be empty, so no file need have it.
func (now *state) plan(ctx context.Context, q question, span kpi.Range) ([][]piece, error) {
	known, err := now.extentsOf(ctx, q.Metric, q.Entities)
	if err != nil {
		return nil, err
	}
	files := now.files[q.topic()]
	pieces := make([][]piece, len(files))
	for _, entity := range q.Entities {
		measured := allTime()
		if extent, isKnown := known[entity]; isKnown && extent == (dao.Extent{}) {
			measured = kpi.Range{}
		} else if isKnown {
			measured = kpi.Range{From: extent.First, To: extent.Last + 1}
		}
		for _, gap := range cover(files, entity, span, pieces) {
			gap = gap.Intersect(measured)
			if !gap.Empty() {
				return nil, notCaptured("the measurements of %q for %q from %s to %s", q.Metric, entity, instant(gap.From), instant(gap.To-1))
			}
		}
	}
	return pieces, nil
}

// Measurements puts its answer together from any calls that overlap it, and
// emits nothing unless they cover all of it.
func (s *Source) Measurements(ctx context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	q := askMeasurements(selection)
	return s.observe(ctx, q, func(now *state) (rows int, err error) {
		pieces, err := now.plan(ctx, q, selection.Range)
		if err != nil {
			return 0, err
		}
		for i, f := range slices.Backward(now.files[q.topic()]) { // mostly in ascending time
			if len(pieces[i]) == 0 {
				continue
			}
			blocks, err := now.series.get(ctx, f)
			for _, p := range pieces[i] {
				block := blocks[string(p.entity)].Within(p.span)
				err = cmp.Or(err, ctx.Err())
				if err == nil {
					rows, err = rows+block.Len(), emitBlock(selection.Metric, string(p.entity), block, emit)
				}
			}
			if err != nil {
				return rows, err
			}
		}
		return rows, nil
	})
}

func emitBlock(metric, entity string, block kpi.Block, emit func(kpi.Measurement) error) error {
	for i, t := range block.Times {
		if err := emit(kpi.Measurement{Metric: metric, Entity: entity, Time: t, Value: block.Values[i], Weight: block.Weight(i)}); err != nil {
			return err
		}
	}
	return nil
}
