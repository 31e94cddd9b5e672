package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"

	"kpiserver/internal/chart/ticks"
	"kpiserver/kpi"
)

// Limits bound the usual variation of a series in the style Control.
type Limits struct {
	Mean, Lower, Upper float64 // NaN if they are not known
	Basis, Needed      int     // the complete buckets that there are for them, and that there must be
	Signals            []Signal
}

func (l *Limits) known() bool { return l != nil && kpi.Finite(l.Mean) && kpi.Finite(l.Upper-l.Lower) }

func controlShape() cellShape {
	return cellShape{width: 225, height: 88, across: 22, down: 12, aspect: 2.6}
}

// drawControls gives each series a scale of its own, as each is held against its own limits only.
func (s *sheet) drawControls() (fit int) {
	cells := s.cellsByMetric()
	if len(cells) == 1 {
		s.drawVerdict(cells[0])
	}
	named := len(cells) == 1 && s.free.width() > 36*s.label && s.free.height() > 14*s.label
	s.drawKey(s.controlKey(named))
	plots := s.newPlots(len(cells), controlShape())
	if plots.count < len(cells) {
		return plots.count
	}
	axes, labels := make([]ticks.Axis, len(cells)), make([][]endLabel, len(cells))
	for i, c := range cells {
		c.spec.Style = Line
		axes[i], labels[i] = c.controlAxis(plots.height(c)), c.limitLabels(named, plots.height(c))
		for _, label := range labels[i] {
			plots.labelsWidth = max(plots.labelsWidth, math.Ceil(s.widest(label.lines, label.style))+s.gap)
		}
		s.findings = append(s.findings, s.about(c, c.verdict()))
	}
	plots.makeRoomForTicks(axes, false)
	for i, c := range cells {
		c.drawIn(plots.cell(i), func() {
			p := plots.panel(c, i, axes[i], c.briefVerdict())
			c.drawUsualRange(p)
			c.drawGrid(p)
			plots.drawTimeAxis(c, p)
			c.drawBaseline(p)
			c.drawControl(p, labels[i])
		})
	}
	plots.finish()
	return len(cells)
}

// drawVerdict writes a lone series' verdict above its plot, as fully as there is room for.
func (s *sheet) drawVerdict(c *cell) {
	style, most := typeStyle{s.label, true, s.theme.title}, 1
	if s.bare || s.free.height() < 7*s.label && c.limits().known() {
		return
	}
	if s.free.height() > 16*s.label {
		most = 2
	}
	lines, whole := s.wrap(c.verdict(), style, s.free.width(), most)
	if !whole {
		lines = []string{s.shorten(c.briefVerdict(), style, s.free.width())}
	}
	s.free.top = s.writeLines(lines, style, s.free.left, s.free.top-s.gap/2, text.XLeft) + s.gap*0.75
}

// limits are those of the sheet's one series.
func (s *sheet) limits() *Limits { return s.spec.Series[0].Limits }

// controlKey explains the signals that occur, and the lines if their labels do not.
func (s *sheet) controlKey(named bool) (entries []entry) {
	if !named && slices.ContainsFunc(s.spec.Series, func(series Series) bool { return series.Limits.known() }) && s.free.height() > 16*s.label {
		entries = []entry{{text: "Mean", swatch: lineSwatch, color: s.theme.text}, {text: "Usual range", swatch: squareSwatch, color: s.theme.usual(0.8)}}
	}
	if !s.spec.Baseline.Empty() {
		entries = append(entries, entry{text: "Baseline " + s.spanWords(s.spec.Baseline), swatch: lineSwatch, color: s.theme.baseline()})
	}
	return slices.Concat(s.signalEntries(), entries, s.keyEntries())
}

func (c *cell) controlAxis(length float64) ticks.Axis {
	const margin = 0.08
	wide := c.sheet
	if limits := c.limits(); limits.known() {
		for _, level := range []float64{limits.Lower, limits.Upper} {
			if c.drawable(Point{Value: level}) {
				wide.data.low, wide.data.high = min(wide.data.low, level), max(wide.data.high, level)
			}
		}
	}
	values, spare := wide.lineValues(length), (wide.data.high-wide.data.low)*margin
	if c.limits().known() && !c.spec.Log && spare > 0 && kpi.Finite(spare) { // the limits' own labels bound it
		low, high := wide.withTarget(wide.data.low, wide.data.high)
		if high-low > 2*(wide.data.high-wide.data.low) { // a distant target would flatten the signals
			low, high = wide.data.low, wide.data.high
		}
		values.Low, values.High, values.Tight = low-spare, high+spare, true
	}
	return wide.smallAxis(values)
}

// limitLabels have the level that they name as their y. A constant series has one for all three.
func (s *sheet) limitLabels(named bool, height float64) (labels []endLabel) {
	limits := s.limits()
	if !limits.known() || s.bare {
		return nil
	}
	levels, names := []float64{limits.Upper, limits.Mean, limits.Lower}, []string{"Upper limit", "Mean", "Lower limit"}
	values := s.valueLabels(levels...)
	if values[0] == values[2] {
		levels, names, values = levels[1:2], []string{"Mean and limits"}, values[1:2]
	}
	for i, level := range levels {
		label := endLabel{lines: []string{values[i]}, style: typeStyle{size: s.note, color: s.theme.text}, y: level}
		if named {
			label.lines, label.style.size = []string{names[i], values[i]}, s.label
		}
		if label.height()*float64(len(levels)) <= height+s.label {
			labels = append(labels, label)
		}
	}
	return labels
}

func (s *sheet) drawUsualRange(p *panel) {
	if limits := s.limits(); limits.known() && p.yWithin(limits.Upper) < p.yWithin(limits.Lower) {
		s.fill(box{p.left, p.yWithin(limits.Upper), p.right, p.yWithin(limits.Lower)}, s.theme.usual(0.93))
	}
}

// drawBaseline marks the time that the limits rest on with a bar along the time axis.
func (s *sheet) drawBaseline(p *panel) {
	baseline := s.spec.Baseline
	if step := s.step(); !step.IsZero() && !baseline.Empty() { // a bucket is drawn at its start
		baseline.To = s.spec.calendar().Bucket(baseline.To-1, step).From + 1
	}
	if shown := baseline.Intersect(p.span); !shown.Empty() {
		left, right := p.x(shown.From), p.x(shown.To)
		s.fill(box{left, p.bottom - 3*s.zoom, right, p.bottom}, s.theme.baseline())
		for _, x := range []float64{left, right} {
			if x > p.left+1 && x < p.right-1 {
				s.post(x, p.top, p.bottom, s.theme.baseline())
			}
		}
	}
}

func (s *sheet) drawControl(p *panel, labels []endLabel) {
	if p.shows(0) && p.axis.Min < 0 && !s.axisBelow { // or the time axis would have no line
		s.rule(p.left, p.right, p.bottom, s.theme.axis)
	}
	if limits := s.limits(); limits.known() {
		s.drawLevel(p, limits.Upper, s.theme.usual(0.45))
		s.drawLevel(p, limits.Lower, s.theme.usual(0.45))
		s.drawLevel(p, limits.Mean, s.theme.text)
	}
	series := s.spec.Series[0]
	spacing := p.width() / float64(len(series.Points)+1)
	stroke := s.penFor(p)
	stroke.color, stroke.width = s.colors[0], min(stroke.width, 1.5*s.zoom)
	stroke.markers = spacing >= 11*s.zoom
	s.drawEarlierLine(p, series.Earlier, s.theme.quiet(stroke.color), stroke.width)
	s.drawTargetSteps(p, 0)
	s.drawTarget(p)
	s.drawSeriesLine(p, 0, stroke)
	s.drawSignals(p, min(2.2*s.zoom+spacing/4, 5*s.zoom))
	s.drawLimitLabels(p, labels)
}

func (s *sheet) drawLevel(p *panel, level float64, c color.RGBA) {
	if p.shows(level) {
		s.rule(p.left, p.right, p.y(level), c)
	}
}

func (s *sheet) drawLimitLabels(p *panel, labels []endLabel) {
	labels = slices.DeleteFunc(labels, func(label endLabel) bool { return !p.shows(label.y) })
	for i := range labels {
		labels[i].y = p.y(labels[i].y)
	}
	spread(labels, p.top-s.label/2, p.bottom+s.label/2)
	for _, label := range labels {
		s.writeLines(label.lines, label.style, p.right+s.gap, label.top, text.XLeft)
	}
}

// usual is the colour of the range between the limits, so far towards the background.
func (t *theme) usual(paleness float64) color.RGBA { return mix(t.series[0], t.background, paleness) }

func (t *theme) baseline() color.RGBA { return mix(t.good, t.background, 0.35) }
