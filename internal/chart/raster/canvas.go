// Package raster is an anti-aliased gonum/plot canvas that writes 8-bit PNG
// files. It is made for charts: few colours, and shapes that run from left to
// right. Lines have round ends and corners.
package raster

import (
	"image"
	"image/color"
	"math"
	"sync"
	"sync/atomic"

	"gonum.org/v1/plot/vg"

	"kpiserver/internal/chart/typeface"
)

// The memory of a rare large picture is not kept.
const (
	mostSparePixels  = 1 << 19
	mostPooledPixels = 1 << 22
)

// Studio hands out canvases, which share its memory and its drawn glyphs.
// It is safe for concurrent use; a canvas is not.
type Studio struct {
	fonts    *typeface.Set
	masks    maskCache
	spare    atomic.Pointer[Canvas] // outlives collections, which empty the pool between requests
	canvases sync.Pool
}

// NewStudio returns a studio whose canvases set all text in fonts, at the size
// and weight asked for.
func NewStudio(fonts *typeface.Set) *Studio { return &Studio{fonts: fonts} }

// Canvas is a [vg.Canvas] that takes two bytes a pixel.
type Canvas struct {
	studio        *Studio
	size          vg.Point
	width, height int
	pixels        []shade // by rows from the top
	palette       palette

	state
	saved []state

	// Scratch memory.
	outline outline
	dashes  outline
	spans   spans
	glyphs  []typeface.Placed
	encoder encoder
}

var _ vg.CanvasSizer = (*Canvas)(nil)

type state struct {
	matrix     matrix
	color      color.NRGBA
	lineWidth  vg.Length
	dash       []vg.Length
	dashOffset vg.Length
}

// matrix maps a canvas's points to pixels from the top left.
type matrix struct{ xx, xy, x0, yx, yy, y0 float64 }

func (m matrix) apply(p vg.Point) point {
	x, y := float64(p.X), float64(p.Y)
	return point{m.xx*x + m.xy*y + m.x0, m.yx*x + m.yy*y + m.y0}
}

// zoom is the mean number of pixels to a unit of length.
func (m matrix) zoom() float64 { return math.Sqrt(math.Abs(m.xx*m.yy - m.xy*m.yx)) }

// Canvas returns a canvas with scale pixels to a unit of length, filled with an
// opaque colour. Call Release when done with it.
func (s *Studio) Canvas(width, height vg.Length, scale float64, background color.Color) *Canvas {
	c := s.unusedCanvas()
	c.size = vg.Point{X: width, Y: height}
	c.width, c.height = max(int(math.Round(float64(width)*scale)), 1), max(int(math.Round(float64(height)*scale)), 1)
	c.pixels = zeroed(c.pixels, c.width*c.height)
	c.palette.reset(nrgba(background))
	c.spans.reset(c.width, c.height)
	c.state, c.saved = state{matrix: matrix{xx: scale, yy: -scale, y0: float64(height) * scale}}, c.saved[:0]
	vg.Initialize(c)
	return c
}

func (s *Studio) unusedCanvas() *Canvas {
	if c := s.spare.Swap(nil); c != nil {
		return c
	}
	if c, ok := s.canvases.Get().(*Canvas); ok {
		return c
	}
	return &Canvas{studio: s}
}

// zeroed returns n zeros, in old's memory if that is enough.
func zeroed[T any](old []T, n int) []T {
	if cap(old) < n {
		return make([]T, n)
	}
	clear(old[:n])
	return old[:n]
}

// Release gives the canvas back to its studio.
func (c *Canvas) Release() {
	if cap(c.pixels) <= mostSparePixels && c.studio.spare.CompareAndSwap(nil, c) {
		return
	}
	if cap(c.pixels) <= mostPooledPixels {
		c.studio.canvases.Put(c)
	}
}

// Size implements [vg.CanvasSizer].
func (c *Canvas) Size() (width, height vg.Length) { return c.size.X, c.size.Y }

// SetLineWidth implements [vg.Canvas].
func (c *Canvas) SetLineWidth(width vg.Length) { c.lineWidth = width }

// SetLineDash implements [vg.Canvas].
func (c *Canvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.dash, c.dashOffset = pattern, offset
}

// SetColor implements [vg.Canvas].
func (c *Canvas) SetColor(ink color.Color) { c.color = nrgba(ink) }

// Rotate implements [vg.Canvas].
func (c *Canvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	m := &c.matrix
	m.xx, m.xy = m.xx*cos+m.xy*sin, m.xy*cos-m.xx*sin
	m.yx, m.yy = m.yx*cos+m.yy*sin, m.yy*cos-m.yx*sin
}

// Translate implements [vg.Canvas].
func (c *Canvas) Translate(by vg.Point) {
	origin := c.matrix.apply(by)
	c.matrix.x0, c.matrix.y0 = origin.x, origin.y
}

// Scale implements [vg.Canvas].
func (c *Canvas) Scale(x, y float64) {
	m := &c.matrix
	m.xx, m.yx, m.xy, m.yy = m.xx*x, m.yx*x, m.xy*y, m.yy*y
}

// Push implements [vg.Canvas].
func (c *Canvas) Push() { c.saved = append(c.saved, c.state) }

// Pop implements [vg.Canvas].
func (c *Canvas) Pop() {
	last := len(c.saved) - 1
	c.state, c.saved = c.saved[last], c.saved[:last]
}

// DrawImage implements [vg.Canvas], with a rectangle for each of img's pixels.
func (c *Canvas) DrawImage(area vg.Rectangle, img image.Image) { FillPixels(c, area, img) }

// FillPixels draws an image on any canvas as one rectangle a pixel.
func FillPixels(c vg.Canvas, area vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	bounds := img.Bounds()
	c.Translate(vg.Point{X: area.Min.X, Y: area.Max.Y})
	c.Scale(float64(area.Size().X)/float64(bounds.Dx()), -float64(area.Size().Y)/float64(bounds.Dy()))
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			corner := vg.Point{X: vg.Length(x), Y: vg.Length(y)}
			c.SetColor(img.At(bounds.Min.X+x, bounds.Min.Y+y))
			c.Fill(vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: 1, Y: 1})}.Path())
		}
	}
}
