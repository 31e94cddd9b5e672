package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/text"

	"kpiserver/internal/chart/ticks"
	"kpiserver/kpi"
)

// step is the spec's, or zero if that is no length on the calendar.
func (s *sheet) step() kpi.Period {
	if s.spec.Step.Unit == kpi.All || s.spec.Step.Count < 1 {
		return kpi.Period{}
	}
	return s.spec.Step
}

// timeOf is where a point is drawn: at its bucket's start. One for the whole
// range is a dot in the middle, or the end of a level line.
func (s *sheet) timeOf(p Point) kpi.Time {
	switch {
	case !s.spec.wholeRange() || p.End <= p.Time:
		return p.Time
	case s.spec.Style == Points:
		return p.Time + (p.End-p.Time)/2
	}
	return p.End
}

// dataSpan holds the spec's range and every point.
func (s *sheet) dataSpan() kpi.Range {
	span := kpi.Range{From: s.data.first, To: max(s.data.last+1, s.data.end)}
	if !s.spec.Bucketed {
		span.To = s.data.last + 1
	}
	span = span.Hull(s.spec.Range.Intersect(kpi.Range{From: kpi.MinTime, To: kpi.MaxTime}))
	span.To = max(span.To, span.From+1)
	return span
}

// lineSpan ends at the last point if the range has no room for another, and has
// a lone point in its middle.
func (s *sheet) lineSpan() kpi.Range {
	span, step := s.dataSpan(), s.step()
	if s.spec.Step.Unit == kpi.All || s.spec.calendar().Add(s.data.last, 1, step) < span.To-1 {
		return span
	}
	if s.data.first-span.From < step.Length() {
		span.From = s.data.first
	}
	if span.To = s.data.last; span.Empty() {
		reach := max(step.Length(), kpi.OneMinute)
		if s.spec.Dates {
			reach = max(reach, kpi.OneDay)
		}
		span = kpi.Range{From: span.To - reach, To: span.To + reach}
	}
	return span
}

// slotSpan has room for the last bar or cell.
func (s *sheet) slotSpan() kpi.Range {
	span := s.dataSpan()
	if !s.spec.Bucketed {
		span.To = max(span.To, s.spec.calendar().Add(s.data.last, 1, s.step()))
	}
	return span
}

// roomyTimeAxis has a second line for the day or the year.
func (s *sheet) roomyTimeAxis() bool {
	const yearTicks = 6 * 366 * kpi.OneDay // an axis this long names only years
	return !s.small && s.spec.Height >= 260 && s.step().Unit != kpi.Year && s.dataSpan().Length() < yearTicks
}

func (s *sheet) tickLength() float64 { return math.Round(4 * s.zoom) }

func (s *sheet) timeAxisHeight() float64 {
	if s.axisBelow {
		return s.label / 2
	}
	height := s.tickLength() + s.gap/3 + s.labelType().lineHeight()
	if s.roomyTimeAxis() {
		height += s.labelType().lineHeight()
	}
	return height
}

// drawTimeAxis labels the bottom of a panel. If slots are drawn for days or
// longer periods, a label stands under the middle of the slot that it names.
func (s *sheet) drawTimeAxis(p *panel, slots bool) {
	s.plotArea, s.span = p.box, p.span
	if s.bare {
		return
	}
	if !p.shows(0) {
		s.rule(p.left, p.right, p.bottom, s.theme.axis)
	}
	if s.axisBelow {
		return
	}
	style, step := s.labelType(), s.step()
	chosen := s.timeTicks(p, slots)
	centered := slots && step.Unit >= kpi.Day && step.Count == 1 && !slices.ContainsFunc(chosen, func(tick ticks.TimeTick) bool {
		return s.spec.calendar().Bucket(tick.Time, step).From != tick.Time
	})
	top, reached := p.bottom+s.tickLength()+s.gap/3, math.Inf(-1)
	if s.spec.YearStart.IsFiscal() && len(chosen) > 1 && chosen[1].Context != "" {
		chosen[0].Context = "" // two names such as 2024/25 are too wide for neighbours
	}
	room := cmp.Or(s.timeRoom, s.picture().inset(s.margin/3))
	for _, tick := range chosen {
		x := p.x(tick.Time)
		if centered {
			x = (x + p.x(s.spec.calendar().Add(tick.Time, 1, step))) / 2
		}
		half := max(s.width(tick.Label, style), s.width(tick.Context, style)) / 2
		middle := min(max(x, room.left+half), room.right-half)
		if x > p.right+0.5 || middle-half < reached {
			continue
		}
		reached = middle + half + s.gap/2
		s.post(x, p.bottom, p.bottom+s.tickLength(), s.theme.axis)
		s.write(tick.Label, style, middle, top+style.lineHeight()/2, text.XCenter)
		s.write(tick.Context, style.in(s.theme.faint), middle, top+style.lineHeight()*1.5, text.XCenter)
	}
}

func (s *sheet) timeTicks(p *panel, slots bool) []ticks.TimeTick {
	style := s.labelType()
	wanted := ticks.Times{From: p.span.From, To: p.span.To, Calendar: s.spec.calendar(), OneLine: !s.roomyTimeAxis(),
		Most: min(int(p.width()/(2.8*s.label)), 15)}
	if step := s.step(); s.spec.Bucketed || s.spec.Dates || slots && step.Unit >= kpi.Day {
		wanted.Finest = step
	}
	if s.spec.Dates && wanted.Finest.Unit < kpi.Day {
		wanted.Finest = kpi.One(kpi.Day)
	}
	if s.small {
		wanted.Most = min(wanted.Most, max(int(p.width()/(5.5*s.label)), 3))
	}
	if slots {
		wanted.To--
	}
	wanted.Fits = func(candidates []ticks.TimeTick, apart kpi.Time) bool {
		room := p.x(p.span.From+apart) - p.left
		return !slices.ContainsFunc(candidates, func(tick ticks.TimeTick) bool {
			return s.width(tick.Label, style)+1.3*s.label > room
		})
	}
	if own := s.ownTicks(wanted); own != nil {
		return own
	}
	return wanted.Ticks()
}

// ownTicks names the years of data that comes every few years, whatever they are.
func (s *sheet) ownTicks(wanted ticks.Times) (own []ticks.TimeTick) {
	step := s.step()
	if step.Unit != kpi.Year || step.Count == 1 || int((wanted.To-wanted.From)/step.Length()) >= wanted.Most {
		return nil
	}
	for t := s.data.first; t <= wanted.To; t = wanted.Calendar.Add(t, 1, step) {
		own = append(own, ticks.TimeTick{Time: t, Label: ticks.BucketName(t, kpi.One(kpi.Year), wanted.Calendar)})
	}
	if !wanted.Fits(own, step.Length()) {
		return nil
	}
	return own
}
