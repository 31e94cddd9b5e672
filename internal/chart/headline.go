package chart

import (
	"cmp"
	"math"
	"strings"
	"unicode"

	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// headline is what the style Number says of a series.
type headline struct {
	point               Point
	value, unit, period string
	caveat              string // why the value is not the whole story

	against  string // such as "the month before"; empty if the spec does not compare
	compared bool   // there is an earlier value
	earlier  string
	change   change

	target, standing string // such as "≥ 99%" and "On target"; a partial bucket has no standing
	standingTone     Tone
}

// lastPoint is that of the sheet's one series. It has no value if there is none.
func (s *sheet) lastPoint() Point {
	if points := s.spec.Series[0].Points; len(points) > 0 {
		return points[len(points)-1]
	}
	return Point{Value: math.NaN()}
}

// headline is of the last point, whose value is written already.
func (s *sheet) headline(value string) headline {
	series, point := s.spec.Series[0], s.lastPoint()
	if !kpi.Finite(point.Value) {
		return headline{point: point, value: noValue, period: "No data"}
	}
	h := headline{point: point, value: value, period: s.periodOf(point)}
	switch {
	case point.Partial:
		h.caveat = "partial"
	case point.Lacking:
		h.caveat = "not all reported"
	}
	if s.compares() {
		h.against = lowerFirst(s.spec.EarlierName)
	}
	if earlier := pointAt(series.Earlier, point.Time); s.compares() && kpi.Finite(earlier.Value) {
		h.compared, h.change = true, s.changeFrom(earlier, point, series)
		h.earlier = s.valueLabels(earlier.Value, point.Value)[0]
		if earlier.Partial {
			h.against += " (partial)"
		}
	}
	s.judge(&h)
	return h
}

func lowerFirst(phrase string) string { return strings.ToLower(phrase[:1]) + phrase[1:] }

// periodOf names a bucket. A point that stands for a run of them is named by the last.
func (s *sheet) periodOf(point Point) string {
	period := kpi.Range{From: point.Time, To: point.End}
	if step := s.step(); !step.IsZero() && period.Length() >= 2*step.Length() {
		period.From = s.spec.calendar().Add(point.End, -1, step)
	}
	return s.spanWords(period)
}

// spanWords drops the time of day from a long period, as from one that ends now.
func (s *sheet) spanWords(period kpi.Range) string {
	calendar, grain := s.spec.calendar(), kpi.One(kpi.Minute)
	if period.Length() >= 3*kpi.OneDay {
		grain = kpi.One(kpi.Day)
	}
	return words.Span(calendar.Bucket(period.From, grain).Hull(calendar.Bucket(max(period.To-1, period.From), grain)), calendar)
}

// targetAt is the fixed target, with the bounds that the sheet's one series has of its own at a time.
func (s *sheet) targetAt(t kpi.Time) kpi.Target {
	target, own := s.spec.Target, s.beside(0, t)
	if kpi.Finite(own[1].Value) {
		target.Min = kpi.BoundAt(own[1].Value)
	}
	if kpi.Finite(own[2].Value) {
		target.Max = kpi.BoundAt(own[2].Value)
	}
	return target
}

func (s *sheet) judge(h *headline) {
	target := s.targetAt(h.point.Time)
	switch {
	case target.IsZero():
		return
	case target == s.spec.Target:
		h.target = s.targetWords()
	default:
		bounds := s.valueLabels(target.Min.Or(target.Max.Value), target.Max.Or(target.Min.Value), h.point.Value)
		h.target = boundWords(target, bounds[0], bounds[1])
	}
	switch {
	case h.point.Partial:
	case target.Met(h.point.Value):
		h.standing, h.standingTone = "On target", Good
	case target.Min.Valid && h.point.Value < target.Min.Value:
		h.standing, h.standingTone = "Below target", Bad
	default:
		h.standing, h.standingTone = "Above target", Bad
	}
}

// boundWords gives "≥ 5", "≤ 9" or "5 to 9" from a target's bounds as they are written.
func boundWords(target kpi.Target, low, high string) string {
	switch {
	case !target.Max.Valid:
		return "≥ " + low
	case !target.Min.Valid:
		return "≤ " + high
	case target.Min == target.Max:
		return low
	}
	return low + " to " + high
}

// lines is how many lines of small type go with the value.
func (h headline) lines() float64 {
	lines := 1.0
	for _, line := range []string{h.against, h.target} {
		if line != "" {
			lines++
		}
	}
	return lines
}

// periodWords has versions, the longest first. All have the caveat.
func (h headline) periodWords() []string {
	if h.caveat == "" {
		return []string{h.period}
	}
	return []string{h.period + " (" + h.caveat + ")", words.Capital(h.caveat)}
}

// againstWords has versions of what follows the change, the longest first.
func (h headline) againstWords() []string {
	against := h.against
	if h.point.Partial {
		against = "by the same time " + against
	}
	between := " "
	if strings.IndexFunc(against, unicode.IsDigit) == 0 { // as in "5 years earlier"
		between = ", "
	}
	return []string{"from " + h.earlier + between + against, "from " + h.against, "vs " + withoutArticle(h.against)}
}

func withoutArticle(phrase string) string {
	for _, article := range []string{"the ", "a ", "an "} {
		phrase = strings.TrimPrefix(phrase, article)
	}
	return phrase
}

func (h headline) missingWords() string { return "No value for " + h.against }

// sentence has all that a picture may.
func (h headline) sentence() string {
	if !kpi.Finite(h.point.Value) {
		return "No data."
	}
	sentence := words.WithUnit(h.value, h.unit) + ", " + h.periodWords()[0] + "."
	if h.compared {
		sentence += " " + h.change.inWords() + " " + h.againstWords()[0] + "."
	}
	if h.target != "" {
		sentence += " " + cmp.Or(h.standing, "Target") + " (" + h.target + ")."
	}
	return sentence
}
