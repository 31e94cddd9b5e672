package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"kpiserver/internal/chart/vector"
	"kpiserver/internal/text/units"
)

// sheet is a layout in the making. Its parts take their room from the edges of
// the free space.
type sheet struct {
	*Layout
	metrics
	spec   Spec
	data   summary
	theme  *theme
	colors []color.RGBA // by series
	free   box
	bare   bool // too small for any text
	pools  bool // a series stands for the rest

	parsedUnit   units.Unit // see [sheet.unit]
	targetInPlot bool       // no key names the target, so its line must

	// These are for one panel of a picture of several metrics.
	inPanel   bool
	headed    bool // there are others, so it has a heading
	axisBelow bool // a lower panel has the time axis
	edges     box  // the left and right of all plots; zero if they are not known

	// These are for a grid of small charts.
	small    bool // its time axis has one line
	timeRoom box  // the left and right ends of the time axis's labels; zero for those of the picture
}

func newSheet(spec Spec, data summary, fonts *Fonts) *sheet {
	s := &sheet{spec: spec, data: data, theme: themeOf(spec.Dark), metrics: spec.metrics()}
	s.Layout = &Layout{fonts: fonts, background: s.theme.background, shown: len(spec.Series), omission: omission(spec),
		shapes: make([]shape, 0, 64), labels: make([]label, 0, 40),
		document: vector.Document{Width: vg.Length(spec.Width), Height: vg.Length(spec.Height), Scale: spec.scale(),
			Title: spec.Title, Description: joinWords(joinWords(spec.Subtitle, ". ", spec.Warning), ". ", spec.Footer), URL: spec.URL}}
	_, pooled := spec.seriesCount()
	s.colors, s.pools = s.theme.seriesColors(spec.Series), pooled > 0
	if spec.Panels != nil {
		s.colors = s.theme.colorsInTurn(spec.Series)
	}
	s.free = s.picture().inset(s.margin)
	if spec.OnSlide {
		s.free = s.onSlide()
	}
	return s
}

func (s *sheet) picture() box { return box{0, 0, float64(s.spec.Width), float64(s.spec.Height)} }

func (s *sheet) labelType() typeStyle { return typeStyle{size: s.label, color: s.theme.text} }

// snap moves a coordinate to the nearest edge of a real pixel.
func (s *sheet) snap(v float64) float64 { return math.Round(v*s.document.Scale) / s.document.Scale }

// pixel is the size of a real pixel.
func (s *sheet) pixel() float64 { return 1 / s.document.Scale }

// hairline is the width of a thin rule, in whole real pixels.
func (s *sheet) hairline() float64 { return max(s.snap(0.7*s.zoom+0.1), s.pixel()) }

func (s *sheet) addShape(kind shapeKind, c color.RGBA, size float64, points ...vg.Point) {
	if len(points) > 0 {
		s.shapes = append(s.shapes, shape{kind, c, size, points})
	}
}

// fill draws a box with sharp edges, at least a pixel each way.
func (s *sheet) fill(b box, c color.RGBA) {
	left, top := s.snap(b.left), s.snap(b.top)
	s.addShape(rectangleShape, c, 0, pt(left, top), pt(max(s.snap(b.right), left+s.pixel()), max(s.snap(b.bottom), top+s.pixel())))
}

// fillPartial draws a box that is pale within its outline.
func (s *sheet) fillPartial(b box, c color.RGBA) {
	b = box{s.snap(b.left), s.snap(b.top), s.snap(b.right), s.snap(b.bottom)}
	if inner := b.inset(s.hairline()); inner.width() >= 1 && inner.height() >= 1 {
		s.fill(b, c)
		s.fill(inner, s.theme.pale(c))
	} else {
		s.fill(b, mix(c, s.theme.pale(c), 0.7))
	}
}

// rule draws a thin level line.
func (s *sheet) rule(left, right, y float64, c color.RGBA) {
	top := s.snap(y - s.hairline()/2)
	s.fill(box{left, top, right, top + s.hairline()}, c)
}

// post draws a thin upright line.
func (s *sheet) post(x, top, bottom float64, c color.RGBA) {
	left := s.snap(x - s.hairline()/2)
	s.fill(box{left, top, left + s.hairline(), bottom}, c)
}

// crisp moves a coordinate to where a hairline covers whole pixels.
func (s *sheet) crisp(v float64) float64 { return s.snap(v-s.hairline()/2) + s.hairline()/2 }

// dot draws a point, hollow if it is partial.
func (s *sheet) dot(at vg.Point, radius float64, c color.RGBA, partial bool) {
	if !partial {
		s.addShape(dotsShape, c, radius, at)
		return
	}
	radius += 0.6 * s.zoom
	s.addShape(dotsShape, c, radius, at)
	s.addShape(dotsShape, s.theme.background, radius*0.58, at)
}

// write places one line of text and returns its width.
func (s *sheet) write(line string, style typeStyle, x, middle float64, align text.XAlignment) float64 {
	width := s.width(line, style)
	if width > 0 {
		s.labels = append(s.labels, label{typeStyle: style, text: line, x: x, middle: middle, width: width, align: align})
	}
	return width
}

// writeLines places lines from top down and returns where they end.
func (s *sheet) writeLines(lines []string, style typeStyle, x, top float64, align text.XAlignment) (bottom float64) {
	for _, line := range lines {
		s.write(line, style, x, top+style.lineHeight()/2, align)
		top += style.lineHeight()
	}
	return top
}

func (s *sheet) addMarks(marks []Mark) {
	s.marks = append(s.marks, func(add func(Mark)) {
		for _, mark := range marks {
			add(mark)
		}
	})
}
