// Package pivot rolls rows up by bucket and by their labels, in one pass over
// their columns. It works on a few thousand rows at a time: a router gives each
// row its slot, and an accumulator adds the row's value to that slot.
package pivot

import (
	"context"
	"errors"
	"math"

	"golang.org/x/sync/errgroup"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// Plan says which rows count, which slot each goes to, and what is computed there.
// Slot 0 takes the rows that do not count.
type Plan struct {
	Statistic kpi.Statistic
	Filter    kpi.Filter // summaries have passed it already
	Tests     []Test

	// Axes give a row its slot. With none that is 1, with one its place on that
	// axis, and with two the number that Pairs gives its two places.
	Axes  []Axis
	Pairs *Pairs
	// Regroup, unless it is nil, gives for each of those slots the one to use
	// instead. Slots beyond its end, as of a group that is new to a stream, go to Beyond.
	Regroup []uint32
	Beyond  uint32

	Of       Axis // what kpi.Distinct counts the places of
	OmitNone bool // kpi.Distinct does not count the place of columns.None
	MostHeld int  // the values that a percentile or a distinct count may hold at once
}

// Test keeps the rows whose key in a column it allows.
type Test struct {
	Column int
	Allows func(key string) bool
}

// Axis gives a row places by its key in a column.
type Axis struct {
	Column int
	// Places has those of each key, from 1. A row with several counts in each, and
	// one with none not at all. If it is nil, a row's place is 1 more than its code.
	Places map[string][]uint32
}

// Cell is the result for one slot in one bucket.
type Cell struct {
	Value float64 // NaN if there is none
	Count int64   // the measurements used
}

// Grid has the cells of each bucket, by slot. It leaves out empty ones at the end of a bucket.
type Grid struct {
	buckets [][]Cell
	empty   Cell
	carries bool // a cell without a measurement may have a value
}

// At returns a cell, whether it has any rows or not.
func (g Grid) At(bucket int, slot uint32) Cell {
	if cells := g.buckets[bucket]; int(slot) < len(cells) && g.has(cells[slot]) {
		return cells[slot]
	}
	return g.empty
}

func (g *Grid) has(cell Cell) bool { return cell.Count > 0 || g.carries && !math.IsNaN(cell.Value) }

// Occupied lists the slots that have a measurement or a value in any bucket, in ascending order.
func (g Grid) Occupied() []uint32 { return Occupied(g) }

// Occupied lists those of any of the grids.
func Occupied(grids ...Grid) []uint32 {
	var occupied []bool
	count := 0
	for _, g := range grids {
		for _, cells := range g.buckets {
			occupied = grown(occupied, len(cells))
			for slot := 1; slot < len(cells); slot++ {
				if g.has(cells[slot]) && !occupied[slot] {
					occupied[slot] = true
					count++
				}
			}
		}
	}
	slots := make([]uint32, 0, count)
	for slot, isOccupied := range occupied {
		if isOccupied {
			slots = append(slots, uint32(slot))
		}
	}
	return slots
}

// ErrTooManyHeld says that [Plan.MostHeld] was passed.
var ErrTooManyHeld = errors.New("too many values are held at once")

// Run rolls the rows up. They must all lie in the buckets.
func Run(ctx context.Context, rows columns.Rows, plan Plan, buckets kpi.Buckets) (Grid, error) {
	grid := Grid{buckets: make([][]Cell, buckets.Len()), empty: Cell{Value: plan.Statistic.OfNothing()}}
	parts := divide(rows, plan, buckets)
	passes := make([]*pass, len(parts))
	group, ctx := errgroup.WithContext(ctx)
	for i, part := range parts {
		passes[i] = &pass{plan: plan, router: newRouter(part, plan), accumulator: newAccumulator(part, plan, buckets.Len()), open: -1}
		if i > 0 {
			group.Go(func() error { return passes[i].run(ctx, part, buckets, grid) })
		}
	}
	err := passes[0].run(ctx, parts[0], buckets, grid)
	if err := errors.Join(err, group.Wait()); err != nil {
		return grid, err
	}
	if len(passes) == 2 && buckets.Len() == 1 && passes[0].absorb(passes[1]) {
		passes = passes[:1]
	}
	for _, p := range passes {
		p.close(grid)
	}
	return grid, nil
}

// divide cuts many rows in two, so that two cores share the work. It cuts between
// buckets, so that no result depends on that, or else in the one bucket of a sum or a mean.
func divide(rows columns.Rows, plan Plan, buckets kpi.Buckets) []columns.Rows {
	const fewRows = 1 << 17
	function := plan.Statistic.Function
	before := rows.Len() / 2
	if 2*before < fewRows || plan.Pairs != nil || buckets.Len() < 2 && function != kpi.Sum && function != kpi.Mean {
		return []columns.Rows{rows}
	}
	var cut kpi.Time
	for _, slice := range rows.Held {
		if before < slice.Len() {
			cut = slice.Time(before)
			break
		}
		before -= slice.Len()
	}
	if buckets.Len() > 1 {
		cut = nearerEnd(buckets.At(buckets.Index(cut)), cut)
	}
	return []columns.Rows{rows.Within(kpi.Range{From: math.MinInt64, To: cut}), rows.Within(kpi.Range{From: cut, To: math.MaxInt64})}
}

func nearerEnd(r kpi.Range, t kpi.Time) kpi.Time {
	if r.To-t < t-r.From {
		return r.To
	}
	return r.From
}

// pass is one core's way through its rows.
type pass struct {
	plan        Plan
	router      *router
	accumulator accumulator
	open        int // the bucket that the accumulator holds, or -1
}

// run fills in the buckets that the rows lie in, but for the last, which stays open.
func (p *pass) run(ctx context.Context, rows columns.Rows, buckets kpi.Buckets, grid Grid) error {
	for slice, err := range rows.All() {
		if err != nil {
			return err
		}
		for from := 0; from < slice.Len(); {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			bucket := buckets.Index(slice.Time(from))
			if bucket != p.open {
				p.close(grid)
			}
			p.open = bucket
			to := slice.Search(buckets.At(bucket).To)
			if err := p.add(slice, from, to); err != nil {
				return err
			}
			from = to
		}
	}
	return nil
}

// absorb takes over the totals of another pass through the same bucket. It gives false for any other accumulator.
func (p *pass) absorb(other *pass) bool {
	own, ownAreTotals := p.accumulator.(*totals)
	theirs, theirsAreTotals := other.accumulator.(*totals)
	if !ownAreTotals || !theirsAreTotals {
		return false
	}
	own.absorb(theirs)
	p.open = max(p.open, other.open)
	return true
}

func (p *pass) add(slice *columns.Slice, from, to int) error {
	for ; from < to; from += chunkRows {
		rows := chunk{slice: slice, from: from, length: min(chunkRows, to-from)}
		layers, err := p.router.route(rows)
		if err != nil {
			return err
		}
		for _, slots := range layers {
			p.accumulator.add(rows, slots, p.router.slots())
		}
		if p.accumulator.held() > p.plan.MostHeld {
			return ErrTooManyHeld
		}
	}
	return nil
}

// close puts the cells of the open bucket, if there is one, into the grid.
func (p *pass) close(grid Grid) {
	if p.open < 0 {
		return
	}
	cells := p.accumulator.flush()
	for i := range cells {
		if math.IsInf(cells[i].Value, 0) {
			cells[i].Value = math.NaN()
		}
	}
	grid.buckets[p.open] = cells
}

// grown lengthens a list with zeros if it is too short.
func grown[T any](list []T, length int) []T {
	if len(list) >= length {
		return list
	}
	return append(list, make([]T, length-len(list))...)
}
