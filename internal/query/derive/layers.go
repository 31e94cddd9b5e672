package derive

import (
	"slices"

	"kpiserver/kpi"
)

// Layer is some spans that one roll-up can give.
type Layer struct {
	Bounds []kpi.Time // of the roll-up's buckets
	Places []int      // of its spans among all
	Spans  []Span     // of those, in its buckets
}

// Pools reports whether a span has several buckets.
func (l Layer) Pools() bool {
	return slices.ContainsFunc(l.Spans, func(span Span) bool { return span.To-span.From > 1 })
}

// Layers shares out the times that are not empty. If their results can be pooled,
// one layer has all. Otherwise each has times that do not overlap.
func Layers(times []kpi.Range, poolable bool) []Layer {
	var layers []Layer
	next := 0 // the layer that has waited longest, which with times in order is the first to be free
	for place, time := range times {
		if time.Empty() {
			continue
		}
		if len(layers) == 0 || !poolable && times[last(layers[next].Places)].To > time.From {
			layers = slices.Insert(layers, next, Layer{})
		}
		layers[next].Places = append(layers[next].Places, place)
		next = (next + 1) % len(layers)
	}
	for i := range layers {
		layers[i].cut(times)
	}
	return layers
}

func last(places []int) int { return places[len(places)-1] }

func (l *Layer) cut(times []kpi.Range) {
	for _, place := range l.Places {
		l.Bounds = append(l.Bounds, times[place].From, times[place].To)
	}
	slices.Sort(l.Bounds)
	l.Bounds = slices.Compact(l.Bounds)
	for _, place := range l.Places {
		from, _ := slices.BinarySearch(l.Bounds, times[place].From)
		to, _ := slices.BinarySearch(l.Bounds, times[place].To)
		l.Spans = append(l.Spans, Span{From: from, To: to})
	}
}
