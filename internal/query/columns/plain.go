package columns

import (
	"slices"

	"kpiserver/kpi"
)

// plainRows is rows on their way into a slice, in any order. Its memory is used again for the next.
type plainRows struct {
	times   []kpi.Time
	codes   [][]uint32 // by column; nil for one that is not wanted
	values  [][]float64
	weights []float64 // nil while all are 1

	// Memory for one column at a time.
	sortedTimes  []kpi.Time
	sortedValues []float64
	numbers      []uint32
}

func newPlainRows(wanted []bool, values int) plainRows {
	p := plainRows{codes: make([][]uint32, len(wanted)), values: make([][]float64, values)}
	for column := range wanted {
		if wanted[column] {
			p.codes[column] = []uint32{}
		}
	}
	return p
}

func (p *plainRows) bytes() int64 {
	return int64(cap(p.times)) * int64(8+4*len(p.codes)+8*len(p.values)+8)
}

// addWeight comes before the row's time is added.
func (p *plainRows) addWeight(weight float64) {
	if p.weights == nil {
		p.weights = slices.Repeat([]float64{1}, len(p.times))
	}
	p.weights = append(p.weights, weight)
}

// addSlice appends rows that were packed from the same columns.
func (p *plainRows) addSlice(s *Slice) {
	if s.length == 0 {
		return
	}
	p.numbers = resized(p.numbers, s.length)
	p.sortedValues = resized(p.sortedValues, s.length)
	if p.weights != nil || !s.Weights.IsAllOnes() {
		for _, weight := range s.Weights.Unpack(0, p.sortedValues, p.numbers) {
			p.addWeight(weight)
		}
	}
	for row := range s.length {
		p.times = append(p.times, s.times.at(row))
	}
	for column, codes := range p.codes {
		if codes != nil {
			p.codes[column] = append(codes, s.Labels[column].Unpack(0, p.numbers)...)
		}
	}
	for i, values := range p.values {
		p.values[i] = append(values, s.Values[i].Unpack(0, p.sortedValues, p.numbers)...)
	}
}

// pack returns the rows in ascending time, and empties p. It needs a row.
func (p *plainRows) pack() *Slice {
	s := &Slice{Labels: make([]Packed, len(p.codes)), Values: make([]Numbers, len(p.values)), Weights: ones(), length: len(p.times)}
	order := timeOrder(p.times)
	p.numbers = resized(p.numbers, s.length)
	s.times = packTimes(inOrder(p.times, order, &p.sortedTimes), p.numbers)
	p.times = p.times[:0]
	for column, codes := range p.codes {
		if codes != nil {
			s.Labels[column] = pack(inOrder(codes, order, &p.numbers))
			p.codes[column] = codes[:0]
		}
	}
	for i, values := range p.values {
		s.Values[i] = packNumbers(inOrder(values, order, &p.sortedValues), p.numbers)
		p.values[i] = values[:0]
	}
	if p.weights != nil {
		s.Weights = packNumbers(inOrder(p.weights, order, &p.sortedValues), p.numbers)
		p.weights = nil
	}
	return s
}

// inOrder returns a column as it is if order is nil, and else rearranged in spare memory.
func inOrder[T uint32 | float64 | kpi.Time](column []T, order []uint32, spare *[]T) []T {
	if order == nil {
		return column
	}
	sorted := resized(*spare, len(order))
	for i, row := range order {
		sorted[i] = column[row]
	}
	*spare = sorted
	return sorted
}

// resized returns a list of a length, in old's memory if that is enough.
func resized[T any](old []T, length int) []T { return slices.Grow(old[:0], length)[:length] }
