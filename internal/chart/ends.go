package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// ends is the labels at the right of a plot, one a series.
type ends struct {
	labels []endLabel
	width  float64 // that they take from the plot
}

type endLabel struct {
	lines  []string
	style  typeStyle
	x, y   float64 // of what it names
	placed bool    // whether that is known
	top    float64
}

func (l endLabel) height() float64 { return float64(len(l.lines)) * l.style.lineHeight() }

// point says where the line of a label ends.
func (e ends) point(index int, x, y float64) {
	if index < len(e.labels) {
		e.labels[index].x, e.labels[index].y, e.labels[index].placed = x, y, true
	}
}

// leaderLength is longer for many labels, which move further, so that their leaders stay apart.
func (s *sheet) leaderLength() float64 {
	const few = 5
	switch count := len(s.spec.Series); {
	case count == 1:
		return math.Round(8 * s.zoom)
	case count <= few:
		return math.Round(22 * s.zoom)
	}
	return math.Round(34 * s.zoom)
}

// planEnds names several series at their ends, or gives a lone one its latest
// value. If those labels do not fit, it draws a legend.
func (s *sheet) planEnds(kind swatch) (_ ends, fit int) {
	if s.bare {
		return ends{}, len(s.spec.Series)
	}
	room := min(s.free.width()*0.26, 190*s.zoom)
	for _, room := range []float64{room * 0.8, room} {
		if planned, ok := s.endsWithin(room); ok {
			s.drawKey(s.plotKey())
			return planned, len(s.spec.Series)
		}
	}
	return ends{width: 3 * s.zoom}, s.drawLegend(kind)
}

func (s *sheet) endsWithin(room float64) (planned ends, fits bool) {
	fits, height := true, 0.0
	add := func(words string, style typeStyle) {
		lines, whole := s.wrapAtSpaces(words, style, room)
		label := endLabel{lines: lines, style: style, y: math.Inf(1)}
		planned.labels, planned.width = append(planned.labels, label), max(planned.width, s.widest(lines, style))
		height += label.height()
		fits = fits && whole
	}
	for i, series := range s.spec.Series {
		last, ok := s.lastDrawable(series.Points)
		switch style := s.valueType(s.colors[i]); {
		case !ok:
			add(series.Name+" (no data)", s.labelType().in(s.theme.faint))
		case len(s.spec.Series) == 1:
			add(s.valueLabels(last.Value)[0], style)
		default:
			add(series.Name, style)
		}
	}
	planned.width = math.Ceil(planned.width) + s.leaderLength()
	if key := s.plotKey(); len(key) > 0 {
		rows := s.flow(key, s.labelType(), s.free.width())
		height += float64(len(rows)) * (s.labelType().lineHeight() + s.gap)
	}
	return planned, fits && height <= s.plotBox().height()
}

func (s *sheet) drawEnds(p *panel, e ends) {
	if len(s.spec.Series) == 1 && len(e.labels) > 0 && e.labels[0].x < p.right-0.1*p.width() {
		e.labels = e.labels[1:] // a number far from its line would seem to be of today
	}
	slices.SortStableFunc(e.labels, func(a, b endLabel) int { return cmp.Compare(a.y, b.y) })
	spread(e.labels, p.top-s.label*0.625, p.bottom+s.label*0.625)
	left := p.right + s.leaderLength()
	for _, label := range e.labels {
		s.writeLines(label.lines, label.style, left, label.top, text.XLeft)
		if label.placed && len(s.spec.Series) > 1 {
			s.drawLeader(p, label, left)
		}
	}
}

// drawLeader joins a label to its series' end. Labels keep the order of those ends, so no
// leaders cross. Within the plot it is a row of faint dots, which cannot be taken for data.
func (s *sheet) drawLeader(p *panel, label endLabel, left float64) {
	ink := mix(label.style.color, s.theme.background, 0.35)
	from, to, middle := p.right+5*s.zoom, left-3*s.zoom, label.top+label.height()/2
	var dots []vg.Point
	for x := from - 4*s.zoom; x > label.x+5*s.zoom; x -= 4 * s.zoom {
		dots = append(dots, pt(x, label.y))
	}
	s.addShape(dotsShape, mix(ink, s.theme.background, 0.25), 0.65*s.zoom, dots...)
	s.addShape(lineShape, ink, s.hairline(), pt(from, label.y), pt(from+2*s.zoom, label.y), pt(to-2*s.zoom, middle), pt(to, middle))
}

// spread sets the tops of sorted labels as near to their lines as they can be
// without overlapping: labels that touch move as one stack.
func spread(labels []endLabel, top, bottom float64) {
	type stack struct {
		first, count   int
		height, wishes float64 // wishes sums the stack's top as each label would have it
	}
	topOf := func(s stack) float64 { return max(min(s.wishes/float64(s.count), bottom-s.height), top) }
	var stacks []stack
	for i, label := range labels {
		next := stack{i, 1, label.height(), min(label.y, bottom) - label.height()/2}
		for len(stacks) > 0 {
			above := stacks[len(stacks)-1]
			if topOf(above)+above.height <= topOf(next) {
				break
			}
			next = stack{above.first, above.count + next.count, above.height + next.height,
				above.wishes + next.wishes - float64(next.count)*above.height}
			stacks = stacks[:len(stacks)-1]
		}
		stacks = append(stacks, next)
	}
	for _, s := range stacks {
		y := topOf(s)
		for i := s.first; i < s.first+s.count; i++ {
			labels[i].top, y = y, y+labels[i].height()
		}
	}
}
