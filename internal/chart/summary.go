package chart

import (
	"math"

	"kpiserver/kpi"
)

// summary describes the points of the shown series.
type summary struct {
	count       int     // of values that can be drawn
	notPositive int     // values that a logarithmic axis cannot show
	low, high   float64 // of those that can be drawn
	whole       bool    // all are whole numbers
	partial     bool
	lacking     bool
	full, short int // the series' own values that lack no member, and those that do

	first, last kpi.Time // of all points, empty buckets too
	end         kpi.Time // of the last bucket
	latest      kpi.Time // of the last point with a value
}

func summarize(spec Spec) summary {
	s := summary{low: math.Inf(1), high: math.Inf(-1), whole: true,
		first: kpi.MaxTime, last: kpi.MinTime, end: kpi.MinTime, latest: kpi.MinTime}
	for _, series := range spec.Series {
		if len(series.Points) == 0 {
			continue
		}
		final := series.Points[len(series.Points)-1]
		s.first, s.last, s.end = min(s.first, series.Points[0].Time), max(s.last, final.Time), max(s.end, final.End)
		s.addSeries(series, spec.Log)
	}
	return s
}

// addSeries lets earlier values and targets widen the axis. Targets alone are no data.
func (s *summary) addSeries(series Series, log bool) {
	s.add(series.Points, log)
	latest, full, short := s.latest, s.full, s.short
	s.add(series.Earlier, log)
	count, partial := s.count, s.partial
	s.add(series.TargetMin, log)
	s.add(series.TargetMax, log)
	s.latest, s.count, s.partial = latest, count, partial
	s.full, s.short = full, short
}

func (s *summary) add(points []Point, log bool) {
	for _, p := range points {
		if !kpi.Finite(p.Value) {
			continue
		}
		s.latest = max(s.latest, p.Time)
		if log && p.Value <= 0 {
			s.notPositive++
			continue
		}
		s.count++
		if p.Value < s.low {
			s.low = p.Value
		}
		if p.Value > s.high {
			s.high = p.Value
		}
		s.whole = s.whole && p.Value == math.Trunc(p.Value)
		s.partial, s.lacking = s.partial || p.Partial, s.lacking || p.Lacking
		if p.Lacking {
			s.short++
		} else {
			s.full++
		}
	}
}

// drawable reports whether a point has a value that the axis can show.
func (s *sheet) drawable(p Point) bool { return kpi.Finite(p.Value) && (!s.spec.Log || p.Value > 0) }

// lastDrawable returns the newest point that can be drawn.
func (s *sheet) lastDrawable(points []Point) (Point, bool) {
	for i := len(points) - 1; i >= 0; i-- {
		if s.drawable(points[i]) {
			return points[i], true
		}
	}
	return Point{}, false
}
