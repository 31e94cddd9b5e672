package raster

import (
	"iter"
	"math"

	"gonum.org/v1/plot/vg"
)

// point is in pixels from the top left.
type point struct{ x, y float64 }

func (p point) toward(q point, share float64) point {
	return point{p.x + (q.x-p.x)*share, p.y + (q.y-p.y)*share}
}

func (p point) distance(q point) float64 {
	return math.Sqrt((q.x-p.x)*(q.x-p.x) + (q.y-p.y)*(q.y-p.y))
}

// outline is a path made of straight lines.
type outline struct {
	points []point
	starts []int // of each piece
}

func (o *outline) reset() { o.points, o.starts = o.points[:0], o.starts[:0] }

func (o *outline) move(to point) {
	o.starts = append(o.starts, len(o.points))
	o.line(to)
}

// line leaves out a point that is no number or too far off for arithmetic.
func (o *outline) line(to point) {
	const farthest = 1 << 22
	if math.Abs(to.x) < farthest && math.Abs(to.y) < farthest {
		o.points = append(o.points, to)
	}
}

// pieces yields the unbroken parts that have any point.
func (o *outline) pieces() iter.Seq[[]point] {
	return func(yield func([]point) bool) {
		for i, start := range o.starts {
			end := len(o.points)
			if i+1 < len(o.starts) {
				end = o.starts[i+1]
			}
			if end > start && !yield(o.points[start:end]) {
				return
			}
		}
	}
}

func (o *outline) flatten(path vg.Path, m matrix) {
	o.reset()
	o.starts = append(o.starts, 0)
	for i := range path {
		switch part := &path[i]; part.Type {
		case vg.MoveComp:
			o.move(m.apply(part.Pos))
		case vg.LineComp:
			o.line(m.apply(part.Pos))
		case vg.ArcComp:
			o.arc(part, m)
		case vg.CurveComp:
			o.curve(part, m)
		case vg.CloseComp:
			if start := o.starts[len(o.starts)-1]; start < len(o.points) {
				o.line(o.points[start])
			}
		}
	}
}

// steps is how many lines keep a bend of some length within a small part of a pixel.
func steps(length float64) int {
	if !(length > 0) {
		return 2
	}
	return 2 + int(min(3*math.Sqrt(length), 500))
}

func (o *outline) arc(part *vg.PathComp, m matrix) {
	n := steps(math.Abs(part.Angle*float64(part.Radius)) * m.zoom())
	sin, cos := math.Sincos(part.Start)
	turnSin, turnCos := math.Sincos(part.Angle / float64(n))
	for range n + 1 {
		o.line(m.apply(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))))
		sin, cos = sin*turnCos+cos*turnSin, cos*turnCos-sin*turnSin
	}
}

func (o *outline) curve(part *vg.PathComp, m matrix) {
	end := m.apply(part.Pos)
	if len(o.points) == 0 || len(part.Control) == 0 {
		o.line(end)
		return
	}
	start := o.points[len(o.points)-1]
	first, second := m.apply(part.Control[0]), m.apply(part.Control[len(part.Control)-1])
	if len(part.Control) == 1 {
		first, second = start.toward(first, 2.0/3), end.toward(first, 2.0/3)
	}
	n := steps(start.distance(first) + first.distance(second) + second.distance(end))
	for i := range n {
		t := float64(i+1) / float64(n)
		middle := first.toward(second, t)
		o.line(start.toward(first, t).toward(middle, t).toward(middle.toward(second.toward(end, t), t), t))
	}
}

// dash appends the dashes of a line. The pattern's lengths, times zoom, are pixels.
func (o *outline) dash(line []point, pattern []vg.Length, offset vg.Length, zoom float64) {
	const shortest = 0.1 // so that the walk always advances
	length := func(i int) float64 { return max(float64(pattern[i%len(pattern)])*zoom, shortest) }
	index, left := 0, length(0)-float64(offset)*zoom
	for left <= 0 {
		index++
		left += length(index)
	}
	if index%2 == 0 {
		o.move(line[0])
	}
	for i, to := range line[1:] {
		from := line[i]
		total := from.distance(to)
		for ; left < total; left += length(index) {
			if index++; index%2 == 0 {
				o.move(from.toward(to, left/total))
			} else {
				o.line(from.toward(to, left/total))
			}
		}
		if left -= total; index%2 == 0 {
			o.line(to)
		}
	}
}
