package raster

import (
	"cmp"
	"image"
	"math"

	"golang.org/x/image/vector"
	"gonum.org/v1/plot/vg"
)

// Stroke implements [vg.Canvas].
func (c *Canvas) Stroke(path vg.Path) {
	zoom := c.matrix.zoom()
	radius := float64(c.lineWidth) * zoom / 2
	if !(radius > 0) {
		return
	}
	c.palette.dip(c.color)
	c.outline.flatten(path, c.matrix)
	lines := &c.outline
	if len(c.dash) > 0 {
		lines = &c.dashes
		lines.reset()
		for line := range c.outline.pieces() {
			lines.dash(line, c.dash, c.dashOffset, zoom)
		}
	}
	for line := range lines.pieces() {
		for len(line) > 1 {
			turn := firstTurn(line)
			c.spans.addStroke(line[:turn+1], radius)
			c.paintSpans()
			line = line[turn:]
		}
	}
}

// firstTurn returns the point at which a line turns back sideways, or its last.
func firstTurn(line []point) int {
	heading := 0
	for i, to := range line[1:] {
		step := cmp.Compare(to.x, line[i].x)
		if step*heading < 0 {
			return i
		}
		if step != 0 {
			heading = step
		}
	}
	return len(line) - 1
}

// Fill implements [vg.Canvas], by the non-zero rule.
func (c *Canvas) Fill(path vg.Path) {
	c.palette.dip(c.color)
	c.outline.flatten(path, c.matrix)
	var ring []point
	rings := 0
	for ring = range c.outline.pieces() {
		rings++
	}
	if area, ok := wholePixels(ring); ok && rings == 1 && c.color.A == 255 {
		c.fillRectangle(area)
	} else if rings == 1 && turns(ring) <= 2 {
		for i, from := range ring {
			c.spans.addEdge(from, ring[(i+1)%len(ring)])
		}
		c.paintSpans()
	} else {
		c.paintMask(maskOf(&c.outline, c.bounds(), evenLevel), image.Point{})
	}
}

func (c *Canvas) bounds() image.Rectangle { return image.Rect(0, 0, c.width, c.height) }

// turns counts how often a closed ring turns back sideways, give or take the
// turn at its start. With two or fewer, a vertical line cuts it only once.
func turns(ring []point) (count int) {
	heading := 0
	for i, from := range ring {
		const noise = 1e-9 // of an arc that ends where it began
		dx := ring[(i+1)%len(ring)].x - from.x
		if math.Abs(dx) < noise {
			continue
		}
		step := cmp.Compare(dx, 0)
		if step*heading < 0 {
			count++
		}
		heading = step
	}
	return count
}

// wholePixels recognises an upright rectangle whose sides lie between pixels.
func wholePixels(ring []point) (image.Rectangle, bool) {
	if len(ring) != 4 && (len(ring) != 5 || ring[4] != ring[0]) {
		return image.Rectangle{}, false
	}
	var corners [4]image.Point
	for i, p := range ring[:4] {
		x, y := math.Floor(p.x+0.5), math.Floor(p.y+0.5)
		if math.Abs(x-p.x)+math.Abs(y-p.y) > 0.01 {
			return image.Rectangle{}, false
		}
		corners[i] = image.Pt(int(x), int(y))
	}
	a, b := corners[0], corners[2]
	across, down := image.Pt(b.X, a.Y), image.Pt(a.X, b.Y)
	upright := corners[1] == across && corners[3] == down || corners[1] == down && corners[3] == across
	return image.Rect(a.X, a.Y, b.X, b.Y), upright
}

func (c *Canvas) fillRectangle(area image.Rectangle) {
	if area = area.Intersect(c.bounds()); area.Empty() {
		return
	}
	first := c.pixels[area.Min.Y*c.width+area.Min.X:][:area.Dx()]
	for i := range first {
		first[i] = c.palette.inkShade
	}
	for y := area.Min.Y + 1; y < area.Max.Y; y++ {
		copy(c.pixels[y*c.width+area.Min.X:], first)
	}
}

// mask is a level of coverage for each pixel of an area, by rows.
type mask struct {
	area   image.Rectangle
	levels []uint8
}

func evenLevel(cover float64) uint8 { return uint8(cover*opaque + 0.5) }

// maskOf fills any outline, as far as it lies within limit.
func maskOf(shape *outline, limit image.Rectangle, level func(cover float64) uint8) mask {
	var area image.Rectangle
	for _, p := range shape.points {
		x, y := int(math.Floor(p.x)), int(math.Floor(p.y))
		area = area.Union(image.Rect(x, y, x+1, y+1))
	}
	if area = area.Intersect(limit); area.Empty() {
		return mask{}
	}
	filler := vector.NewRasterizer(area.Dx(), area.Dy())
	for ring := range shape.pieces() {
		filler.MoveTo(float32(ring[0].x-float64(area.Min.X)), float32(ring[0].y-float64(area.Min.Y)))
		for _, p := range ring[1:] {
			filler.LineTo(float32(p.x-float64(area.Min.X)), float32(p.y-float64(area.Min.Y)))
		}
		filler.ClosePath()
	}
	cover := image.NewAlpha(filler.Bounds())
	filler.Draw(cover, cover.Bounds(), image.Opaque, image.Point{})
	for i, alpha := range cover.Pix {
		cover.Pix[i] = level(float64(alpha) / 255)
	}
	return mask{area, cover.Pix}
}

func (c *Canvas) paintMask(m mask, offset image.Point) {
	area := m.area.Add(offset)
	visible := area.Intersect(c.bounds())
	for y := visible.Min.Y; y < visible.Max.Y; y++ {
		levels := m.levels[(y-area.Min.Y)*area.Dx()+visible.Min.X-area.Min.X:][:visible.Dx()]
		pixels := c.pixels[y*c.width+visible.Min.X:][:len(levels)]
		for x, level := range levels {
			pixels[x] = c.palette.over(pixels[x], level)
		}
	}
}
