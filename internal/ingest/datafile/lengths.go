package datafile

import (
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/kpi"
)

func isCountedPeriod(form cell.Form) bool { return form >= cell.YearHalf && form <= cell.YearWeek }

// countedPeriodForm lets the header say what the 1 in 2023-1 counts.
func (l *layout) countedPeriodForm(c *column) (cell.Form, bool) {
	if c.name.has(partWords[cell.Month]) || c.name.has(edgeWords) {
		return 0, false
	}
	switch isNamed := c.name.has; {
	case isNamed(partWords[cell.Week]) && !l.allHave(c, cell.CompactWeek):
		return cell.YearWeek, l.isCounted(c, cell.YearWeek) && l.moments(c, cell.YearWeek) != nil
	case isNamed(partWords[cell.Quarter]):
		return cell.YearQuarter, l.isCounted(c, cell.YearQuarter) && !l.holdsMonthsOfQuarters(c)
	case isNamed(halfWords):
		return cell.YearHalf, l.isCounted(c, cell.YearHalf) && l.allHave(c, cell.YearHalf)
	}
	return 0, false
}

// isCounted trusts cells that are plain numbers, such as 2023.1, only under a header that says nothing else.
func (l *layout) isCounted(c *column, form cell.Form) bool {
	isPlain := c.name.isTime() || c.name.is(halfWords) || isNamedPart(c.name, cell.Quarter) || isNamedPart(c.name, cell.Week)
	moments := l.moments(c, form)
	return moments != nil && (!slices.ContainsFunc(l.texts(c), isNumber) ||
		isPlain && !slices.ContainsFunc(moments, func(m cell.Moment) bool { return m.Year < 1800 || m.Year > 2200 }))
}

// holdsMonthsOfQuarters spots 2023-01, 2023-04 and on, where each quarter goes by one of its months.
func (l *layout) holdsMonthsOfQuarters(c *column) bool {
	var has [13]bool
	moments := l.moments(c, cell.Written)
	for _, m := range moments {
		has[m.Month] = true
	}
	oneYear := !slices.ContainsFunc(moments, func(m cell.Moment) bool { return m.Year != moments[0].Year })
	return slices.Contains(has[5:], true) || oneYear && has[1] && has[4] && !has[2] && !has[3]
}

// holdsSplitYears takes 2008-09 for a year if the header says so, or if several cells all happen to fit.
func (l *layout) holdsSplitYears(c *column) bool {
	if !l.allHave(c, cell.SplitYear) {
		return false
	}
	saysMonth := c.name.has(partWords[cell.Month]) || strings.Contains(strings.Join(c.name, ""), "month")
	return !l.allHave(c, cell.Written) ||
		!saysMonth && (c.name.has(partWords[cell.Year]) || c.name.has(seasonWords) || len(slices.Compact(l.texts(c))) > 1)
}

type seriesKey struct{ metric, entity string }

// stretch is the time that a series covers with periods of one length.
type stretch struct {
	span  kpi.Range
	first witness
}

// coverage finds subtotals among the rows, such as a quarter beside its months.
// A series may change from one length to another, and series may differ.
type coverage map[seriesKey]*[cell.OneYear + 1]stretch

func (c coverage) add(series seriesKey, time *column, moment *cell.Moment, row *table.Row) error {
	if c[series] == nil {
		c[series] = &[cell.OneYear + 1]stretch{}
	}
	length, period := moment.Length(), periodOf(moment)
	own := &c[series][length]
	own.span = own.span.Hull(period)
	own.first.keepFirst(row.Line, row.Cell(time.index))
	for otherLength, other := range c[series] {
		if cell.Length(otherLength) != length && other.first.line > 0 && period.From < other.span.To && other.span.From < period.To {
			return time.errorAt(row.Line, "the %s %q overlaps the %ss that begin with %q in %s, so values would count twice; keep the rows of one length",
				length, clip(row.Cell(time.index)), cell.Length(otherLength), other.first.text, time.noun.at(other.first.line))
		}
	}
	return nil
}

func periodOf(m *cell.Moment) kpi.Range {
	start, _ := m.Wall()
	start = start.Floor(kpi.OneDay)
	size := [...]struct{ months, days int }{{0, 1}, {0, 7}, {1, 0}, {3, 0}, {6, 0}, {12, 0}}[m.Length()]
	return kpi.Range{From: start, To: kpi.Time(start.UTC().AddDate(0, size.months, size.days).UnixMicro())}
}
