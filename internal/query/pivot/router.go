package pivot

import (
	"math"

	"kpiserver/internal/query/columns"
)

// chunkRows keeps the working columns in a core's nearest cache.
const chunkRows = 2048

// chunk is consecutive rows of one slice and one bucket.
type chunk struct {
	slice        *columns.Slice
	from, length int
}

// buffers is room to unpack a chunk's columns.
type buffers struct {
	numbers [chunkRows]uint32
	values  [chunkRows]float64
}

// unpack returns the values of a chunk. They are valid until the buffers are used again.
func (b *buffers) unpack(column *columns.Numbers, rows chunk) []float64 {
	return column.Unpack(rows.from, b.values[:rows.length], b.numbers[:rows.length])
}

// lookup gives a number for each code of a column. It grows with the dictionary.
type lookup struct {
	column     int
	dictionary *columns.Dictionary
	numberOf   func(key string) uint32
	table      []uint32
}

// tableFor returns a table that has every code of a slice.
func (l *lookup) tableFor(slice *columns.Slice) []uint32 {
	if int(slice.Labels[l.column].Max) >= len(l.table) {
		groups, known := l.dictionary.Groups(), len(l.table)
		l.table = grown(l.table, groups.Len())
		for code := known; code < len(l.table); code++ {
			l.table[code] = l.numberOf(groups.Key(uint32(code)))
		}
	}
	return l.table
}

// placer finds the places of rows on an axis.
type placer struct {
	column int
	layers []lookup // the first place of each key, the second, and so on; nil if codes give the places
	places int      // one more than the highest so far
}

func newPlacer(rows columns.Rows, axis Axis) *placer {
	p := &placer{column: axis.Column}
	dictionary := rows.Dictionaries[axis.Column]
	if axis.Places == nil {
		p.places = dictionary.Groups().Len() + 1
		return p
	}
	layers := 1
	for _, places := range axis.Places {
		layers = max(layers, len(places))
		for _, place := range places {
			p.places = max(p.places, int(place))
		}
	}
	p.places++
	for layer := range layers {
		placeOf := func(key string) uint32 {
			if places := axis.Places[key]; layer < len(places) {
				return places[layer]
			}
			return 0
		}
		p.layers = append(p.layers, lookup{column: axis.Column, dictionary: dictionary, numberOf: placeOf})
	}
	return p
}

func (p *placer) layerCount() int { return max(len(p.layers), 1) }

func (p *placer) place(rows chunk, layer int, into []uint32) {
	labels := &rows.slice.Labels[p.column]
	if p.layers != nil {
		labels.Map(rows.from, p.layers[layer].tableFor(rows.slice), into)
		return
	}
	p.places = max(p.places, int(labels.Max)+2)
	labels.Successors(rows.from, into)
}

// router gives each row of a chunk its slot. A row whose entity is in several
// groups has several, each in a layer of its own.
type router struct {
	plan   Plan
	metric int
	tests  []lookup // all ones for a key that passes, else 0
	axes   []*placer

	regrouped int // one more than the highest slot in plan.Regroup
	layers    [][]uint32
	buffers   buffers
}

func newRouter(rows columns.Rows, plan Plan) *router {
	r := &router{plan: plan, metric: rows.Metric}
	for _, test := range plan.Tests {
		maskOf := func(key string) uint32 {
			if test.Allows(key) {
				return math.MaxUint32
			}
			return 0
		}
		r.tests = append(r.tests, lookup{column: test.Column, dictionary: rows.Dictionaries[test.Column], numberOf: maskOf})
	}
	layers := 1
	for _, axis := range plan.Axes {
		placer := newPlacer(rows, axis)
		r.axes = append(r.axes, placer)
		layers *= placer.layerCount()
	}
	for range layers {
		r.layers = append(r.layers, make([]uint32, chunkRows))
	}
	r.regrouped = int(plan.Beyond)
	for _, slot := range plan.Regroup {
		r.regrouped = max(r.regrouped, int(slot))
	}
	r.regrouped++
	return r
}

// slots is one more than the highest slot that a row has got so far.
func (r *router) slots() int {
	switch {
	case r.plan.Regroup != nil:
		return r.regrouped
	case len(r.axes) == 0:
		return 2
	case len(r.axes) == 1:
		return r.axes[0].places
	}
	return r.plan.Pairs.Len() + 1
}

// route returns the slots of each layer, which are valid until the next call.
func (r *router) route(rows chunk) ([][]uint32, error) {
	for layer := range r.layers {
		slots := r.layers[layer][:rows.length]
		r.layers[layer] = slots
		if len(r.axes) == 0 {
			columns.Fill(slots, 1)
		} else {
			r.axes[0].place(rows, layer%r.axes[0].layerCount(), slots)
		}
		r.dropUnwanted(rows, slots)
		if len(r.axes) == 2 { // after the tests, so that only pairs that count are numbered
			seconds := r.buffers.numbers[:rows.length]
			r.axes[1].place(rows, layer/r.axes[0].layerCount(), seconds)
			if err := r.plan.Pairs.number(slots, seconds); err != nil {
				return nil, err
			}
		}
		if r.plan.Regroup != nil {
			r.regroup(slots, r.layers[:layer])
		}
	}
	return r.layers, nil
}

// dropUnwanted sends the rows that fail a test, or have no value that passes the filter, to slot 0.
func (r *router) dropUnwanted(rows chunk, slots []uint32) {
	for i := range r.tests {
		test := &r.tests[i]
		rows.slice.Labels[test.column].Mask(rows.from, test.tableFor(rows.slice), slots)
	}
	if rows.slice.Summarized {
		return
	}
	column, filter := &rows.slice.Values[r.metric], r.plan.Filter
	if !column.Gaps && filter.IsZero() {
		return
	}
	above, below := filter.Above.Or(math.Inf(-1)), filter.Below.Or(math.Inf(1))
	for i, value := range r.buffers.unpack(column, rows) {
		if wanted := value > above && value < below; !wanted {
			slots[i] = 0
		}
	}
}

// regroup lets a row count once in a slot that several of its layers lead to.
func (r *router) regroup(slots []uint32, earlier [][]uint32) {
	table := r.plan.Regroup
	for i, slot := range slots {
		slots[i] = r.plan.Beyond
		if int(slot) < len(table) {
			slots[i] = table[slot]
		}
	}
	for _, layer := range earlier {
		for i, slot := range layer {
			if slots[i] == slot {
				slots[i] = 0
			}
		}
	}
}
