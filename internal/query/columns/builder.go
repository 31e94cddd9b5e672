package columns

import (
	"bytes"
	"math"
	"slices"
	"unicode/utf8"

	"kpiserver/kpi"
)

const (
	// rowsPerSlice is small enough to copy a slice at little cost, and for its numbers to be alike.
	rowsPerSlice = 1 << 16
	// manyKeys is about what a processor's cache holds. Among more, keys are looked up keysAtOnce.
	manyKeys, keysAtOnce = 1 << 12, 256
)

// Builder collects the rows of one reading, in any order, and packs them as they
// come. Nothing else sees them until Finish, so a reading that fails leaves no trace.
type Builder struct {
	labels []labelColumn
	open   plainRows // the latest, which are not packed yet
	packed []*Slice  // in the order in which they came, so they may overlap in time

	packedRows  int
	packedBytes int64
}

// labelColumn has codes of its own, so that adding a row takes no lock.
type labelColumn struct {
	keys    *KeySet  // nil if the column is not wanted
	waiting KeyQueue // those of the latest rows, which have no code yet
	names   []name
	numbers numbering
	fixed   bool // every row has the last of keys
}

// NewBuilder takes rows with so many values. A column of labels that is not wanted
// is [None] throughout.
func NewBuilder(wanted []bool, values int) *Builder {
	b := &Builder{labels: make([]labelColumn, len(wanted)), open: newPlainRows(wanted, values)}
	for i := range b.labels {
		if wanted[i] {
			b.labels[i].keys = NewKeySet()
		}
	}
	return b
}

// Fix gives every row one key in a column that is not wanted otherwise.
func (b *Builder) Fix(column int, key string) {
	b.labels[column] = labelColumn{keys: NewKeySet(), fixed: true}
	b.labels[column].keys.AddString(key)
}

// Len is the number of rows so far.
func (b *Builder) Len() int { return b.packedRows + len(b.open.times) }

// Bytes is the memory that the rows so far take.
func (b *Builder) Bytes() int64 {
	total := b.packedBytes + b.open.bytes()
	for i := range b.labels {
		if column := &b.labels[i]; column.keys != nil {
			total += column.keys.bytes() + int64(cap(column.names))*bytesPerName + 4*int64(cap(column.numbers.codes))
		}
	}
	return total
}

// Add starts a row. Label or LabelByNumber must follow, once for each wanted column.
func (b *Builder) Add(t kpi.Time, values []float64, weight float64) {
	open := &b.open
	// Rows of one time stay together, so that sorted rows give slices that do not overlap.
	if rows := len(open.times); rows >= rowsPerSlice && t != open.times[rows-1] {
		b.pack()
	}
	if weight != 1 || open.weights != nil {
		open.addWeight(UsableWeight(weight))
	}
	open.times = append(open.times, t)
	for i, value := range values {
		if math.IsInf(value, 0) {
			value = math.NaN()
		}
		open.values[i] = append(open.values[i], value+0) // which makes 0 of -0, as most databases do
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
	if c.keys.len() >= manyKeys && len(groupName) == 0 && !isBlank(key) {
		c.waiting.Push(key)
		if c.waiting.Len() == keysAtOnce {
			b.lookUpWaiting(column)
		}
		return
	}
	code := c.code(key)
	b.addCode(column, code)
	if len(groupName) == 0 || code == 0 {
		return
	}
	for len(c.names) <= int(code) {
		c.names = append(c.names, name{})
	}
	c.names[code] = c.names[code].newer(groupName, b.open.times[len(b.open.times)-1])
}

func (c *labelColumn) code(key []byte) uint32 {
	if isBlank(key) {
		return 0
	}
	return c.keys.Add(key)
}

func (b *Builder) addCode(column int, code uint32) {
	if b.labels[column].waiting.Len() > 0 {
		b.lookUpWaiting(column)
	}
	b.open.codes[column] = append(b.open.codes[column], code)
}

func (b *Builder) lookUpWaiting(column int) {
	c := &b.labels[column]
	b.open.codes[column] = c.keys.AddAll(b.open.codes[column], &c.waiting)
}

func isBlank(key []byte) bool {
	return len(key) == 0 || (key[0] <= ' ' || key[0] >= utf8.RuneSelf) && len(bytes.TrimSpace(key)) == 0
}

// pack makes a slice of the open rows.
func (b *Builder) pack() {
	if len(b.open.times) == 0 {
		return
	}
	for column := range b.labels {
		if b.labels[column].waiting.Len() > 0 {
			b.lookUpWaiting(column)
		}
		b.labels[column].numbers.resolve(b.open.codes[column])
	}
	slice := b.open.pack()
	b.packed = append(b.packed, slice)
	b.packedRows += slice.Len()
	b.packedBytes += slice.Bytes()
}

// SampleTimes returns an even sample of those of the rows so far, in ascending
// order and with both ends. It must not be called between Add and Label.
func (b *Builder) SampleTimes() []kpi.Time {
	b.pack()
	return sampleTimes(b.packed)
}

// Finish takes the rows for all of a range. It returns them as slices in ascending time, with
// the codes of the dictionaries. Rows of one time keep their order, and are in one slice.
func (b *Builder) Finish(within kpi.Range, dictionaries []*Dictionary, summarized bool) []*Slice {
	b.pack()
	all := disjoint(b.packed, &b.open)
	b.packed = nil
	for column := range b.labels {
		if c := &b.labels[column]; c.keys != nil {
			recode(all, column, dictionaries[column].merge(c.keys, c.names, within), c.fixed)
		}
	}
	for _, slice := range all {
		slice.Summarized = summarized
	}
	return all
}

// recode puts the codes of a dictionary in the place of a builder's own.
func recode(all []*Slice, column int, codes []uint32, fixed bool) {
	last := uint32(len(codes) - 1)
	unchanged := codes[last] == last && slices.IsSorted(codes)
	var scratch []uint32
	for _, slice := range all {
		labels := &slice.Labels[column]
		switch {
		case fixed:
			*labels = Packed{Max: codes[last]}
		case !unchanged:
			scratch = resized(scratch, slice.Len())
			labels.Map(0, codes, scratch)
			*labels = pack(scratch)
		}
	}
}
