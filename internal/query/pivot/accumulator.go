package pivot

import (
	"math"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/exact"
	"kpiserver/kpi"
)

// accumulator works out one function for each slot of one bucket at a time.
type accumulator interface {
	// add takes a chunk's rows, whose slots are all below slotCount.
	add(rows chunk, slots []uint32, slotCount int)
	// flush returns the cells by slot, in new memory, and starts the next bucket.
	flush() []Cell
	// held is the number of values that it keeps in memory.
	held() int
}

func newAccumulator(rows columns.Rows, plan Plan, buckets int) accumulator {
	cells := cells{metric: rows.Metric}
	switch function := plan.Statistic.Function; function {
	case kpi.Sum, kpi.Mean:
		return &totals{metric: rows.Metric, mean: function == kpi.Mean, givesWeight: plan.Statistic.GivesWeight}
	case kpi.Min, kpi.Max:
		return &extremes{cells: cells, highest: function == kpi.Max}
	case kpi.Percentile:
		return &percentiles{cells: cells, percent: plan.Statistic.Percent}
	case kpi.Compliance:
		return &compliance{cells: cells, target: plan.Statistic.Target}
	case kpi.MeanOfLast, kpi.SumOfLast:
		return newLasts(cells, rows, function == kpi.MeanOfLast)
	case kpi.Distinct:
		return newDistincts(cells, rows, plan, buckets)
	default:
		return &counts{cells: cells}
	}
}

// cells is what most accumulators share: the cells of the open bucket.
type cells struct {
	metric  int
	open    []Cell
	buffers buffers
}

// count adds the rows to their cells' counts.
func (c *cells) count(rows chunk, slots []uint32, slotCount int) {
	c.open = grown(c.open, slotCount)
	open := c.open
	if !rows.slice.Summarized {
		for _, slot := range slots {
			open[slot].Count++
		}
		return
	}
	for i, count := range c.buffers.unpack(&rows.slice.Values[columns.SummaryCount], rows) {
		open[slots[i]].Count += int64(count)
	}
}

// values returns those of the metric, or, of summaries, those in another column.
func (c *cells) values(rows chunk, ofSummaries int) []float64 {
	column := c.metric
	if rows.slice.Summarized {
		column = ofSummaries
	}
	return c.buffers.unpack(&rows.slice.Values[column], rows)
}

func (c *cells) take() []Cell {
	taken := c.open
	c.open = nil
	return taken
}

func (*cells) held() int { return 0 }

type counts struct{ cells }

func (c *counts) add(rows chunk, slots []uint32, slotCount int) { c.count(rows, slots, slotCount) }

func (c *counts) flush() []Cell {
	for i := range c.open {
		c.open[i].Value = float64(c.open[i].Count)
	}
	return c.take()
}

type extremes struct {
	cells
	highest bool
}

func (e *extremes) add(rows chunk, slots []uint32, slotCount int) {
	start, column := math.Inf(1), columns.SummaryMin
	if e.highest {
		start, column = math.Inf(-1), columns.SummaryMax
	}
	started := len(e.open)
	e.count(rows, slots, slotCount)
	open := e.open
	for i := started; i < len(open); i++ {
		open[i].Value = start
	}
	for i, value := range e.values(rows, column) {
		cell := &open[slots[i]]
		if e.highest && value > cell.Value || !e.highest && value < cell.Value {
			cell.Value = value
		}
	}
}

func (e *extremes) flush() []Cell { return e.take() }

// compliance keeps in each cell's value how many met the target.
type compliance struct {
	cells
	target kpi.Target
}

func (c *compliance) add(rows chunk, slots []uint32, slotCount int) {
	c.count(rows, slots, slotCount)
	low, high := c.target.Min.Or(math.Inf(-1)), c.target.Max.Or(math.Inf(1))
	for i, value := range c.values(rows, columns.SummaryMet) {
		if rows.slice.Summarized {
			c.open[slots[i]].Value += value
		} else if value >= low && value <= high {
			c.open[slots[i]].Value++
		}
	}
}

func (c *compliance) flush() []Cell {
	for i, cell := range c.open {
		c.open[i].Value = 100 * cell.Value / float64(cell.Count)
	}
	return c.take()
}

// percentiles takes no summaries.
type percentiles struct {
	cells
	percent float64
	bySlot  [][]float64
	total   int
}

func (p *percentiles) add(rows chunk, slots []uint32, slotCount int) {
	p.count(rows, slots, slotCount)
	p.bySlot = grown(p.bySlot, slotCount)
	for i, value := range p.buffers.unpack(&rows.slice.Values[p.metric], rows) {
		if slot := slots[i]; slot != 0 {
			p.bySlot[slot] = append(p.bySlot[slot], value)
			p.total++
		}
	}
}

func (p *percentiles) held() int { return p.total }

func (p *percentiles) flush() []Cell {
	for slot, values := range p.bySlot {
		if len(values) > 0 {
			p.open[slot].Value = exact.Percentile(values, p.percent)
		}
	}
	clear(p.bySlot)
	p.total = 0
	return p.take()
}
