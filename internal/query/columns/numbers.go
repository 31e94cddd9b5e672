package columns

import (
	"math"
	"slices"
)

// DecimalScale is the inverse of the smallest step of a decimal.
const DecimalScale = 10_000

// Numbers is a column of values, in which NaN means none. Money and counts are
// held as decimals, which take half the memory or less and add up exactly.
type Numbers struct {
	Gaps    bool    // some rows may have no value
	Largest float64 // no value is further from 0

	// A decimal is (Base + Steps × Step) / DecimalScale. No steps mean no value.
	Steps      Packed
	Base, Step int64

	floats []float64 // in place of decimals
}

// packNumbers uses scratch, which is as long as values.
func packNumbers(values []float64, scratch []uint32) Numbers {
	const largestDecimal = 1 << 50 / DecimalScale // so that each is exact as a float64
	var n Numbers
	least, most, scale := math.Inf(1), math.Inf(-1), 1.0
	for _, value := range values {
		if math.IsNaN(value) {
			n.Gaps = true
			continue
		}
		least, most = min(least, value), max(most, value)
		for scale <= DecimalScale && math.RoundToEven(value*scale)/scale != value {
			scale *= 10
		}
	}
	if least > most {
		return Numbers{Gaps: true, Step: 1}
	}
	n.Largest = max(-least, most)
	if scale > DecimalScale || n.Largest > largestDecimal || (most-least)*scale >= math.MaxUint32-1 {
		n.floats = slices.Clone(values)
		return n
	}
	base := math.RoundToEven(least*scale) - 1
	for i, value := range values {
		scratch[i] = 0
		if !math.IsNaN(value) {
			scratch[i] = uint32(math.RoundToEven(value*scale) - base)
		}
	}
	n.Steps, n.Step = pack(scratch), int64(DecimalScale/scale)
	n.Base = int64(base) * n.Step
	return n
}

// ones is a column of nothing but 1.
func ones() Numbers { return Numbers{Largest: 1, Steps: Packed{Max: 1}, Step: DecimalScale} }

// IsDecimal reports whether Steps, Base and Step give the values.
func (n *Numbers) IsDecimal() bool { return n.floats == nil }

// IsAllOnes reports whether every row has the value 1.
func (n *Numbers) IsAllOnes() bool { return n.IsDecimal() && n.Steps.IsConstant() && n.At(0) == 1 }

// At returns the value of a row.
func (n *Numbers) At(row int) float64 {
	if n.floats != nil {
		return n.floats[row]
	}
	return n.decimal(n.Steps.At(row))
}

func (n *Numbers) decimal(steps uint32) float64 {
	if steps == 0 {
		return math.NaN()
	}
	return float64(n.Base+int64(steps)*n.Step) / DecimalScale
}

// Unpack is like [Packed.Unpack]. scratch is as long as buffer.
func (n *Numbers) Unpack(from int, buffer []float64, scratch []uint32) []float64 {
	if n.floats != nil {
		return n.floats[from : from+len(buffer)]
	}
	for i, steps := range n.Steps.Unpack(from, scratch) {
		buffer[i] = n.decimal(steps)
	}
	return buffer
}

func (n Numbers) bytes() int64 { return n.Steps.bytes() + 8*int64(len(n.floats)) }

func (n Numbers) part(rows span) Numbers {
	n.Steps, n.floats = n.Steps.part(rows), cut(n.floats, rows)
	return n
}
