package columns

import (
	"bytes"
	"math"
	"slices"
	"unicode/utf8"

	"kpiserver/kpi"
)

// rowsPerSlice is small enough to copy a slice at little cost, and for its numbers to be alike.
const rowsPerSlice = 1 << 16

// Builder collects the rows of one reading, in any order. Nothing else sees them
// until Finish, so a reading that fails leaves no trace.
type Builder struct {
	times   []kpi.Time
	labels  []labelColumn
	values  [][]float64
	weights []float64 // nil while all are 1
}

// labelColumn has codes of its own, so that adding a row takes no lock.
type labelColumn struct {
	keys  *keySet // nil if the column is not wanted
	names []name
	codes []uint32
	fixed bool // every row has the last of keys
}

// NewBuilder takes rows with so many values, and has room for so many. A column
// of labels that is not wanted is [None] throughout.
func NewBuilder(wanted []bool, values, rows int) *Builder {
	b := &Builder{times: make([]kpi.Time, 0, rows), labels: make([]labelColumn, len(wanted)), values: make([][]float64, values)}
	for i := range b.labels {
		if wanted[i] {
			b.labels[i] = labelColumn{keys: newKeySet(), codes: make([]uint32, 0, rows)}
		}
	}
	for i := range b.values {
		b.values[i] = make([]float64, 0, rows)
	}
	return b
}

// Fix gives every row one key in a column that is not wanted otherwise.
func (b *Builder) Fix(column int, key string) {
	b.labels[column] = labelColumn{keys: newKeySet(), fixed: true}
	b.labels[column].keys.add([]byte(key))
}

// Times returns those of the rows so far. It is read-only.
func (b *Builder) Times() []kpi.Time { return b.times }

// Add starts a row. Label must follow, once for each wanted column.
func (b *Builder) Add(t kpi.Time, values []float64, weight float64) {
	if weight != 1 && b.weights == nil {
		b.weights = make([]float64, len(b.times), max(cap(b.times), 1))
		Fill(b.weights, 1)
	}
	if b.weights != nil {
		b.weights = append(b.weights, UsableWeight(weight))
	}
	b.times = append(b.times, t)
	for i, value := range values {
		if math.IsInf(value, 0) {
			value = math.NaN()
		}
		b.values[i] = append(b.values[i], value)
	}
}

// UsableWeight is 0 for a weight that is negative or not finite.
func UsableWeight(weight float64) float64 {
	if weight < 0 || !kpi.Finite(weight) {
		return 0
	}
	return weight
}

// Label gives the latest row its group in a column. The name may be empty.
func (b *Builder) Label(column int, key, groupName []byte) {
	c := &b.labels[column]
	code := uint32(0)
	if !isBlank(key) {
		code = c.keys.add(key)
	}
	c.codes = append(c.codes, code)
	if len(groupName) == 0 || code == 0 {
		return
	}
	for len(c.names) <= int(code) {
		c.names = append(c.names, name{})
	}
	c.names[code] = c.names[code].newer(groupName, b.times[len(b.times)-1])
}

func isBlank(key []byte) bool {
	return len(key) == 0 || (key[0] <= ' ' || key[0] >= utf8.RuneSelf) && len(bytes.TrimSpace(key)) == 0
}

// Finish takes the rows for all of a range. It returns them as slices in ascending time, with
// the codes of the dictionaries. Rows of one time keep their order, and are in one slice.
func (b *Builder) Finish(within kpi.Range, dictionaries []*Dictionary, summarized bool) []*Slice {
	codes := make([][]uint32, len(b.labels))
	for i, column := range b.labels {
		if column.keys != nil {
			codes[i] = dictionaries[i].merge(column.keys, column.names, within)
		}
	}
	var all []*Slice
	var scratch scratch
	for order := timeOrder(b.times); len(order) > 0; {
		end := min(rowsPerSlice, len(order))
		for end < len(order) && b.times[order[end]] == b.times[order[end-1]] {
			end++
		}
		slice := b.slice(order[:end], codes, &scratch)
		slice.Summarized = summarized
		all = append(all, slice)
		order = order[end:]
	}
	return all
}

// scratch is memory for one column of a slice before it is packed.
type scratch struct {
	times  []kpi.Time
	codes  []uint32
	values []float64
}

func (b *Builder) slice(rows []uint32, codes [][]uint32, scratch *scratch) *Slice {
	s := &Slice{Labels: make([]Packed, len(b.labels)), Values: make([]Numbers, len(b.values)), Weights: ones(), length: len(rows)}
	scratch.times = gather(b.times, rows, scratch.times)
	scratch.codes = slices.Grow(scratch.codes[:0], len(rows))[:len(rows)]
	s.times = packTimes(scratch.times, scratch.codes)
	for i, column := range b.labels {
		switch {
		case column.fixed:
			s.Labels[i] = Packed{Max: slices.Max(codes[i])}
		case column.keys != nil:
			scratch.codes = gather(column.codes, rows, scratch.codes)
			lookUp(scratch.codes, codes[i], scratch.codes)
			s.Labels[i] = pack(scratch.codes)
		}
	}
	for i, values := range b.values {
		scratch.values = gather(values, rows, scratch.values)
		s.Values[i] = packNumbers(scratch.values, scratch.codes)
	}
	if b.weights != nil {
		scratch.values = gather(b.weights, rows, scratch.values)
		s.Weights = packNumbers(scratch.values, scratch.codes)
	}
	return s
}

// gather returns some rows of a column, in the memory of into if that has room.
func gather[T uint32 | float64 | kpi.Time](column []T, rows []uint32, into []T) []T {
	into = slices.Grow(into[:0], len(rows))[:len(rows)]
	for i, row := range rows {
		into[i] = column[row]
	}
	return into
}
