package chart

import (
	"cmp"
	"fmt"
	"slices"

	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// verdict says in plain words whether the sheet's one series has more than noise, and whether it has now.
func (s *sheet) verdict() string {
	limits, points := s.limits(), s.spec.Series[0].Points
	if !limits.known() {
		return s.lackOfLimits()
	}
	if len(limits.Signals) == 0 {
		if limits.Lower == limits.Upper {
			return "No signal: the value does not vary."
		}
		return "No signal: all variation looks like noise."
	}
	last := limits.Signals[len(limits.Signals)-1]
	when := s.periodOf(pointAt(points, last.Time))
	count := fmt.Sprintf("%s in all.", s.signalCount())
	if slices.ContainsFunc(points, func(p Point) bool { return p.Time > last.Time && !p.Partial && kpi.Finite(p.Value) }) {
		return fmt.Sprintf("No signal now. The last was %s, which %s. %s", when, s.signalWords(last), count)
	}
	return fmt.Sprintf("Signal: %s %s. %s", when, s.signalWords(last), count)
}

func (s *sheet) lackOfLimits() string {
	limits, where := cmp.Or(s.limits(), &Limits{}), "the range"
	if limits.Basis >= limits.Needed {
		return "No limits: the values are too large."
	}
	if !s.spec.Baseline.Empty() {
		where = "the baseline"
	}
	return fmt.Sprintf("No limits yet: they need %d complete %s, and %s has %d.", limits.Needed, s.bucketsNoun(), where, limits.Basis)
}

// bucketsNoun gives "months", or "periods" where there is no one word.
func (s *sheet) bucketsNoun() string {
	if step := s.step(); step.Count == 1 {
		return step.Words() + "s"
	}
	return "periods"
}

func (s *sheet) briefVerdict() string {
	switch limits := s.limits(); {
	case limits != nil && limits.Basis < limits.Needed:
		return fmt.Sprintf("Limits need %d %s; has %d", limits.Needed, s.bucketsNoun(), limits.Basis)
	case !limits.known():
		return "No limits"
	case len(limits.Signals) == 0:
		return "No signal"
	}
	return s.signalCount()
}

func (s *sheet) signalCount() string {
	return words.Plural(len(s.limits().Signals), "signal", "signals")
}

// signalWords continue a sentence that starts with the signal's period.
func (s *sheet) signalWords(signal Signal) string {
	side, limit := "below", "lower"
	if pointAt(s.spec.Series[0].Points, signal.Time).Value > s.limits().Mean {
		side, limit = "above", "upper"
	}
	switch signal.Kind {
	case Outside:
		return "is " + side + " the " + limit + " limit"
	case Trend:
		return "is part of a steady " + s.trendAt(signal.Time)
	case NearLimit:
		return "is one of two in three near the " + limit + " limit"
	}
	return "is part of a long run " + side + " the mean"
}

// trendAt goes by the step that leads to a point, as a verdict is of the last of a trend.
func (s *sheet) trendAt(t kpi.Time) string {
	points := s.spec.Series[0].Points
	at := slices.IndexFunc(points, func(p Point) bool { return p.Time == t })
	if before, ok := s.lastDrawable(points[:max(at, 0)]); ok && before.Value > points[at].Value {
		return "fall"
	}
	return "rise"
}
