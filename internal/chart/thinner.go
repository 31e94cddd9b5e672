package chart

import (
	"cmp"
	"math"
	"slices"

	"kpiserver/kpi"
)

// mostSamples bounds the dots of one pixel column beside its extremes.
const mostSamples = 16

// Thinner reduces the measurements of one series to the first, lowest, highest
// and last of each pixel column, which draw the same line as all of them. For
// [Points] it also keeps an even sample, to show where values crowd. Its memory
// depends on the picture's width alone.
type Thinner struct {
	span    kpi.Range
	width   kpi.Time // of a column
	log     bool
	sampled bool
	points  []Point
	added   int

	// The open column.
	end                                 kpi.Time
	count, stride                       int
	first, low, lowPositive, high, last reading
	samples                             []reading
}

// reading is a measurement with its place in a column, since times may repeat.
type reading struct {
	place int
	time  kpi.Time
	value float64
}

// NewThinner needs the spec's style, size, range and Log.
func NewThinner(spec Spec) *Thinner {
	return &Thinner{span: spec.Range, width: spec.column(), log: spec.Log, sampled: spec.Style == Points}
}

// Add takes the next block in time. What lies outside the range is left out.
func (t *Thinner) Add(block kpi.Block) {
	block = block.Within(t.span)
	times, values := block.Times, block.Values
	t.added += len(times)
	t.reserve(times)
	for n := 0; len(times) > 0; {
		if t.count == 0 || times[0] >= t.end {
			t.closeColumn()
			t.end = t.span.From + (times[0] - t.span.From).Floor(t.width) + t.width
		}
		n = countBefore(times, t.end, n)
		t.extendColumn(times[:n], values[:n])
		times, values = times[n:], values[n:]
	}
}

// Points returns what is kept. Call it after the last Add.
func (t *Thinner) Points() []Point {
	t.closeColumn()
	return t.points
}

// Dropped reports whether [Thinner.Points] lacks any measurement.
func (t *Thinner) Dropped() bool { return len(t.Points()) < t.added }

// reserve makes room for the rest of the range at the density of times, so
// that the points are seldom copied.
func (t *Thinner) reserve(times []kpi.Time) {
	if len(times) == 0 {
		return
	}
	const perColumn = 4
	columns := int((times[len(times)-1]-times[0])/t.width) + 2
	need := min(len(times), columns*perColumn)
	if cap(t.points)-len(t.points) >= need {
		return
	}
	remaining := int((t.span.To-times[0])/t.width) + 2
	t.points = slices.Grow(t.points, max(need, need*remaining/max(columns-1, 1)))
}

// countBefore first tries about as many as expected, which is right for a steady
// cadence and spares a search through memory that is not in the cache.
func countBefore(times []kpi.Time, end kpi.Time, expected int) int {
	for n := max(expected-1, 1); n <= expected+1 && n < len(times) && times[n-1] < end; n++ {
		if times[n] >= end {
			return n
		}
	}
	n, _ := slices.BinarySearch(times, end)
	return n
}

func (t *Thinner) extendColumn(times []kpi.Time, values []float64) {
	at := func(i int) reading { return reading{t.count + i, times[i], values[i]} }
	if t.count == 0 {
		t.first, t.low, t.high, t.lowPositive = at(0), at(0), at(0), reading{value: math.Inf(1)}
		t.samples, t.stride = t.samples[:0], 1
	}
	low, high := extremes(values)
	if values[low] < t.low.value {
		t.low = at(low)
	}
	if values[high] > t.high.value {
		t.high = at(high)
	}
	t.last = at(len(values) - 1)
	for i := 0; t.log && i < len(values); i++ {
		if values[i] > 0 && values[i] < t.lowPositive.value {
			t.lowPositive = at(i)
		}
	}
	for t.sampled && len(t.samples)*t.stride < t.count+len(values) {
		t.sample(at(len(t.samples)*t.stride - t.count))
	}
	t.count += len(values)
}

// extremes returns the indexes of the lowest and the highest value. It finds
// their chunks first, as that needs no branch that noisy data would mislead.
func extremes(values []float64) (low, high int) {
	const chunk = 32
	lowest, highest := int64(math.MaxInt64), int64(math.MinInt64)
	for at := 0; at < len(values); at += chunk {
		least, most := ordinalBounds(values[at:min(at+chunk, len(values))])
		if least < lowest {
			low, lowest = at, least
		}
		if most > highest {
			high, highest = at, most
		}
	}
	for ordinal(values[low]) != lowest {
		low++
	}
	for ordinal(values[high]) != highest {
		high++
	}
	return low, high
}

func ordinalBounds(values []float64) (least, most int64) {
	least = ordinal(values[0])
	most = least
	for ; len(values) >= 4; values = values[4:] {
		a, b, c, d := ordinal(values[0]), ordinal(values[1]), ordinal(values[2]), ordinal(values[3])
		least, most = min(least, min(min(a, b), min(c, d))), max(most, max(max(a, b), max(c, d)))
	}
	for _, value := range values {
		least, most = min(least, ordinal(value)), max(most, ordinal(value))
	}
	return least, most
}

// ordinal sorts as value does.
func ordinal(value float64) int64 {
	bits := int64(math.Float64bits(value))
	return bits ^ int64(uint64(bits>>63)>>1)
}

func (t *Thinner) sample(r reading) {
	if t.samples = append(t.samples, r); len(t.samples) < mostSamples {
		return
	}
	for i := range mostSamples / 2 {
		t.samples[i] = t.samples[2*i]
	}
	t.samples, t.stride = t.samples[:mostSamples/2], 2*t.stride
}

func (t *Thinner) closeColumn() {
	if t.count == 0 {
		return
	}
	kept := append(make([]reading, 0, 4), t.first, t.low, t.high, t.last)
	if t.high.place < t.low.place {
		kept[1], kept[2] = t.high, t.low
	}
	if t.sampled || t.log {
		t.samples = append(t.samples, kept...)
		if kpi.Finite(t.lowPositive.value) {
			t.samples = append(t.samples, t.lowPositive)
		}
		slices.SortFunc(t.samples, func(a, b reading) int { return cmp.Compare(a.place, b.place) })
		t.keep(t.samples)
	} else {
		t.keep(kept)
	}
	t.count = 0
}

func (t *Thinner) keep(readings []reading) {
	for i, r := range readings {
		if i == 0 || r.place != readings[i-1].place {
			t.points = append(t.points, Point{Time: r.time, Value: r.value})
		}
	}
}
