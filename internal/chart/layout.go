package chart

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"kpiserver/internal/chart/vector"
	"kpiserver/kpi"
)

// Layout is a picture that is ready to be written. It is safe for concurrent
// use, and shares the points of its Spec.
type Layout struct {
	fonts      *Fonts
	document   vector.Document
	background color.RGBA
	allColors  bool // its PNG may have more than a palette holds
	shapes     []shape
	labels     []label // above all shapes

	origin   *sheet // that made it; for [Layout.Plot]
	shown    int
	stacked  bool
	omission string
	findings []string
	table    *Table
	plotArea box
	span     kpi.Range
	marks    []func(add func(Mark)) // run only if asked for
}

// Shown is how many of the first series are in the picture.
func (l *Layout) Shown() int { return l.shown }

// Stacked reports whether series are drawn on top of each other, so that they read as one total.
func (l *Layout) Stacked() bool { return l.stacked }

// Omission is what the picture says of series that it leaves out or pools. It is empty if there are none.
func (l *Layout) Omission() string { return l.omission }

// Findings are sentences with what a number or a control chart says of each series that it shows.
func (l *Layout) Findings() []string { return l.findings }

// Table is what a scorecard shows, with the columns that had no room too. It is nil for other styles.
func (l *Layout) Table() *Table { return l.table }

// PlotArea returns where the data is drawn, in unscaled pixels, and the times at
// its left and right edges. Both are empty if the picture has no time axis.
func (l *Layout) PlotArea() (image.Rectangle, kpi.Range) {
	if l.span.Empty() {
		return image.Rectangle{}, kpi.Range{}
	}
	return l.plotArea.pixels(), l.span
}

// Marks returns the areas that stand for points. Where points crowd, only the
// extreme ones have a mark.
func (l *Layout) Marks() (marks []Mark) {
	picture := image.Rect(0, 0, int(l.document.Width), int(l.document.Height))
	for _, each := range l.marks {
		each(func(mark Mark) {
			if mark.Box = mark.Box.Intersect(picture); !mark.Box.Empty() {
				marks = append(marks, mark)
			}
		})
	}
	return marks
}

// box is in pixels from the top left, as is everything in a layout.
type box struct{ left, top, right, bottom float64 }

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }
func (b box) middle() float64 { return (b.top + b.bottom) / 2 }

func (b box) inset(by float64) box { return box{b.left + by, b.top + by, b.right - by, b.bottom - by} }

// row returns one of count equal rows.
func (b box) row(index, count int) box {
	height := b.height() / float64(count)
	return box{b.left, b.top + height*float64(index), b.right, b.top + height*float64(index+1)}
}

func (b box) pixels() image.Rectangle {
	return image.Rect(int(math.Round(b.left)), int(math.Round(b.top)), int(math.Round(b.right)), int(math.Round(b.bottom)))
}

func pt(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }

type shapeKind uint8

const (
	rectangleShape shapeKind = iota // two corners
	polygonShape
	lineShape
	dashedShape
	dotsShape
)

type shape struct {
	kind   shapeKind
	color  color.RGBA
	size   float64 // a line's width or a dot's radius
	points []vg.Point
}

// typeStyle is how text is set.
type typeStyle struct {
	size  float64
	bold  bool
	color color.RGBA
}

func (s typeStyle) in(c color.RGBA) typeStyle { return typeStyle{s.size, s.bold, c} }

// lineHeight is the distance between lines.
func (s typeStyle) lineHeight() float64 { return math.Round(s.size * 1.25) }

// label is one line of text.
type label struct {
	typeStyle
	text             string
	x, middle, width float64 // middle is halfway up the capitals
	align            text.XAlignment
}

func (l label) baseline() float64 { return l.middle + 0.364*l.size }

func (l label) box() box {
	left := l.x + float64(l.align)*l.width
	return box{left, l.middle - l.size/2, left + l.width, l.middle + l.size*0.58}
}
