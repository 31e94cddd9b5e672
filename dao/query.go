package dao

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"kpiserver/kpi"
)

// errOverflow gives up a batch whose size was badly underestimated.
var errOverflow = errors.New("the batch is too large")

// query collects one call's measurements into a block for each entity.
type query struct {
	Selection
	blocks map[string]*kpi.Block
}

func newQuery(metric string) *query {
	return &query{Selection: Selection{Metric: metric}, blocks: map[string]*kpi.Block{}}
}

func (q *query) include(entity string, r kpi.Range) {
	if q.blocks[entity] == nil {
		q.blocks[entity], q.Entities = new(kpi.Block), append(q.Entities, entity)
	}
	q.Range = q.Range.Hull(r)
}

func (q *query) run(ctx context.Context, source Source, mayOverflow bool) error {
	if len(q.Entities) == 0 {
		return nil
	}
	_, err := retrying(ctx, func(ctx context.Context) (struct{}, error) { return struct{}{}, q.collect(ctx, source, mayOverflow) })
	return err
}

// collect starts afresh, as an earlier attempt may have left measurements.
func (q *query) collect(ctx context.Context, source Source, mayOverflow bool) error {
	for _, block := range q.blocks {
		*block = kpi.Block{}
	}
	entity, count := q.Entities[0], 0
	block := q.blocks[entity]
	err := source.Measurements(ctx, q.Selection, func(m kpi.Measurement) error {
		if m.Entity != entity {
			previous := block
			if entity, block = m.Entity, q.blocks[m.Entity]; block != nil && previous != nil && block.Len() == 0 {
				makeRoom(block, previous.Len()) // series tend to be alike
			}
		}
		if count++; count > batchOverflow && mayOverflow {
			return errOverflow
		}
		if block == nil || !kpi.Finite(m.Value) || !q.Range.Contains(m.Time) {
			return nil
		}
		if block.Len() == cap(block.Times) {
			makeRoom(block, max(block.Len(), 16)) // append grows large slices by a quarter only
		}
		if m.Weight < 0 || !kpi.Finite(m.Weight) {
			m.Weight = 0
		}
		block.Append(m.Time, m.Value, m.Weight)
		return nil
	})
	if count > batchOverflow && mayOverflow {
		return errOverflow // even if the source did not wrap it
	}
	return err
}

func makeRoom(block *kpi.Block, more int) {
	block.Times, block.Values = slices.Grow(block.Times, more), slices.Grow(block.Values, more)
}

// result returns an entity's measurements in ascending time. Those that share
// a time keep the source's order.
func (q *query) result(entity string) kpi.Block {
	block := q.blocks[entity]
	if slices.IsSorted(block.Times) {
		return *block
	}
	order := make([]int32, block.Len())
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(block.Times[a], block.Times[b]), cmp.Compare(a, b))
	})
	var sorted kpi.Block
	makeRoom(&sorted, len(order))
	for _, i := range order {
		sorted.Append(block.Times[i], block.Values[i], block.Weight(int(i)))
	}
	*block = sorted
	return sorted
}
