package chart

import (
	"cmp"
	"slices"

	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// scoreBuilder makes a table column by column.
type scoreBuilder struct {
	Table
	rows    []scoreRow
	periods []int // for each column
}

func newScoreBuilder(rows []scoreRow) *scoreBuilder {
	b := &scoreBuilder{Table: Table{Columns: []TableColumn{{}}}, rows: rows, periods: []int{0}}
	for _, row := range rows {
		b.Rows = append(b.Rows, []TableCell{{Text: row.name}})
	}
	return b
}

// has reports whether any row has a number in a cell of a period.
func (b *scoreBuilder) has(period int, cell func(score) TableCell) bool {
	return slices.ContainsFunc(b.rows, func(row scoreRow) bool { return cell(row.scores[period]).Text != noValue })
}

// add leaves out a column that would be empty.
func (b *scoreBuilder) add(column TableColumn, period int, cell func(score) TableCell) {
	if !b.has(period, cell) {
		return
	}
	column.Right = true
	b.Columns, b.periods = append(b.Columns, column), append(b.periods, period)
	for i, row := range b.rows {
		b.Rows[i] = append(b.Rows[i], cell(row.scores[period]))
	}
}

func (b *scoreBuilder) finish(target string) (Table, []int) {
	b.TotalColumns, b.target = len(b.Columns), target
	return b.Table, b.periods
}

func (s score) valueCell() TableCell    { return s.value }
func (s score) previousCell() TableCell { return s.previous }
func (s score) earlierCell() TableCell  { return s.earlier }

// wideScorecard also returns the period of each column.
func (s *sheet) wideScorecard(rows []scoreRow) (Table, []int) {
	b := newScoreBuilder(rows)
	for period, names := range scorePeriods() {
		group := Group{Name: names[0], Detail: s.scoreDates(period)}
		b.add(TableColumn{Heading: "Value", Group: group}, period, score.valueCell)
		b.add(TableColumn{Heading: "vs week before", Group: group}, period, score.previousCell)
		b.add(TableColumn{Heading: "vs " + withoutArticle(s.scoreAgainst()), Group: group}, period, score.earlierCell)
	}
	return b.finish(s.scoreTarget())
}

// tallScorecard is for a few rows. It has each value in large type, above its changes.
func (s *sheet) tallScorecard(rows []scoreRow) (Table, []int) {
	b := newScoreBuilder(rows)
	changes := []func(score) TableCell{score.earlierCell, score.previousCell} // in this order, like ones are level
	headings := []string{withoutArticle(s.scoreAgainst()), "week before"}
	for period, names := range scorePeriods() {
		b.add(TableColumn{Group: Group{Name: names[0], Detail: s.scoreDates(period)}}, period, func(own score) TableCell {
			own.value.large = true
			last := &own.value
			for i := range changes {
				if change := changes[i](own); b.has(period, changes[i]) {
					last.below = &change
					change.below = &TableCell{Text: "vs " + headings[i], Tone: Faint, small: true}
					last = change.below
				}
			}
			return own.value
		})
	}
	return b.finish(s.scoreTarget())
}

// narrowScorecard has one change a period: that from the week before only if there is no other.
func (s *sheet) narrowScorecard(rows []scoreRow) (Table, []int) {
	b := newScoreBuilder(rows)
	change := score.previousCell
	if b.has(0, change) {
		b.remark = "Change from the week before"
	}
	for period := range scorePeriods() {
		if b.has(period, score.earlierCell) {
			change, b.remark = score.earlierCell, "Changes from "+s.scoreAgainst()
		}
	}
	for period, names := range scorePeriods() {
		b.add(TableColumn{Group: Group{Name: names[1], Detail: s.briefScoreDates(period)}}, period, func(own score) TableCell {
			if b.has(period, change) && own.value.Text != noValue {
				own.value.below = new(change(own))
			}
			return own.value
		})
	}
	return b.finish(s.scoreTarget())
}

func (s *sheet) scoreAgainst() string { return lowerFirst(cmp.Or(s.spec.EarlierName, "earlier")) }

func (s *sheet) scoreTarget() string {
	if s.spec.Target.IsZero() {
		return ""
	}
	return "(" + s.targetWords() + ")"
}

// scorePeriod is the same for all series.
func (s *sheet) scorePeriod(period int) kpi.Range {
	for _, series := range s.spec.Series {
		if period < len(series.Points) {
			return kpi.Range{From: series.Points[period].Time, To: series.Points[period].End}
		}
	}
	return kpi.Range{}
}

// scoreDates gives "19 – 25 Sep 2021". It names days even for a whole month, as a heading says "to date".
func (s *sheet) scoreDates(period int) string {
	dates, calendar := s.scorePeriod(period), s.spec.calendar()
	first, last := words.Day(dates.From, calendar), words.Day(dates.To-1, calendar)
	if first == last {
		return last
	}
	return words.Between(first, last)
}

// briefScoreDates gives "to 25 Sep" for the week, and "from 1 Jul" for the periods that run to date.
func (s *sheet) briefScoreDates(period int) string {
	const layout = "2 Jan"
	dates, calendar := s.scorePeriod(period), s.spec.calendar()
	if period == 0 {
		return "to " + calendar.Wall(dates.To-1).UTC().Format(layout)
	}
	return "from " + calendar.Wall(dates.From).UTC().Format(layout)
}
