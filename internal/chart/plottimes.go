package chart

import (
	"cmp"
	"slices"

	"kpiserver/kpi"
)

// tabulateTimes gives each time a row. It reports false if the picture's gaps would be lost: in an area, which
// other programs draw down to zero, or where an empty cell could also be just another series' time.
func (s *sheet) tabulateTimes(p *Plot) bool {
	p.Times = s.sharedTimes()
	broken, sparse := false, false
	for _, series := range s.spec.Series {
		for _, points := range [][]Point{series.Points, series.Earlier} {
			broken = broken || len(s.runs(points)) > 1
		}
		sparse = sparse || s.skipsRows(series.Points, p.Times)
	}
	if s.spec.Style == Line && !s.spec.Bucketed && broken {
		if sparse {
			return false
		}
		p.Times = s.withGaps(p.Times)
	}
	if s.spec.Style == Area {
		var unbroken bool
		p.Times, unbroken = s.filledTimes(p.Times)
		if !unbroken {
			return false
		}
	}
	p.Joined = s.spec.Style == Line && !broken

	for i, series := range s.spec.Series {
		own := columnAt(p.Times, series.Points, series.Name, OwnValues, s.colors[i])
		for row := range own.Cells {
			if s.spec.Style == Bars {
				own.Cells[row].Color = s.barColor(i, Point{Time: p.Times[row], Value: own.Cells[row].Value})
			}
		}
		p.Columns = append(p.Columns, own)
	}
	if len(s.spec.Series) == 1 && s.spec.TotalSeries == 1 {
		p.Columns[0].Name = cmp.Or(s.spec.MetricName, s.spec.Title, p.Columns[0].Name)
	}
	p.Columns = slices.Concat(p.Columns, s.earlierColumns(p.Times), s.ownTargetColumns(p.Times), s.fixedTargetColumns(len(p.Times)))
	return true
}

// filledTimes are those at which a stack has a value, if they are several and none between them is empty.
func (s *sheet) filledTimes(times []kpi.Time) (filled []kpi.Time, unbroken bool) {
	sizes := s.pile().sizes
	if len(sizes) < 2 {
		return nil, false
	}
	first, _ := slices.BinarySearch(times, sizes[0].Time)
	last, _ := slices.BinarySearch(times, sizes[len(sizes)-1].Time)
	return times[first : last+1], last+1-first == len(sizes)
}

// sharedTimes has each time as often as any one series has it.
func (s *sheet) sharedTimes() (times []kpi.Time) {
	for _, series := range s.spec.Series {
		var merged []kpi.Time
		for _, point := range series.Points {
			for len(times) > 0 && times[0] < point.Time {
				merged, times = append(merged, times[0]), times[1:]
			}
			if len(times) > 0 && times[0] == point.Time {
				times = times[1:]
			}
			merged = append(merged, point.Time)
		}
		times = append(merged, times...)
	}
	return times
}

// skipsRows reports whether a line passes a time at which it has no point.
func (s *sheet) skipsRows(points []Point, times []kpi.Time) bool {
	return slices.ContainsFunc(s.runs(points), func(run []Point) bool {
		first, _ := slices.BinarySearch(times, run[0].Time)
		end, _ := slices.BinarySearch(times, run[len(run)-1].Time+1)
		return end-first > len(run)
	})
}

// withGaps adds a time to each gap between measurements that has none, for the empty cell that breaks the line.
func (s *sheet) withGaps(times []kpi.Time) []kpi.Time {
	for _, series := range s.spec.Series {
		runs := s.runs(series.Points)
		for i := 1; i < len(runs); i++ {
			before, after := runs[i-1][len(runs[i-1])-1].Time, runs[i][0].Time
			next, _ := slices.BinarySearch(times, before+1)
			if times[next] == after {
				missed := s.spec.calendar().Add(before, 1, s.step())
				times = slices.Insert(times, next, min(missed, after-1))
			}
		}
	}
	return times
}
