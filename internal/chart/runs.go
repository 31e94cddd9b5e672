package chart

import (
	"iter"
	"math"
	"time"

	"kpiserver/kpi"
)

// runs splits points at gaps. A run starts and ends with a point that can be
// drawn. Missing time is no gap if it is narrower than a pixel, or is a weekend
// in a series that never has one.
func (s *sheet) runs(points []Point) (runs [][]Point) {
	reach := s.reach(points)
	weekdays, weekdaysKnown := false, false
	start, previous := -1, -1
	for i, p := range points {
		if !s.drawable(p) {
			continue
		}
		if start < 0 {
			start = i
		} else if before := points[previous]; p.Time-before.Time > reach && (!s.spec.Bucketed || before.End < p.Time) {
			if !weekdaysKnown {
				weekdays, weekdaysKnown = s.weekdaysOnly(points), true
			}
			if !weekdays || !s.onlyWeekendBetween(before, p, reach) {
				runs, start = append(runs, points[start:previous+1]), i
			}
		}
		previous = i
	}
	if start >= 0 {
		runs = append(runs, points[start:previous+1])
	}
	return runs
}

// reach is the longest time between points that is never a gap.
func (s *sheet) reach(points []Point) kpi.Time {
	const irregularSteps = 10
	step, column := s.step().Length(), s.spec.column()
	switch {
	case s.spec.ConnectGaps || !s.spec.Bucketed && step == 0:
		return math.MaxInt64
	case s.spec.Bucketed:
		return column
	}
	usual := max(step+step/4*3, column) // late by less than a missed measurement
	if irregular(points, step, usual) {
		return max(step*irregularSteps, column)
	}
	return usual
}

// irregular recognises events, whose long pauses are many and no multiples of
// the cadence. Such a pause is not missing data.
func irregular(points []Point, step, usual kpi.Time) bool {
	const enough = 5
	offGrid := 0
	for i := 1; i < len(points); i++ {
		pause := points[i].Time - points[i-1].Time
		if pause > usual && pause%step > step/8 && pause%step < step-step/8 {
			offGrid++
		}
	}
	return offGrid >= enough && offGrid*20 >= len(points)
}

func isWeekend(wall kpi.Time) bool {
	day := wall.UTC().Weekday()
	return day == time.Saturday || day == time.Sunday
}

func (s *sheet) weekdaysOnly(points []Point) bool {
	if s.step().Unit > kpi.Day {
		return false
	}
	calendar := s.spec.calendar()
	for _, p := range points {
		if kpi.Finite(p.Value) && isWeekend(calendar.Wall(p.Time)) {
			return false
		}
	}
	return true
}

func (s *sheet) onlyWeekendBetween(before, after Point, reach kpi.Time) bool {
	calendar := s.spec.calendar()
	from, to := calendar.Wall(before.Time), calendar.Wall(after.Time)
	if s.spec.Bucketed {
		reach = max(reach, s.step().Length())
	}
	if to-from-2*kpi.OneDay > reach {
		return false
	}
	for day := from.Ceil(kpi.OneDay); day < to; day += kpi.OneDay {
		if isWeekend(day) {
			return true
		}
	}
	return false
}

// columns yields the first, lowest, highest and last drawable point of each
// column of a panel, in order and without repeats. The slice is reused.
func (s *sheet) columns(p *panel, points []Point, width float64) iter.Seq[[]Point] {
	return func(yield func([]Point) bool) {
		length := kpi.Time(min(float64(p.span.Length())*max(width/p.width(), 1.0/mostColumns), 1e18)) + 1
		kept := make([]Point, 0, 4)
		for i := 0; i < len(points); {
			if !s.drawable(points[i]) {
				i++
				continue
			}
			end := p.span.From + (points[i].Time - p.span.From).Floor(length) + length
			var used int
			kept, used = s.extremesBefore(kept[:0], points[i:], end)
			if i += used; !yield(kept) {
				return
			}
		}
	}
}

// extremesBefore needs the first of points to be drawable.
func (s *sheet) extremesBefore(kept, points []Point, end kpi.Time) (_ []Point, used int) {
	low, high, last := 0, 0, 0
	for used = 1; used < len(points) && points[used].Time < end; used++ {
		if !s.drawable(points[used]) {
			continue
		}
		if last = used; points[used].Value < points[low].Value {
			low = used
		} else if points[used].Value > points[high].Value {
			high = used
		}
	}
	previous := -1
	for _, i := range [...]int{0, min(low, high), max(low, high), last} {
		if i != previous {
			kept, previous = append(kept, points[i]), i
		}
	}
	return kept, used
}
