package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"kpiserver/internal/chart/ticks"
	"kpiserver/kpi"
)

// tabulateSeries gives each series a row, as in a ranking.
func (s *sheet) tabulateSeries(p *Plot) {
	p.Names = s.names()
	own := Column{Name: cmp.Or(s.spec.Title, "Value"), Color: s.theme.series[0]}
	earlier := Column{Name: s.spec.EarlierName, Role: EarlierValues, Color: s.shadow()}
	var bounds [2][]Cell

	points := s.ranked()
	pale := s.anyComplete(points)
	for i, point := range points {
		c := s.barColor(i, point)
		if s.spec.Style == Rank {
			c = s.rankColor(i, point)
		}
		beside := s.beside(i, point.Time)
		own.Cells = append(own.Cells, Cell{Value: point.Value, Partial: point.Partial && pale, Color: c})
		earlier.Cells = append(earlier.Cells, Cell{Value: beside[0].Value, Partial: beside[0].Partial, Color: earlier.Color})
		for side, bound := range beside[1:] {
			bounds[side] = append(bounds[side], Cell{Value: bound.Value, Color: s.theme.target})
		}
	}
	targetName := "Target"
	if entries := s.ownTargetEntries(); len(entries) == 1 {
		targetName = entries[0].text
	}

	p.Columns = []Column{own}
	if s.compares() {
		p.Columns = append(p.Columns, earlier)
	}
	p.Columns = slices.Concat(p.Columns, targetColumns(targetName, s.theme.target, bounds), s.fixedTargetColumns(len(points)))
}

// tabulateTimes gives each time a row. It reports false if an empty cell would be
// a gap in one place, and only another series' time in another.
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
		p.Columns[0].Name = cmp.Or(s.spec.Title, p.Columns[0].Name)
	}
	p.Columns = slices.Concat(p.Columns, s.earlierColumns(p.Times), s.ownTargetColumns(p.Times), s.fixedTargetColumns(len(p.Times)))
	return true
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

func columnAt(times []kpi.Time, points []Point, name string, role Role, c color.RGBA) Column {
	column := Column{Name: name, Role: role, Color: c, Cells: make([]Cell, len(times))}
	for row, t := range times {
		column.Cells[row] = Cell{Value: math.NaN(), Color: c}
		if len(points) > 0 && points[0].Time == t {
			column.Cells[row].Value, column.Cells[row].Partial = points[0].Value, points[0].Partial
			points = points[1:]
		}
	}
	return column
}

// earlierColumns has one for each series, or one for the total of a stack.
func (s *sheet) earlierColumns(times []kpi.Time) (columns []Column) {
	if !s.compares() {
		return nil
	}
	several := len(s.spec.Series) > 1
	for i, series := range s.spec.Series {
		name, c := s.spec.EarlierName, s.theme.quiet(s.colors[i])
		switch {
		case several:
			name = series.Name + " (" + strings.ToLower(name) + ")"
		case s.spec.Style == Bars:
			c = s.shadow()
		}
		columns = append(columns, columnAt(times, series.Earlier, name, EarlierValues, c))
	}
	if !s.stacked {
		return columns
	}
	total := columnAt(times, nil, s.spec.EarlierName, EarlierValues, s.theme.text)
	if several {
		total.Name += ", in total"
	}
	for _, column := range columns {
		for row, cell := range column.Cells {
			total.Cells[row].add(cell)
		}
	}
	return []Column{total}
}

func (c *Cell) add(other Cell) {
	switch {
	case math.IsNaN(other.Value):
		return
	case math.IsNaN(c.Value):
		c.Value = other.Value
	default:
		c.Value = addWithin(c.Value, other.Value)
	}
	c.Partial = c.Partial || other.Partial
}

func (s *sheet) ownTargetColumns(times []kpi.Time) (columns []Column) {
	for i, series := range s.spec.Series {
		name, c := clean(series.TargetName), s.theme.target
		if len(s.spec.Series) > 1 {
			c = s.colors[i]
			if !strings.HasPrefix(name, series.Name) {
				name = series.Name + ": " + name
			}
		}
		var bounds [2][]Cell
		for side, points := range series.bounds() {
			bounds[side] = columnAt(times, points, name, TargetValues, c).Cells
		}
		columns = append(columns, targetColumns(name, c, bounds)...)
	}
	return columns
}

func (s *sheet) fixedTargetColumns(rows int) []Column {
	if s.spec.Target.IsZero() {
		return nil
	}
	var bounds [2][]Cell
	for side, bound := range []kpi.Bound{s.spec.Target.Min, s.spec.Target.Max} {
		bounds[side] = slices.Repeat([]Cell{{Value: bound.Or(math.NaN()), Color: s.theme.target}}, rows)
	}
	return targetColumns("Target "+s.targetWords(), s.theme.target, bounds)
}

// targetColumns has one for each bound that has a value.
func targetColumns(name string, c color.RGBA, bounds [2][]Cell) (columns []Column) {
	for _, cells := range bounds {
		if slices.ContainsFunc(cells, func(cell Cell) bool { return kpi.Finite(cell.Value) }) {
			columns = append(columns, Column{Name: name, Role: TargetValues, Color: c, Cells: cells})
		}
	}
	if len(columns) == 2 {
		columns[0].Name += " (lower)"
		columns[1].Name += " (upper)"
	}
	return columns
}

// plotNotes are the picture's notes, with words in place of their swatches.
func (s *sheet) plotNotes(p Plot) string {
	var notes []string
	for _, note := range s.notes() {
		if note.text == s.partialNote().text {
			note.text = joinWords(note.text, ": ", partialBuckets(p))
		}
		notes = append(notes, note.text)
	}
	missed := func(cell Cell) bool { return cell.Color == s.theme.miss }
	judged := s.spec.Style == Rank || s.spec.Style == Bars && s.judgesBars()
	if judged && !s.spec.Change && slices.ContainsFunc(p.Columns[0].Cells, missed) {
		notes = append(notes, "Orange misses the target")
	}
	return strings.Join(notes, " · ")
}

// partialBuckets names them if they are few.
func partialBuckets(p Plot) string {
	const most = 3
	var names []string
	for row, t := range p.Times {
		isPartial := func(column Column) bool {
			return column.Role != TargetValues && column.Cells[row].Partial && kpi.Finite(column.Cells[row].Value)
		}
		if slices.ContainsFunc(p.Columns, isPartial) {
			names = append(names, ticks.BucketName(t, p.Spec.Step, p.Calendar))
		}
	}
	if len(names) > most {
		return ""
	}
	return strings.Join(names, ", ")
}
