package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"

	"kpiserver/kpi"
)

// bounds are the series' own, the lower first. Either may be nil.
func (s Series) bounds() [2][]Point { return [2][]Point{s.TargetMin, s.TargetMax} }

func (s Series) hasTarget() bool { return s.TargetMin != nil || s.TargetMax != nil }

// hasOwnTargets reports whether any series has a target that is not the picture's.
func (s *sheet) hasOwnTargets() bool { return slices.ContainsFunc(s.spec.Series, Series.hasTarget) }

// ownTargetEntries has one entry for each name.
func (s *sheet) ownTargetEntries() (entries []entry) {
	for i, series := range s.spec.Series {
		if !series.hasTarget() {
			continue
		}
		e := entry{text: clean(series.TargetName), swatch: dashSwatch, color: s.ownTargetColor(i)}
		if s.spec.Style == Bars || s.spec.Style == Rank {
			e.swatch = lineSwatch
		}
		if at := slices.IndexFunc(entries, func(other entry) bool { return other.text == e.text }); at >= 0 {
			entries[at].color = s.theme.target
		} else {
			entries = append(entries, e)
		}
	}
	return entries
}

// ownTargetColor is the series' where nothing else tells whose target it is.
func (s *sheet) ownTargetColor(index int) color.RGBA {
	if len(s.spec.Series) > 1 && (s.spec.Style == Line || s.spec.Style == Points) {
		return s.colors[index]
	}
	return s.theme.target
}

// missesOwnTarget does not judge a partial bucket.
func (s *sheet) missesOwnTarget(index int, point Point) bool {
	series := s.spec.Series[index]
	low, high := pointAt(series.TargetMin, point.Time), pointAt(series.TargetMax, point.Time)
	return !low.Partial && point.Value < low.Value || !high.Partial && point.Value > high.Value
}

// drawTargetSteps draws a series' target as a level stretch around each of its points.
func (s *sheet) drawTargetSteps(p *panel, index int) {
	stroke := pen{color: s.ownTargetColor(index), width: max(1.2*s.zoom, 1)}
	for _, bound := range s.spec.Series[index].bounds() {
		for _, run := range s.runs(bound) {
			s.drawStretch(p, dashedShape, stroke, s.steps(p, run))
		}
	}
}

func (s *sheet) steps(p *panel, run []Point) (line []vg.Point) {
	half := func(point Point) float64 { return max(p.x(point.End)-p.x(point.Time), 0) / 2 }
	first, last := run[0], run[len(run)-1]
	left, right := max(p.x(first.Time)-half(first), p.left), min(p.x(last.Time)+half(last), p.right)
	if s.spec.wholeRange() {
		right = p.right
	}
	y := s.crisp(p.y(first.Value))
	line = append(line, pt(left, y))
	for column := range s.columns(p, run, s.pixel()) {
		for _, point := range column {
			if next := s.crisp(p.y(point.Value)); next != y {
				x := s.crisp(max(p.x(point.Time)-half(point), left))
				line, y = append(line, pt(x, y), pt(x, next)), next
			}
		}
	}
	return append(line, pt(right, y))
}

// drawTargetTicks draws a series' target across the place of each of its bars.
func (s *sheet) drawTargetTicks(p *panel, index, place, count int) {
	for _, bound := range s.spec.Series[index].bounds() {
		for column := range s.columns(p, bound, s.pixel()) {
			left, right := s.inFront(s.barEdges(p, column, place, count))
			s.drawTargetTick(p, left, right, column[0])
		}
	}
}

func (s *sheet) drawTargetTick(p *panel, left, right float64, bound Point) {
	if s.drawable(bound) && p.shows(bound.Value) {
		y, reach := p.y(bound.Value), min((right-left)*0.08, 3*s.zoom)
		s.fill(box{left - reach, y - s.zoom, right + reach, y + s.zoom}, s.theme.target)
	}
}

// beside returns what is drawn with a series' point: its earlier value, then its own target's bounds.
func (s *sheet) beside(index int, t kpi.Time) [3]Point {
	series := s.spec.Series[index]
	return [3]Point{pointAt(series.Earlier, t), pointAt(series.TargetMin, t), pointAt(series.TargetMax, t)}
}

// judgesBars reports whether a bar's colour is free to say that it is bad.
func (s *sheet) judgesBars() bool {
	return len(s.spec.Series) == 1 && !s.inPanel && (s.spec.Change || s.hasOwnTargets())
}

func (s *sheet) barColor(index int, point Point) color.RGBA {
	if s.judgesBars() {
		return s.rankColor(index, point)
	}
	return s.colors[index]
}

// missEntries explains the colour of bars that miss a lone series' own target.
func (s *sheet) missEntries() []entry {
	misses := func(point Point) bool { return s.missesOwnTarget(0, point) }
	if s.spec.Style != Bars || !s.judgesBars() || !slices.ContainsFunc(s.spec.Series[0].Points, misses) {
		return nil
	}
	return []entry{s.missEntry()}
}

func (s *sheet) missEntry() entry {
	return entry{text: "Misses the target", swatch: squareSwatch, color: s.theme.miss}
}
