package columns

import (
	"iter"

	"kpiserver/kpi"
)

// Rows is what a question reads: the slices of a range, in ascending time.
type Rows struct {
	Dictionaries []*Dictionary // by column of labels
	Metric       int           // which of a slice's values are meant
	// OneEntity says that rows name no entity of their own.
	OneEntity bool

	// Held has the slices if they are all in memory. Else Stream reads them anew
	// each time that it runs, the dictionaries grow meanwhile, and an error ends it.
	Held   []*Slice
	Stream iter.Seq2[*Slice, error]
}

// All yields the slices, whether they are held or streamed.
func (r Rows) All() iter.Seq2[*Slice, error] {
	if r.Stream != nil {
		return r.Stream
	}
	return func(yield func(*Slice, error) bool) {
		for _, slice := range r.Held {
			if !yield(slice, nil) {
				return
			}
		}
	}
}

// Within narrows the rows to a range, which must not cut the stretch of a summary.
func (r Rows) Within(within kpi.Range) Rows {
	narrowed := r
	if r.Stream != nil {
		narrowed.Stream = func(yield func(*Slice, error) bool) {
			for slice, err := range r.Stream {
				if err == nil {
					slice = slice.Within(within)
				}
				if !yield(slice, err) {
					return
				}
			}
		}
		return narrowed
	}
	narrowed.Held = make([]*Slice, 0, len(r.Held))
	for _, slice := range r.Held {
		if slice.length > 0 && slice.Time(0) < within.To && slice.Time(slice.length-1) >= within.From {
			narrowed.Held = append(narrowed.Held, slice.Within(within))
		}
	}
	return narrowed
}

// NotBefore moves rows that are earlier than a time to that time. It is for
// summaries whose stretch starts before a range, while their measurements do not.
func (r Rows) NotBefore(first kpi.Time) Rows {
	moved := r
	if r.Stream != nil {
		moved.Stream = func(yield func(*Slice, error) bool) {
			for slice, err := range r.Stream {
				if err != nil {
					yield(nil, err)
					return
				}
				for _, part := range slice.notBefore(first) {
					if !yield(part, nil) {
						return
					}
				}
			}
		}
		return moved
	}
	moved.Held = nil
	for _, slice := range r.Held {
		moved.Held = append(moved.Held, slice.notBefore(first)...)
	}
	return moved
}

// Len is the number of rows that are held.
func (r Rows) Len() int {
	count := 0
	for _, slice := range r.Held {
		count += slice.length
	}
	return count
}

// Bytes is the memory of the dictionaries, and of the rows that are held.
func (r Rows) Bytes() int64 {
	var total int64
	for _, slice := range r.Held {
		total += slice.Bytes()
	}
	for _, dictionary := range r.Dictionaries {
		total += dictionary.Bytes()
	}
	return total
}

// Extent is from the first of the rows that are held to just after the last.
func (r Rows) Extent() kpi.Range {
	var extent kpi.Range
	for _, slice := range r.Held {
		if slice.length > 0 {
			extent = extent.Hull(kpi.Range{From: slice.Time(0), To: slice.Time(slice.length-1) + 1})
		}
	}
	return extent
}
