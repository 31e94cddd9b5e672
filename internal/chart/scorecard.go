package chart

import (
	"math"

	"kpiserver/kpi"
)

// score is one period of a scorecard's row.
type score struct {
	point                    Point
	value, previous, earlier TableCell // the last two are changes
}

// scoreRow is a series of a scorecard. It has a score for each of scorePeriods.
type scoreRow struct {
	series int
	name   string
	scores []score
}

// scorePeriods names the points of a scorecard's series, in full and briefly.
func scorePeriods() [][2]string {
	return [][2]string{{"Last week", "Week"}, {"Month to date", "Month"}, {"Quarter to date", "Quarter"}, {"Year to date", "Year"}}
}

func (s *sheet) drawScorecard() (fit int) {
	rows := s.scoreRows()
	table, periods, plan := s.planScorecard(rows)
	if plan.rows < len(rows) {
		return plan.rows
	}
	var marks []Mark
	for i, boxes := range s.drawTable(table, plan) {
		for column := 1; column < len(boxes); column++ {
			point, area := rows[i].scores[periods[column]].point, boxes[column].pixels()
			switch {
			case !kpi.Finite(point.Value):
			case column > 1 && periods[column] == periods[column-1]: // a change, which shares its value's mark
				marks[len(marks)-1].Box.Max = area.Max
			default:
				marks = append(marks, Mark{rows[i].series, point, area})
			}
		}
	}
	s.addMarks(marks)
	return len(rows)
}

// planScorecard puts changes under their values if a few rows have room for large type, or if they have none side by side.
func (s *sheet) planScorecard(rows []scoreRow) (table Table, periods []int, plan tablePlan) {
	const fewRows = 2
	isWhole := func() bool { return len(plan.widths) == len(table.Columns) }
	wide, widePeriods := s.wideScorecard(rows)
	s.table = &wide
	if len(rows) <= fewRows {
		table, periods = s.tallScorecard(rows)
		plan = s.planTable(table)
		if isWhole() && plan.rows == len(rows) && plan.size >= s.label && plan.roomy {
			return table, periods, plan
		}
	}
	table, periods, plan = wide, widePeriods, s.planTable(wide)
	if !isWhole() {
		table, periods = s.narrowScorecard(rows)
		plan = s.planTable(table)
	}
	if !isWhole() {
		table.remark = joinWords(table.cut(len(rows), len(plan.widths)).omission(), " · ", table.remark)
		plan = s.planTable(table)
	}
	return table, periods, plan
}

func (s *sheet) scoreRows() (rows []scoreRow) {
	cells := s.cellsByMetric()
	for _, c := range cells {
		row := scoreRow{series: c.series[0], name: c.spec.Series[0].Name}
		if unit := s.unitCaption(c); unit != "" {
			row.name += " (" + unit + ")"
		}
		rows = append(rows, row)
	}
	for period := range scorePeriods() {
		for i, label := range labelsByMetric(cells, func(c *cell) Point { return nthPoint(c.spec.Series[0].Points, period) }) {
			rows[i].scores = append(rows[i].scores, cells[i].score(period, label))
		}
	}
	return rows
}

// nthPoint has no value if there are too few.
func nthPoint(points []Point, n int) Point {
	if n < len(points) {
		return points[n]
	}
	return Point{Value: math.NaN()}
}

// score is that of the sheet's one series, whose value is written already.
func (s *sheet) score(period int, label string) score {
	series := s.spec.Series[0]
	point, before := nthPoint(series.Points, period), Point{Value: math.NaN()}
	if period == 0 && series.Previous != nil {
		before = *series.Previous
	}
	below, above := point.Value < nthPoint(series.TargetMin, period).Value, point.Value > nthPoint(series.TargetMax, period).Value
	value := valueCell(point, label, below || above || !s.spec.Target.Met(point.Value))
	value.Strong = kpi.Finite(point.Value)
	return score{
		point: point, value: value,
		previous: s.changeCell(before, point, series), earlier: s.changeCell(nthPoint(series.Earlier, period), point, series),
	}
}
