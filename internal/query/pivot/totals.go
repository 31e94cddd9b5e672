package pivot

import (
	"math"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/exact"
)

// totals works out sums and means. Each chunk is added in the quickest way that
// is exact for it, and the three are joined at the end of the bucket.
type totals struct {
	metric      int
	mean        bool
	givesWeight bool // in place of the mean

	decimals []decimalTotal
	reach    float64 // no sum of decimals is further from 0
	floats   []floatTotal
	others   []otherTotal // weighted values, huge values and summaries

	buffers, weights buffers
	tallies          [lanes][fewSlots]uint64 // all zero between chunks
}

type decimalTotal struct {
	count, sum int64 // the sum is scaled by columns.DecimalScale
}

type floatTotal struct {
	count int64
	sum   exact.Sum
}

type otherTotal struct {
	count int64
	total exact.Total
}

func (*totals) held() int { return 0 }

func (t *totals) add(rows chunk, slots []uint32, slotCount int) {
	const hugeValue = 1e280 // a sum of smaller ones cannot overflow
	if rows.slice.Summarized {
		t.addSummaries(rows, slots, slotCount)
		return
	}
	values := &rows.slice.Values[t.metric]
	reach := t.reach + values.Largest*columns.DecimalScale*float64(rows.length)
	switch {
	case values.Largest > hugeValue || t.mean && !rows.slice.Weights.IsAllOnes():
		t.addOthers(rows, slots, slotCount)
	case values.IsDecimal() && reach < math.MaxInt64/2:
		t.reach = reach
		t.decimals = grown(t.decimals, slotCount)
		steps := values.Steps.Unpack(rows.from, t.buffers.numbers[:rows.length])
		if slotCount <= fewSlots && rows.length >= lanes*lanes*slotCount {
			t.addToFew(slots, steps, values.Base, values.Step)
		} else {
			addDecimals(t.decimals, slots, steps, values.Base, values.Step)
		}
	default:
		t.floats = grown(t.floats, slotCount)
		addFloats(t.floats, slots, t.buffers.unpack(values, rows))
	}
}

func addDecimals(totals []decimalTotal, slots, steps []uint32, base, step int64) {
	steps = steps[:len(slots)]
	for i, slot := range slots {
		total := &totals[slot]
		total.count++
		total.sum += base + int64(steps[i])*step
	}
}

// The shape of [totals.tallies].
const fewSlots, lanes = 64, 4

// addToFew is a quicker addDecimals. A count and a sum share a word, and neighbouring
// rows go to different lanes, so that one addition need not wait for the one before.
func (t *totals) addToFew(slots, steps []uint32, base, step int64) {
	const countShift = 48 // above the sum of a chunk's steps
	const one = 1 << countShift
	tallies, steps := &t.tallies, steps[:len(slots)]
	whole := len(slots) / lanes * lanes
	for i := 0; i < whole; i += lanes {
		slots, steps := (*[lanes]uint32)(slots[i:]), (*[lanes]uint32)(steps[i:])
		tallies[0][slots[0]%fewSlots] += one + uint64(steps[0])
		tallies[1][slots[1]%fewSlots] += one + uint64(steps[1])
		tallies[2][slots[2]%fewSlots] += one + uint64(steps[2])
		tallies[3][slots[3]%fewSlots] += one + uint64(steps[3])
	}
	addDecimals(t.decimals, slots[whole:], steps[whole:], base, step)
	for slot := range min(len(t.decimals), fewSlots) {
		tally := uint64(0)
		for lane := range tallies {
			tally += tallies[lane][slot]
			tallies[lane][slot] = 0
		}
		count := int64(tally >> countShift)
		t.decimals[slot].count += count
		t.decimals[slot].sum += count*base + int64(tally%one)*step
	}
}

func addFloats(totals []floatTotal, slots []uint32, values []float64) {
	values = values[:len(slots)]
	for i, slot := range slots {
		total := &totals[slot]
		total.count++
		total.sum = total.sum.Plus(values[i])
	}
}

func (t *totals) addOthers(rows chunk, slots []uint32, slotCount int) {
	t.others = grown(t.others, slotCount)
	values := t.buffers.unpack(&rows.slice.Values[t.metric], rows)
	weights := t.weights.unpack(&rows.slice.Weights, rows)
	for i, slot := range slots {
		var weight []float64
		if t.mean {
			weight = weights[i : i+1]
		}
		t.others[slot].count++
		t.others[slot].total.Add(values[i:i+1], weight)
	}
}

func (t *totals) addSummaries(rows chunk, slots []uint32, slotCount int) {
	t.others = grown(t.others, slotCount)
	summaries, column := rows.slice.Values, columns.SummarySum
	if t.mean {
		column = columns.SummaryWeightedSum
	}
	for i, count := range t.buffers.unpack(&summaries[columns.SummaryCount], rows) {
		t.others[slots[i]].count += int64(count)
	}
	weights := t.weights.unpack(&summaries[columns.SummaryWeight], rows)
	for i, sum := range t.buffers.unpack(&summaries[column], rows) {
		t.others[slots[i]].total.AddSum(exact.Of(sum), weights[i])
	}
}

// absorb adds another's open bucket. Each sum of decimals is within half of what 64 bits hold.
func (t *totals) absorb(other *totals) {
	t.decimals = grown(t.decimals, len(other.decimals))
	for slot, total := range other.decimals {
		t.decimals[slot].count += total.count
		t.decimals[slot].sum += total.sum
	}
	t.floats = grown(t.floats, len(other.floats))
	for slot, total := range other.floats {
		t.floats[slot].count += total.count
		t.floats[slot].sum = t.floats[slot].sum.Merge(total.sum)
	}
	t.others = grown(t.others, len(other.others))
	for slot, total := range other.others {
		t.others[slot].count += total.count
		t.others[slot].total.Merge(total.total)
	}
}

func (t *totals) flush() []Cell {
	cells := make([]Cell, max(len(t.decimals), len(t.floats), len(t.others)))
	if t.floats == nil && t.others == nil && !t.givesWeight {
		t.flushDecimals(cells)
	} else {
		t.flushAll(cells)
	}
	clear(t.decimals)
	t.reach, t.floats, t.others = 0, nil, nil
	return cells
}

func (t *totals) flushDecimals(cells []Cell) {
	for slot, total := range t.decimals {
		divisor := float64(columns.DecimalScale)
		if t.mean {
			divisor *= float64(total.count)
		}
		cells[slot] = Cell{Value: float64(total.sum) / divisor, Count: total.count}
	}
}

func (t *totals) flushAll(cells []Cell) {
	for slot := range cells {
		var all otherTotal
		if slot < len(t.others) {
			all = t.others[slot]
		}
		if slot < len(t.decimals) {
			part := t.decimals[slot]
			all.count += part.count
			all.total.AddSum(exact.Of(float64(part.sum)/columns.DecimalScale), float64(part.count))
		}
		if slot < len(t.floats) {
			part := t.floats[slot]
			all.count += part.count
			all.total.AddSum(part.sum, float64(part.count))
		}
		cells[slot] = Cell{Value: sumOrMean(&all.total, t.mean), Count: all.count}
		if t.givesWeight {
			cells[slot].Value = all.total.Weight()
		}
	}
}

func sumOrMean(total *exact.Total, mean bool) float64 {
	if mean {
		return total.Mean()
	}
	return total.Value()
}
