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

// collector turns one call for measurements into a block for each entity.
type collector struct {
	Selection
	included    map[string]bool
	mayOverflow bool
}

func newCollector(metric string, mayOverflow bool) *collector {
	return &collector{Selection: Selection{Metric: metric}, included: map[string]bool{}, mayOverflow: mayOverflow}
}

func (c *collector) include(entity string, r kpi.Range) {
	if !c.included[entity] {
		c.included[entity] = true
		c.Entities = append(c.Entities, entity)
	}
	c.Range = c.Range.Hull(r)
}

// collect returns each included entity's measurements, in ascending time.
func (c *collector) collect(ctx context.Context, source Source) (map[string]*kpi.Block, error) {
	blocks := make(map[string]*kpi.Block, len(c.Entities))
	for _, entity := range c.Entities {
		blocks[entity] = new(kpi.Block)
	}
	entity, count := c.Entities[0], 0
	block := blocks[entity] // nil for an entity that was not asked for
	err := source.Measurements(ctx, c.Selection, func(m kpi.Measurement) error {
		if m.Entity != entity {
			previous := block
			entity, block = m.Entity, blocks[m.Entity]
			if block != nil && previous != nil && block.Len() == 0 {
				makeRoom(block, previous.Len()) // series tend to be alike
			}
		}
		count++
		if count > batchOverflow && c.mayOverflow {
			return errOverflow
		}
		if block != nil && kpi.Finite(m.Value) && c.Range.Contains(m.Time) {
			appendMeasurement(block, m.Time, m.Value, m.Weight)
		}
		return nil
	})
	if count > batchOverflow && c.mayOverflow {
		return nil, errOverflow // even if the source did not wrap it
	}
	if err != nil {
		return nil, err
	}
	for _, block := range blocks {
		sortByTime(block)
	}
	return blocks, nil
}

func appendMeasurement(block *kpi.Block, t kpi.Time, value, weight float64) {
	if block.Len() == cap(block.Times) {
		makeRoom(block, max(block.Len(), 16)) // append grows large slices by a quarter only
	}
	if weight < 0 || !kpi.Finite(weight) {
		weight = 0
	}
	block.Append(t, value, weight)
}

func makeRoom(block *kpi.Block, more int) {
	block.Times = slices.Grow(block.Times, more)
	block.Values = slices.Grow(block.Values, more)
}

// sortByTime keeps the source's order among measurements that share a time.
func sortByTime(block *kpi.Block) {
	if slices.IsSorted(block.Times) {
		return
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
}
