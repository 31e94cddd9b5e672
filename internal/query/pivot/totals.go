package pivot

import (
	"math"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/exact"
)

// totals works out sums and means. Each chunk is added in the quickest way that
// is exact for it, and the three are joined at the end of the bucket.
type totals struct {
	metric int
	mean   bool

	decimals []decimalTotal
	reach    float64 // no sum of decimals is further from 0
	floats   []floatTotal
	others   []otherTotal // weighted values, huge values and summaries

	buffers, weights buffers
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
		addDecimals(t.decimals, slots, values.Steps.Unpack(rows.from, t.buffers.numbers[:rows.length]), values.Base, values.Step)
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

func (t *totals) flush() []Cell {
	cells := make([]Cell, max(len(t.decimals), len(t.floats), len(t.others)))
	if t.floats == nil && t.others == nil {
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
	}
}

func sumOrMean(total *exact.Total, mean bool) float64 {
	if mean {
		return total.Mean()
	}
	return total.Value()
}
