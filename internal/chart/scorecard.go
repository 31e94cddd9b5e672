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

const noValue = "–"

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
		table.Legend = joinWords(table.cut(len(rows), len(plan.widths)).omission(), " · ", table.Legend)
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
		for period := range scorePeriods() {
			row.scores = append(row.scores, c.score(period))
		}
		rows = append(rows, row)
	}
	for period := range scorePeriods() {
		for i, label := range labelsByMetric(cells, func(c *cell) Point { return c.score(period).point }) {
			if own := &rows[i].scores[period]; kpi.Finite(own.point.Value) {
				own.value.Text = label
			}
		}
	}
	return rows
}

// score is that of the sheet's one series. Its value has its signs, and no number yet.
func (s *sheet) score(period int) score {
	series, missing := s.spec.Series[0], TableCell{Text: noValue, Tone: Faint}
	result := score{point: Point{Value: math.NaN()}, value: missing, previous: missing, earlier: missing}
	if period >= len(series.Points) || !kpi.Finite(series.Points[period].Value) {
		return result
	}
	result.point, result.value = series.Points[period], TableCell{Strong: true}
	if result.point.Partial {
		result.value.Sign = partialSign
	} else if result.point.Lacking {
		result.value.Sign = lackingSign
	}
	if s.missesAt(period) {
		result.value.Sign, result.value.Tone = result.value.Sign+missSign, Bad
	}
	if series.Earlier != nil && kpi.Finite(series.Earlier[period].Value) {
		result.earlier = s.changeCell(series.Earlier[period], result.point)
	}
	if period == 0 && series.Previous != nil && kpi.Finite(series.Previous.Value) {
		result.previous = s.changeCell(*series.Previous, result.point)
	}
	return result
}

// missesAt goes by the point's place, as a scorecard's periods may start together.
func (s *sheet) missesAt(period int) bool {
	series := s.spec.Series[0]
	point := series.Points[period]
	below := series.TargetMin != nil && point.Value < series.TargetMin[period].Value
	above := series.TargetMax != nil && point.Value > series.TargetMax[period].Value
	return !point.Partial && (below || above || !s.spec.Target.Met(point.Value))
}

// The signs that follow a number.
const partialSign, earlierPartialSign, lackingSign, missSign = "*", "†", "‡", "!"

func (s *sheet) changeCell(earlier, now Point) TableCell {
	change := s.changeFrom(earlier, now, s.spec.Series[0].Better)
	if earlier.Partial {
		return TableCell{Text: change.signed(), Sign: earlierPartialSign}
	}
	return TableCell{Text: change.signed(), Tone: change.tone}
}
