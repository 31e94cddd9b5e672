package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Signal is a point of a control chart that is more than noise.
type Signal struct {
	Point
	Kind SignalKind
}

// SignalKind is the rule that a point breaks, as data types name it.
type SignalKind string

// The kinds of signal.
const (
	Outside   SignalKind = "outside"
	Trend     SignalKind = "trend"
	NearLimit SignalKind = "near_limit"
	Shift     SignalKind = "shift"
)

// signalStyle is the shape of a kind of signal, and its words in a key.
type signalStyle struct {
	kind        SignalKind
	swatch      swatch
	name, brief string
}

// signalStyles has the strongest kind first.
func signalStyles() []signalStyle {
	return []signalStyle{
		{Outside, outsideSwatch, "Outside the limits", "Outside"},
		{Trend, trendSwatch, "7 rising or falling", "Trend"},
		{NearLimit, nearLimitSwatch, "2 of 3 near a limit", "Near limit"},
		{Shift, shiftSwatch, "7 on one side of the mean", "Shift"},
	}
}

// Words say what the kind means, as a key does. They are empty for an unknown one.
func (k SignalKind) Words() string {
	for _, style := range signalStyles() {
		if style.kind == k {
			return style.name
		}
	}
	return ""
}

// signalEntries explain the kinds that occur, briefly if they would take more than a row.
func (s *sheet) signalEntries() []entry {
	var full, brief []entry
	for _, style := range signalStyles() {
		has := func(series Series) bool {
			return series.Limits.known() && slices.ContainsFunc(series.Limits.Signals, func(signal Signal) bool { return signal.Kind == style.kind })
		}
		if slices.ContainsFunc(s.spec.Series, has) {
			full = append(full, entry{text: style.name, swatch: style.swatch})
			brief = append(brief, entry{text: style.brief, swatch: style.swatch})
		}
	}
	if s.rowWidth(full, s.labelType()) > s.free.width() {
		return brief
	}
	return full
}

// drawSignals puts the strongest kind on top, and leaves out a shape that the one before would all but hide.
func (s *sheet) drawSignals(p *panel, radius float64) {
	if !s.limits().known() {
		return
	}
	for _, style := range slices.Backward(signalStyles()) {
		previous := pt(math.Inf(-1), 0)
		for _, signal := range s.limits().Signals {
			point := signal.Point
			if signal.Kind != style.kind || !s.drawable(point) || !p.shows(point.Value) {
				continue
			}
			if at := s.place(p, point); math.Hypot(float64(at.X-previous.X), float64(at.Y-previous.Y)) >= radius*1.2 {
				s.drawSignal(style.swatch, at, radius)
				previous = at
			}
		}
	}
}

// drawSignal gives each kind a shape of its own, so that colour is not needed to tell them apart.
func (s *sheet) drawSignal(kind swatch, center vg.Point, radius float64) {
	at := func(x, y float64) vg.Point { return center.Add(pt(x*radius, y*radius)) }
	switch kind {
	case outsideSwatch:
		s.addShape(dotsShape, s.theme.bad, radius*1.15, center)
		s.addShape(dotsShape, s.theme.background, radius*0.8, center)
		s.addShape(dotsShape, s.theme.bad, radius*0.52, center)
	case trendSwatch:
		s.addShape(polygonShape, s.theme.series[6], 0, at(0, -1.25), at(1.2, 0.85), at(-1.2, 0.85))
	case nearLimitSwatch:
		s.addShape(polygonShape, s.theme.miss, 0, at(-0.85, -0.85), at(0.85, -0.85), at(0.85, 0.85), at(-0.85, 0.85))
	default:
		const arm, half = 1.1, 0.42
		s.addShape(polygonShape, s.theme.warning, 0, at(-half, -arm), at(half, -arm), at(half, -half), at(arm, -half), at(arm, half), at(half, half),
			at(half, arm), at(-half, arm), at(-half, half), at(-arm, half), at(-arm, -half), at(-half, -half))
	}
}
