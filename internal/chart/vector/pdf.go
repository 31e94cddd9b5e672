package vector

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"

	"kpiserver/internal/chart/raster"
	"kpiserver/internal/chart/typeface"
)

const pointsPerPixel = 0.75

// PDF is a canvas of pages that have one size and share their fonts. Unlike vgpdf it
// sets any script, embeds only the glyphs that it uses, and gives the same bytes every time.
type PDF struct {
	document Document
	fonts    *typeface.Set
	page     content // the one that is being drawn
	links    []link  // of that page
	earlier  []finishedPage
	outline  []bookmark
	packer   packer
	alphas   []uint8 // each has a graphics state
	glyphs   []*typeface.Glyph
	numbers  map[glyphKey]int // index in glyphs

	lineWidths []vg.Length // one for each Push, and the present one
}

var _ vg.Canvas = (*PDF)(nil)

// NewPDF returns an empty canvas that sets all text in fonts.
func NewPDF(document Document, fonts *typeface.Set) *PDF {
	p := &PDF{document: document, fonts: fonts, numbers: map[glyphKey]int{}}
	p.startPage()
	return p
}

func (p *PDF) startPage() {
	p.page, p.links, p.lineWidths = p.page[:0], nil, []vg.Length{1}
	p.page.add("J 1 j", 1)
	p.Scale(p.pageScale(), p.pageScale())
}

// finishedPage holds its drawing compressed, so that a long file takes little more memory than its size.
type finishedPage struct {
	drawing []byte
	links   []link
}

func (p *PDF) finishPage() finishedPage {
	return finishedPage{drawing: p.packer.pack(p.page), links: p.links}
}

// NextPage ends the page and starts an empty one. The first page needs no call.
func (p *PDF) NextPage() {
	p.earlier = append(p.earlier, p.finishPage())
	p.startPage()
}

func (p *PDF) pageScale() float64 { return p.document.Scale * pointsPerPixel }

// content is a stream of drawing operators.
type content []byte

func (c *content) add(operator string, operands ...float64) {
	for _, operand := range operands {
		*c = append(strconv.AppendFloat(*c, math.Round(operand*1e4)/1e4+0, 'f', -1, 64), ' ')
	}
	*c = append(append(*c, operator...), '\n')
}

func (c *content) addPoints(operator string, points ...vg.Point) {
	operands := make([]float64, 0, 6)
	for _, point := range points {
		operands = append(operands, math.Round(float64(point.X)*100)/100, math.Round(float64(point.Y)*100)/100)
	}
	c.add(operator, operands...)
}

func (c *content) addPath(path vg.Path) {
	var at vg.Point
	for i, part := range path {
		switch {
		case part.Type == vg.CloseComp:
			c.add("h")
		case part.Type == vg.ArcComp:
			at = c.addArc(part, i == 0)
			continue
		case part.Type == vg.MoveComp || i == 0:
			c.addPoints("m", part.Pos)
		case len(part.Control) == 0:
			c.addPoints("l", part.Pos)
		case len(part.Control) == 1:
			pull := part.Control[0].Scale(2.0 / 3)
			c.addPoints("c", at.Scale(1.0/3).Add(pull), part.Pos.Scale(1.0/3).Add(pull), part.Pos)
		default:
			c.addPoints("c", part.Control[0], part.Control[1], part.Pos)
		}
		at = part.Pos
	}
}

// addArc draws four Bézier curves and returns their end.
func (c *content) addArc(arc vg.PathComp, startsPath bool) vg.Point {
	const curves = 4
	turn := arc.Angle / curves
	handle := vg.Length(4.0 / 3 * math.Tan(turn/4))
	onArc := func(i int) (point, tangent vg.Point) {
		sin, cos := math.Sincos(arc.Start + turn*float64(i))
		spoke := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(arc.Radius)
		return arc.Pos.Add(spoke), vg.Point{X: -spoke.Y, Y: spoke.X}.Scale(handle)
	}
	from, leaving := onArc(0)
	if startsPath {
		c.addPoints("m", from)
	} else {
		c.addPoints("l", from)
	}
	for i := range curves {
		to, arriving := onArc(i + 1)
		c.addPoints("c", from.Add(leaving), to.Sub(arriving), to)
		from, leaving = to, arriving
	}
	return from
}

// SetLineWidth implements [vg.Canvas].
func (p *PDF) SetLineWidth(width vg.Length) {
	p.lineWidths[len(p.lineWidths)-1] = width
	p.page.add("w", max(float64(width), 0))
}

// SetLineDash implements [vg.Canvas].
func (p *PDF) SetLineDash(pattern []vg.Length, offset vg.Length) {
	p.page = fmt.Appendf(p.page, "%.2f %.2f d\n", pattern, offset)
}

// SetColor implements [vg.Canvas].
func (p *PDF) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	r, g, b, a := ink.RGBA()
	whole := float64(max(a, 1))
	p.page.add("rg", float64(r)/whole, float64(g)/whole, float64(b)/whole)
	p.page.add("RG", float64(r)/whole, float64(g)/whole, float64(b)/whole)
	alpha := uint8(a >> 8)
	if alpha == 255 && len(p.alphas) == 0 {
		return
	}
	if !slices.Contains(p.alphas, alpha) {
		p.alphas = append(p.alphas, alpha)
	}
	p.page = fmt.Appendf(p.page, "/A%d gs\n", alpha)
}

// Rotate implements [vg.Canvas].
func (p *PDF) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	p.page.add("cm", cos, sin, -sin, cos, 0, 0)
}

// Translate implements [vg.Canvas].
func (p *PDF) Translate(by vg.Point) { p.page.add("cm", 1, 0, 0, 1, float64(by.X), float64(by.Y)) }

// Scale implements [vg.Canvas].
func (p *PDF) Scale(x, y float64) { p.page.add("cm", x, 0, 0, y, 0, 0) }

// Push implements [vg.Canvas].
func (p *PDF) Push() {
	p.lineWidths = append(p.lineWidths, p.lineWidths[len(p.lineWidths)-1])
	p.page.add("q")
}

// Pop implements [vg.Canvas].
func (p *PDF) Pop() {
	p.lineWidths = p.lineWidths[:len(p.lineWidths)-1]
	p.page.add("Q")
}

// Stroke implements [vg.Canvas].
func (p *PDF) Stroke(path vg.Path) {
	if len(path) > 0 && p.lineWidths[len(p.lineWidths)-1] > 0 {
		p.page.addPath(path)
		p.page.add("S")
	}
}

// Fill implements [vg.Canvas].
func (p *PDF) Fill(path vg.Path) {
	if len(path) > 0 {
		p.page.addPath(path)
		p.page.add("f")
	}
}

// DrawImage implements [vg.Canvas], with a rectangle for each of img's pixels.
func (p *PDF) DrawImage(area vg.Rectangle, img image.Image) { raster.FillPixels(p, area, img) }
