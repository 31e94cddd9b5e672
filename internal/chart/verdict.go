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
	limits := s.limits()
	if !limits.known() {
		return s.lackOfLimits()
	}
	if len(limits.Signals) == 0 {
		if limits.Lower == limits.Upper {
			return "No signal: the value does not vary."
		}
		return "No signal: the variation is no more than usual."
	}
	last, when, now := s.lastSignal()
	verdict := fmt.Sprintf("No signal now. The last was %s, which %s.", when, s.signalWords(last))
	if now {
		verdict = fmt.Sprintf("Signal: %s %s.", when, s.signalWords(last))
	}
	if len(limits.Signals) > 1 {
		verdict += fmt.Sprintf(" %s %s have a signal.", words.Count(len(limits.Signals)), s.bucketsNoun())
	}
	return verdict
}

// lastSignal needs there to be one. It is of now if no complete bucket follows it.
func (s *sheet) lastSignal() (last Signal, when string, now bool) {
	signals, points := s.limits().Signals, s.spec.Series[0].Points
	last = signals[len(signals)-1]
	follows := func(p Point) bool { return p.Time > last.Time && !p.Partial && kpi.Finite(p.Value) }
	return last, s.periodOf(last.Point), !slices.ContainsFunc(points, follows)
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
	_, when, now := s.lastSignal()
	if now {
		return "Signal in " + when
	}
	return "Last signal " + when
}

// signalWords continue a sentence that starts with the signal's period.
func (s *sheet) signalWords(signal Signal) string {
	side, limit := "below", "lower"
	if signal.Value > s.limits().Mean {
		side, limit = "above", "upper"
	}
	switch signal.Kind {
	case Outside:
		return "is " + side + " the " + limit + " limit"
	case Trend:
		return "is part of a steady " + s.trendAt(signal.Point)
	case NearLimit:
		return "is one of two in three near the " + limit + " limit"
	}
	return "is part of a long run " + side + " the mean"
}

// trendAt goes by the step that leads to a point, as a verdict is of the last of a trend.
func (s *sheet) trendAt(point Point) string {
	points := s.spec.Series[0].Points
	at := slices.IndexFunc(points, func(p Point) bool { return p.Time >= point.Time })
	if before, ok := s.lastDrawable(points[:max(at, 0)]); ok && before.Value > point.Value {
		return "fall"
	}
	return "rise"
}
