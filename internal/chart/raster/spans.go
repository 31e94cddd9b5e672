package raster

import "math"

const (
	slicesPerPixel = 8   // across a pixel
	stepsPerPixel  = 256 // down a pixel
	fullCover      = slicesPerPixel * stepsPerPixel
)

// spans holds a shape that any vertical line cuts at most once, as its top and
// bottom in each thin vertical slice. A time series, however dense, is such a
// shape, so each of its pixels is painted once.
type spans struct {
	slices     []span
	first, end int     // the slices that may be in use
	depth      float64 // the picture's height in steps
	changes    []int32 // of coverage down one column; all zero between columns
}

// span is in steps from the top. It is empty if bottom is not below top.
type span struct{ top, bottom int32 }

func emptySpan() span { return span{math.MaxInt32, math.MinInt32} }

func (s *spans) reset(width, height int) {
	if len(s.slices) != width*slicesPerPixel {
		s.slices = zeroed(s.slices, width*slicesPerPixel)
		for i := range s.slices {
			s.slices[i] = emptySpan()
		}
	}
	s.first, s.end, s.depth = len(s.slices), 0, float64(height*stepsPerPixel)
	s.changes = zeroed(s.changes, height+2)
}

// between returns the slices whose middles lie from left up to right, and the
// middle of the first.
func (s *spans) between(left, right float64) ([]span, float64) {
	first := max(int(math.Ceil(left*slicesPerPixel-0.5)), 0)
	end := min(int(math.Ceil(right*slicesPerPixel-0.5)), len(s.slices))
	if first >= end {
		return nil, 0
	}
	s.first, s.end = min(s.first, first), max(s.end, end)
	return s.slices[first:end], (float64(first) + 0.5) / slicesPerPixel
}

// addEdge stretches the shape to a line.
func (s *spans) addEdge(from, to point) {
	if to.x < from.x {
		from, to = to, from
	}
	slices, x := s.between(from.x, to.x)
	if len(slices) == 0 {
		return
	}
	slope := (to.y - from.y) / (to.x - from.x)
	y, step := (from.y+(x-from.x)*slope)*stepsPerPixel, slope*stepsPerPixel/slicesPerPixel
	for i := range slices {
		at := int32(y)
		slices[i] = span{min(slices[i].top, at), max(slices[i].bottom, at)}
		y += step
	}
}

// addDisc stretches the shape to a circle.
func (s *spans) addDisc(center point, radius float64) {
	slices, x := s.between(center.x-radius, center.x+radius)
	middle, square := int32(center.y*stepsPerPixel), float32(radius*radius*stepsPerPixel*stepsPerPixel)
	dx := float32((x - center.x) * stepsPerPixel)
	for i := range slices {
		reach := int32(float32(math.Sqrt(float64(float32(math.Abs(float64(square - dx*dx)))))))
		slices[i] = span{min(slices[i].top, middle-reach), max(slices[i].bottom, middle+reach)}
		dx += stepsPerPixel / slicesPerPixel
	}
}

// addStroke stretches the shape to the trace of a round pen that never turns
// back sideways.
func (s *spans) addStroke(line []point, radius float64) {
	s.addDisc(line[0], radius)
	for i, to := range line[1:] {
		from := line[i]
		s.addDisc(to, radius)
		if from.x == to.x {
			continue
		}
		reach := radius / from.distance(to)
		dx, dy := (to.y-from.y)*reach, (from.x-to.x)*reach
		s.addEdge(point{from.x + dx, from.y + dy}, point{to.x + dx, to.y + dy})
		s.addEdge(point{from.x - dx, from.y - dy}, point{to.x - dx, to.y - dy})
	}
}

// takeColumn moves a pixel column's slices into changes, and returns the rows
// that they touch.
func (s *spans) takeColumn(x int) (top, end int) {
	slices, changes, depth := s.slices[x*slicesPerPixel:][:slicesPerPixel], s.changes, int32(s.depth)
	highest, lowest := depth, int32(0)
	for i, slice := range slices {
		slices[i] = emptySpan()
		from, to := max(slice.top, 0), min(slice.bottom, depth)
		if from >= to {
			continue
		}
		highest, lowest = min(highest, from), max(lowest, to)
		changes[from>>8] += stepsPerPixel - from&255
		changes[from>>8+1] += from & 255
		changes[to>>8] -= stepsPerPixel - to&255
		changes[to>>8+1] -= to & 255
	}
	return int(highest >> 8), int(lowest+255) >> 8
}

// paintSpans inks the shape and empties it.
func (c *Canvas) paintSpans() {
	s := &c.spans
	for x := s.first / slicesPerPixel; x*slicesPerPixel < s.end; x++ {
		if top, end := s.takeColumn(x); top < end {
			c.paintColumn(c.pixels[top*c.width+x:], s.changes[top:end])
			s.changes[end], s.changes[end+1] = 0, 0
		}
	}
	s.first, s.end = len(s.slices), 0
}

func (c *Canvas) paintColumn(pixels []shade, changes []int32) {
	palette, stride := &c.palette, c.width
	ink, solid := palette.inkShade, palette.ink.A == 255
	cover, at := int32(0), 0
	for y, change := range changes {
		changes[y] = 0
		if cover += change; cover == fullCover && solid {
			pixels[at] = ink
		} else {
			pixels[at] = palette.over(pixels[at], uint8(uint32(cover*opaque+fullCover/2)/fullCover))
		}
		at += stride
	}
}
