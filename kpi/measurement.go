package kpi

import (
	"math"
	"slices"
)

// Measurement is one value of a metric for an entity. Several may share a time.
type Measurement struct {
	Metric string
	Entity string
	Time   Time
	Value  float64
	Weight float64 // its share in a mean, such as a ratio's denominator; usually 1
}

// Block is consecutive measurements of one metric and entity, in columns of
// equal length. Times ascend and may repeat; values are finite. Blocks are
// shared between requests, so a block that was handed to you is read-only.
type Block struct {
	Times   []Time
	Values  []float64
	Weights []float64 // nil means that every weight is 1
}

// Len is the number of measurements.
func (b Block) Len() int { return len(b.Times) }

// Weight returns the weight of measurement i.
func (b Block) Weight(i int) float64 {
	if b.Weights == nil {
		return 1
	}
	return b.Weights[i]
}

// Append adds one measurement, keeping Weights nil for as long as it can.
func (b *Block) Append(t Time, value, weight float64) {
	if weight != 1 && b.Weights == nil {
		b.Weights = make([]float64, len(b.Times), max(cap(b.Times), 1))
		for i := range b.Weights {
			b.Weights[i] = 1
		}
	}
	b.Times = append(b.Times, t)
	b.Values = append(b.Values, value)
	if b.Weights != nil {
		b.Weights = append(b.Weights, weight)
	}
}

// Slice returns measurements i up to j, sharing b's memory.
func (b Block) Slice(i, j int) Block {
	part := Block{Times: b.Times[i:j:j], Values: b.Values[i:j:j]}
	if b.Weights != nil {
		part.Weights = b.Weights[i:j:j]
	}
	return part
}

// Within returns the measurements in r, sharing b's memory.
func (b Block) Within(r Range) Block {
	if b.Len() == 0 || r.Contains(b.Times[0]) && r.Contains(b.Times[b.Len()-1]) {
		return b
	}
	first, _ := slices.BinarySearch(b.Times, r.From)
	end, _ := slices.BinarySearch(b.Times, r.To)
	return b.Slice(first, max(first, end))
}

// Join copies blocks that follow each other in time into one with no spare room.
func Join(blocks ...Block) Block {
	size, weighted := 0, false
	for _, block := range blocks {
		size += block.Len()
		weighted = weighted || block.Weights != nil
	}
	joined := Block{Times: make([]Time, 0, size), Values: make([]float64, 0, size)}
	if weighted {
		joined.Weights = make([]float64, 0, size)
	}
	for _, block := range blocks {
		joined.Times = append(joined.Times, block.Times...)
		joined.Values = append(joined.Values, block.Values...)
		for i := 0; weighted && i < block.Len(); i++ {
			joined.Weights = append(joined.Weights, block.Weight(i))
		}
	}
	return joined
}

// Filter keeps the measurements whose value is strictly beyond its bounds.
// The zero value keeps all.
type Filter struct {
	Above, Below Bound
}

// IsZero reports whether f keeps every measurement.
func (f Filter) IsZero() bool { return !f.Above.Valid && !f.Below.Valid }

// Apply returns what f keeps of block, in new memory unless f is zero.
func (f Filter) Apply(block Block) Block {
	if f.IsZero() {
		return block
	}
	above, below := f.Above.Or(math.Inf(-1)), f.Below.Or(math.Inf(1))
	kept := Block{Times: make([]Time, 0, block.Len()), Values: make([]float64, 0, block.Len())}
	for i, value := range block.Values {
		if value > above && value < below {
			kept.Append(block.Times[i], value, block.Weight(i))
		}
	}
	return kept
}
