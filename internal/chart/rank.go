package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"

	"kpiserver/internal/chart/ticks"
	"kpiserver/kpi"
)

// ranked returns each series' point in the latest bucket that has any data.
func (s *sheet) ranked() []Point {
	points := make([]Point, len(s.spec.Series))
	for i, series := range s.spec.Series {
		points[i] = pointAt(series.Points, s.data.latest)
	}
	return points
}

// rankNotes name the ranked bucket if there are several. If it is partial for
// every series, they say so in place of the bars.
func (s *sheet) rankNotes() (notes []entry) {
	if s.data.count == 0 || s.step().IsZero() {
		return nil
	}
	if s.data.first < s.data.last {
		notes = append(notes, entry{text: "Values for " + ticks.BucketName(s.data.latest, s.step(), s.spec.calendar())})
	}
	if points := s.ranked(); slices.ContainsFunc(points, func(p Point) bool { return p.Partial && s.drawable(p) }) {
		if notes = append(notes, s.partialNote()); !s.anyComplete(points) {
			notes[len(notes)-1].swatch = noSwatch
		}
	} else if s.data.partial && s.compares() { // an earlier bar is
		notes = append(notes, s.partialNote())
	}
	return notes
}

func (s *sheet) anyComplete(points []Point) bool {
	return slices.ContainsFunc(points, func(p Point) bool { return !p.Partial && s.drawable(p) })
}

// labelsOf writes the points' values for reading side by side.
func (s *sheet) labelsOf(points []Point) []string {
	var values []float64
	for _, point := range points {
		if kpi.Finite(point.Value) {
			values = append(values, point.Value)
		}
	}
	written, labels := s.valueLabels(values...), make([]string, len(points))
	for i, point := range points {
		if labels[i] = "no data"; kpi.Finite(point.Value) {
			labels[i], written = written[0], written[1:]
		}
	}
	return labels
}

// addChanges makes "120" of a label "120 (+5.0%)", where both periods are covered.
func (s *sheet) addChanges(labels []string, points []Point) {
	for i, point := range points {
		earlier := pointAt(s.spec.Series[i].Earlier, point.Time)
		if kpi.Finite(point.Value) && kpi.Finite(earlier.Value) && !earlier.Partial {
			labels[i] += " (" + s.changeFrom(earlier, point, s.spec.Series[i]).signed() + ")"
		}
	}
}

// rowsThatFit is how many lines of type have room in b.
func (s *sheet) rowsThatFit(b box, pitch float64) int {
	if s.bare {
		return len(s.spec.Series)
	}
	return int(b.height() / pitch)
}

// drawRowNames writes each series' name at the left of its row of b, and returns
// the rest of b.
func (s *sheet) drawRowNames(b box, style typeStyle, share float64) box {
	names, room := s.names(), b.width()*share
	twoLines := b.row(0, len(names)).height() >= 2*style.lineHeight()+2
	lines, width := make([][]string, len(names)), 0.0
	for i, name := range names {
		var whole bool
		if lines[i], whole = s.wrap(name, style, room, 2); !whole || !twoLines {
			lines[i] = []string{s.shorten(name, style, room)}
		}
		width = max(width, math.Ceil(s.widest(lines[i], style)))
	}
	width = max(width, s.edges.left-b.left-s.gap)
	for i := range names {
		s.writeLines(lines[i], style, b.left+width, b.row(i, len(names)).middle()-style.lineHeight()*float64(len(lines[i]))/2, text.XRight)
	}
	b.left = s.snap(b.left + width + s.gap)
	return b
}

func (s *sheet) drawRank() (fit int) {
	points := s.ranked()
	s.drawRankKey(points)
	b, count := s.free, len(points)
	if fit = s.rowsThatFit(b, s.label*1.2); fit < count && count > 1 {
		return fit
	}
	b.bottom = min(b.bottom, b.top+float64(count)*max(64*s.zoom, b.height()/8))
	style := s.labelType()
	if b.height()/float64(count) >= 30*s.zoom {
		style.size = s.subtitle
	}
	if s.headed {
		style.size = s.label // the same in all panels
	}
	b = s.drawRowNames(b, style.in(s.theme.title), 0.36)
	if s.headed {
		s.plotArea = b // for the other panels to line up with
	}
	labels := s.labelsOf(points)
	if s.compares() && !s.spec.Change && b.width() >= 16*style.size {
		s.addChanges(labels, points)
	}
	scaled, broken := s.withinReach(points)
	scale := s.rankScale(b, scaled, labels, style)
	var marks []Mark
	pale := s.anyComplete(points)
	for i, point := range points {
		row := b.row(i, count)
		if kpi.Finite(point.Value) {
			marks = append(marks, Mark{i, point, box{s.free.left, row.top, row.right, row.bottom}.pixels()})
		}
		point.Partial = point.Partial && pale
		s.drawRankRow(row, scale, i, point)
	}
	if broken {
		s.drawBreak(b.row(count-1, count), scale, scaled[count-1].Value)
	}
	s.addMarks(marks)
	for _, bound := range s.targetBounds() {
		if x := s.crisp(scale.x(bound)); bound >= scale.axis.Min && bound <= scale.axis.Max {
			s.post(x, b.top, b.bottom, s.theme.background)
			s.addShape(dashedShape, s.theme.target, s.hairline(), pt(x, b.top), pt(x, b.bottom))
		}
	}
	for i, point := range points {
		s.drawRankValue(s.frontRow(b.row(i, count)), scale, i, point, labels[i], style)
	}
	s.post(scale.x(0), b.top, b.bottom, s.theme.axis)
	return count
}

// withinReach shortens the bar of a pooled rest that would dwarf those of the ranking itself.
func (s *sheet) withinReach(points []Point) (scaled []Point, broken bool) {
	const dwarfing, reach = 3, 1.15
	last, longest := len(points)-1, 0.0
	for _, point := range points[:last] {
		if s.drawable(point) {
			longest = max(longest, math.Abs(point.Value))
		}
	}
	rest := points[last].Value
	dwarfs := s.spec.Series[last].Pools > 0 && longest > 0 && math.Abs(rest) > dwarfing*longest
	if !dwarfs || s.spec.Log || s.clips() {
		return points, false
	}
	scaled = slices.Clone(points)
	scaled[last].Value = math.Copysign(reach*longest, rest)
	return scaled, true
}

// drawBreak cuts two slanted gaps near the end of a bar that is longer than it is drawn.
func (s *sheet) drawBreak(row box, scale levelScale, end float64) {
	width, slant := 3*s.zoom, row.height()/5
	for _, x := range []float64{scale.x(end*0.93) - 1.5*width, scale.x(end*0.93) + 1.5*width} {
		s.addShape(polygonShape, s.theme.background, 0,
			pt(x+slant, row.top), pt(x+slant+width, row.top), pt(x-slant+width, row.bottom), pt(x-slant, row.bottom))
	}
}

func (s *sheet) misses(index int, p Point) bool {
	return s.drawable(p) && (!s.spec.Target.Met(p.Value) || s.missesOwnTarget(index, p))
}

func (s *sheet) drawRankKey(points []Point) {
	entries := s.keyEntries()
	for i, point := range points {
		if s.misses(i, point) {
			entries = append(entries, s.missEntry())
			break
		}
	}
	s.drawKey(entries)
}

// levelScale maps values from left to right.
type levelScale struct {
	left, right float64
	axis        ticks.Axis
}

func (l levelScale) x(value float64) float64 {
	return l.left + min(max(l.axis.Share(value), 0), 1)*(l.right-l.left)
}

// rankScale lets the longest bars reach the room that their labels need.
func (s *sheet) rankScale(b box, points []Point, labels []string, style typeStyle) levelScale {
	low, high, before, after := math.Inf(1), math.Inf(-1), 0.0, 0.0
	for i, point := range points {
		if width := s.width(labels[i], style) + s.gap; s.drawable(point) && point.Value < 0 {
			before = max(before, width)
		} else {
			after = max(after, width)
		}
		if s.drawable(point) {
			low, high = min(low, point.Value), max(high, point.Value)
		}
		for _, other := range s.beside(i, point.Time) {
			if s.drawable(other) && s.spec.Series[i].Pools == 0 {
				low, high = min(low, other.Value), max(high, other.Value)
			}
		}
	}
	if low > high {
		low, high = s.data.low, s.data.high
	}
	axis := tight(s.barValues(low, high, b.width())).Axis()
	return levelScale{b.left + before, max(b.right-after, b.left+before), axis}
}

func (s *sheet) rankColor(index int, point Point) color.RGBA {
	switch series := s.spec.Series[index]; {
	case s.misses(index, point):
		return s.theme.miss
	case series.Pools > 0:
		return s.theme.rest
	case s.spec.Change && (point.Value > 0) == (series.Better == kpi.Lower):
		return s.theme.miss
	}
	return s.theme.series[0]
}

// frontRow is the part of a row that leaves room for an earlier bar to show above.
func (s *sheet) frontRow(row box) box {
	if s.compares() {
		row.top += row.height() * shadowShift * 0.8
	}
	return row
}

// drawRankRow draws a series' bar, with its own target across. The earlier bar is a strip above, clear of the label.
func (s *sheet) drawRankRow(row box, scale levelScale, index int, point Point) {
	beside, front := s.beside(index, point.Time), s.frontRow(row)
	thickness := s.snap(front.height() * 0.72)
	top := s.snap(front.middle() - thickness/2)
	s.drawRankBar(s.snap(top-row.height()*0.2), top, scale, beside[0], s.shadow())
	s.drawRankBar(top, top+thickness, scale, point, s.rankColor(index, point))
	for _, bound := range beside[1:] {
		if s.drawable(bound) && bound.Value >= scale.axis.Min && bound.Value <= scale.axis.Max {
			x, reach := scale.x(bound.Value), front.height()*0.43
			s.fill(box{x - s.zoom, front.middle() - reach, x + s.zoom, front.middle() + reach}, s.theme.target)
		}
	}
	if point.Lacking && s.flagsLacking() && s.drawable(point) && !s.bare {
		s.flag((scale.x(0)+scale.x(point.Value))/2, front.middle(), min(4.5*s.zoom, front.height()/4))
	}
}

func (s *sheet) drawRankBar(top, bottom float64, scale levelScale, point Point, c color.RGBA) {
	if !s.drawable(point) {
		return
	}
	if zero, end := scale.x(0), scale.x(point.Value); end != zero {
		s.drawBar(bar{box{min(zero, end), top, max(zero, end), bottom}, point}, c)
	}
}

func (s *sheet) drawRankValue(row box, scale levelScale, index int, point Point, label string, style typeStyle) {
	x, align := scale.x(0)+s.gap*0.75, text.XLeft
	switch {
	case !s.drawable(point):
		style = style.in(s.theme.faint)
	case point.Value < 0:
		x, align = scale.x(point.Value)-s.gap*0.75, text.XRight
	default:
		x = scale.x(point.Value) + s.gap*0.75
	}
	beside := s.beside(index, point.Time)
	for _, bound := range beside[1:] { // clear of the series' own target
		if at := scale.x(bound.Value); s.drawable(bound) && align == text.XLeft && at > x-s.gap/2 && at < x+s.width(label, style)+s.gap/2 {
			x = at + s.gap*0.75
		}
	}
	if width := s.write(label, style, x, row.middle(), align); width > 0 && !s.spec.Target.IsZero() {
		behind := s.labels[len(s.labels)-1].box() // hide the target's line there
		crosses := func(bound float64) bool {
			return scale.x(bound) > behind.left-s.gap && scale.x(bound) < behind.right+s.gap
		}
		if !s.compares() || slices.ContainsFunc(s.targetBounds(), crosses) { // but no earlier bar without need
			s.fill(behind.inset(-2*s.zoom), s.theme.background)
		}
	}
}
