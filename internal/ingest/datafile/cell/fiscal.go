package cell

import (
	"errors"
	"slices"

	"kpiserver/kpi"
)

// YearKind is what the number of a moment's year means.
type YearKind uint8

// The kinds.
const (
	CalendarYear YearKind = iota
	StartingYear          // 2024/25, by the year in which it starts
	EndingYear            // FY2025 by itself, by the year in which it ends
	FiscalYear            // FY25 or FY2025-Q1: the same, but it needs the start of years
)

// monthKind is how the month was given, which matters in a fiscal year.
type monthKind uint8

const (
	numberedMonth monthKind = iota
	monthOfPeriod           // the first of a quarter or a half
	namedMonth
)

// readFiscal reads FY25, FY2025 and FY2024/25, with any quarter or half before or after.
func readFiscal(text string, m *Moment) bool {
	var buffer [mostTokens]token
	all := tokenize(text, buffer[:0])
	at := slices.IndexFunc(all, func(t token) bool { return t.text == "fy" })
	if at < 0 {
		return false
	}
	before, after := cursor(all[:at]), cursor(all[at+1:])
	if !m.setYear(after.take()) {
		return false
	}
	m.YearKind = FiscalYear
	if end := after.peek(0); end.hasDigits(2, 4) {
		if end.value != m.Year+1 && end.value != (m.Year+1)%100 {
			return false
		}
		after.take()
		m.Year++
	}
	switch {
	case len(before) == 0 && len(after) == 0:
		return m.exists()
	case len(before) == 0:
		return readPartOfFiscalYear(after, m)
	}
	return len(after) == 0 && readPartOfFiscalYear(before, m)
}

// readPartOfFiscalYear reads Q1, 1Q and H2, and counts the month from the year's start.
func readPartOfFiscalYear(t cursor, m *Moment) bool {
	word, count := t.peek(0), t.peek(1)
	if word.isNumber() {
		word, count = count, word
	}
	switch {
	case len(t) != 2 || !count.hasDigits(1, 2) || count.value == 0:
		return false
	case quarterWords[word.text]:
		m.Month, m.Months = count.value*3-2, 3
	case word.text == "h":
		m.Month, m.Months = count.value*6-5, 6
	default:
		return false
	}
	m.monthKind = monthOfPeriod
	return m.exists()
}

// InCalendar returns a moment with its calendar year and month, for years that start
// as given. A year by itself is left as its number unless they start after January.
func (m Moment) InCalendar(start kpi.YearStart) (Moment, error) {
	if m.YearKind == FiscalYear && start == 0 {
		return m, errors.New("a fiscal year needs the month in which it starts; add --year-start, such as --year-start april, or set year_start")
	}
	if m.YearKind == CalendarYear || !start.IsFiscal() {
		return m, nil
	}
	if m.YearKind != StartingYear {
		m.Year--
	}
	first := int(start.Month())
	switch {
	case m.monthKind == namedMonth:
		if m.Month < first {
			m.Year++
		}
	case m.Week > 0 || m.YearDay > 0 || m.Month > 0 && m.monthKind == numberedMonth:
		return m, errors.New("a numbered month, week or day may count from January or from the start of the fiscal year; " +
			"write months by their names, or give dates such as 2024-04")
	default:
		months := first - 1 + max(m.Month, 1) - 1
		m.Year, m.Month = m.Year+months/12, months%12+1
	}
	m.YearKind = CalendarYear
	return m, nil
}
