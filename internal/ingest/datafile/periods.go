package datafile

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// datedForm finds the form in which most of the headers are dates, and how many are.
func datedForm(headers []string) (best cell.Form, most int) {
	for _, form := range []cell.Form{cell.Written, cell.SplitYear, cell.Year, cell.Fiscal, cell.Compact} {
		count := 0
		for _, header := range headers {
			if isPeriodHeader(header, form) {
				count++
			}
		}
		if count > most || count == most && count > 1 && form == cell.SplitYear { // 2008-09, 2009-10 are no months
			best, most = form, count
		}
	}
	return best, most
}

func isPeriodHeader(header string, form cell.Form) bool {
	moment, ok := readAnyOrder(header, form)
	return ok && (form != cell.Year || moment.Year >= 1500 && moment.Year <= 2200)
}

// isPeriodRow reports whether a row is words and then a run of dates, as a header of dates is.
func isPeriodRow(cells []string, kinds shape) bool {
	const enough = 40
	form, count := datedForm(cells[:min(len(cells), enough)])
	if count == 0 || count == 1 && (kinds.count(textCell) == 0 || len(kinds) == 2 && !nameOf(cells[0]).has(entityWords)) {
		return false
	}
	var years []int
	for i, text := range cells[:min(len(kinds), enough)] {
		switch moment, _ := readAnyOrder(text, form); {
		case isPeriodHeader(text, form):
			years = append(years, moment.Year)
		case kinds[i] == numberCell && !isPeriodHeader(text, cell.Year), kinds[i] == timeCell:
			return false
		}
	}
	if count == 1 {
		return isPeriodHeader(cells[len(kinds)-1], form) && nameOf(cells[0]).is(entityWords)
	}
	if years[0] > years[len(years)-1] {
		slices.Reverse(years)
	}
	return slices.IsSorted(years) && (form != cell.Year || len(slices.Compact(years)) == count)
}

// isCountingRow reports whether a row is words and then 1, 2, 3 and so on, as a header of months or hours is.
func isCountingRow(cells []string, kinds shape) bool {
	const fewest = 12
	start := bytes.IndexByte(kinds, numberCell)
	if start < 1 || kinds[0] != textCell || kinds.count(numberCell) < fewest {
		return false
	}
	from, err := strconv.Atoi(cells[start])
	for i := range fewest {
		if number, stepErr := strconv.Atoi(cells[start+i]); stepErr != nil || number != from+i {
			return false
		}
	}
	return err == nil && from <= 1
}

func (l *layout) headersWith(form cell.Form) []*column {
	return filter(l.withRole(undecided, roleValue), func(c *column) bool { return isPeriodHeader(c.header, form) })
}

// findDatedHeaders takes headers that are dates or years, unless a column is
// named for the time and holds a year itself.
func (s *timeSearch) findDatedHeaders() (bool, error) {
	var headers []string
	for _, c := range s.columns {
		headers = append(headers, c.header)
	}
	form, count := datedForm(headers)
	periods := s.headersWith(form)
	holdsYear := func(c *column) bool {
		_, isDate := s.dateForm(c)
		isYear := isNamedPart(c.name, cell.Year) && s.moments(c, cell.Year) != nil
		return !slices.Contains(periods, c) && (isDate || isYear) && (s.asked || c.name.isTime() || c.index == 0 || count == 1)
	}
	if len(periods) == 0 || slices.ContainsFunc(s.offered, holdsYear) {
		return false, nil
	}
	s.offered = filter(s.offered, func(c *column) bool { return !slices.Contains(periods, c) })
	namesPart := func(c *column) bool {
		moment, _ := readAnyOrder(c.header, form)
		return moment.Month > 0
	}
	if form == cell.Year || form == cell.Fiscal && !slices.ContainsFunc(periods, namesPart) { // months or weeks down the side
		if s.takePartOfYear(); len(s.time) > 0 {
			s.takeFinerParts()
		}
	}
	return true, s.takePeriods(periods, form)
}

// hasPartHeaders reports whether enough headers have the form for that to be no accident.
func (s *timeSearch) hasPartHeaders(form cell.Form) bool {
	headers := s.headersWith(form)
	if len(headers) > 0 && kindOf(headers[0].header) == numberCell || form == cell.Hour || form == cell.Day {
		least := map[cell.Form]int{cell.Month: 12, cell.Week: 52, cell.Day: 28, cell.Hour: 23}[form]
		numbered := len(s.headersWith(cell.YearDay))
		return least > 0 && len(headers) >= least && numbered <= len(headers)
	}
	return len(headers) >= 2
}

// findPartHeaders takes headers that go on where a row's time stops: months after a year, hours after a date.
func (s *timeSearch) findPartHeaders() error {
	forms := map[grain][]cell.Form{
		yearGrain:  {cell.Month, cell.Quarter, cell.Week},
		monthGrain: {cell.Day},
		dayGrain:   {cell.Clock, cell.Hour},
	}[s.grain]
	if s.time[len(s.time)-1].form == cell.Year && s.hasPartHeaders(cell.Month) && s.takePart(cell.Day) { // days down the side
		forms = []cell.Form{cell.Month}
	}
	for _, form := range forms {
		if s.hasPartHeaders(form) {
			return s.takePeriods(s.headersWith(form), form)
		}
	}
	return nil
}

func (s *timeSearch) takePeriods(periods []*column, form cell.Form) error {
	vote := newOrderVote(s.options.DateOrder, s.noun)
	if form == cell.Written {
		for _, c := range periods {
			if !vote.read(c.header, s.headerLine, &cell.Moment{}) {
				return c.errorAt(s.headerLine, "%s", vote.refusal(c.header))
			}
		}
		if err := vote.settle(); err != nil {
			return err
		}
	}
	if len(s.time) == 0 {
		s.order = vote
	}
	type place struct {
		year, month, week, day int
		clock                  kpi.Time
	}
	seen := map[place]*column{}
	for _, c := range periods {
		form.Read(c.header, vote.order(), &c.period)
		at := place{c.period.Year, max(c.period.Month, 1), c.period.Week, c.period.Day, c.period.Clock - c.period.Offset}
		if other := seen[at]; other != nil && len(s.options.Values) == 0 {
			return fmt.Errorf("%s: columns %d and %d (%s) start at the same time; choose the columns to read with --value",
				s.noun.at(s.headerLine), other.index+1, c.index+1, titles([]*column{other, c}))
		}
		if seen[at] = c; c.asked || len(s.options.Values) == 0 {
			c.role, c.form = rolePeriod, form
		}
	}
	if c := s.one(roleValue); c != nil && s.one(rolePeriod) != nil {
		return fmt.Errorf("--value: the header %q is no time, as those of the other value columns are", c.header)
	}
	return nil
}
