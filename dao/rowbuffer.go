package dao

import "kpiserver/kpi"

// rowBuffer holds copies of rows, on their way to another goroutine.
type rowBuffer struct {
	times   []kpi.Time
	named   []bool
	numbers []float64 // each row's weight, and then its values
	text    []byte    // each row's entity, its labels, and then any names
	ends    []int     // of each of those in text
}

func (b *rowBuffer) add(row *Row) {
	b.times = append(b.times, row.Time)
	b.named = append(b.named, row.Names != nil)
	b.numbers = append(b.numbers, row.Weight)
	b.numbers = append(b.numbers, row.Values...)
	b.addText(row.Entity)
	for _, label := range row.Labels {
		b.addText(label)
	}
	for _, name := range row.Names {
		b.addText(name)
	}
}

func (b *rowBuffer) addText(text []byte) {
	b.text = append(b.text, text...)
	b.ends = append(b.ends, len(b.text))
}

// drain calls use with each row, and empties the buffer. The rows have so many dimensions and values.
func (b *rowBuffer) drain(dimensions, values int, use func(*Row)) {
	row, names := Row{Labels: make([][]byte, dimensions)}, make([][]byte, dimensions)
	start, ends := 0, b.ends
	nextText := func() []byte {
		text := b.text[start:ends[0]]
		start, ends = ends[0], ends[1:]
		return text
	}
	for i, t := range b.times {
		numbers := b.numbers[i*(1+values):][:1+values]
		row.Time, row.Weight, row.Values = t, numbers[0], numbers[1:]
		row.Entity = nextText()
		for dimension := range row.Labels {
			row.Labels[dimension] = nextText()
		}
		row.Names = nil
		if b.named[i] {
			row.Names = names
		}
		for dimension := range row.Names {
			row.Names[dimension] = nextText()
		}
		use(&row)
	}
	*b = rowBuffer{times: b.times[:0], named: b.named[:0], numbers: b.numbers[:0], text: b.text[:0], ends: b.ends[:0]}
}
