package datafile

import (
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// takeYear takes years under a header that doesn't say "year", if it hints at a time or they come first or at even steps.
func (s *timeSearch) takeYear(accept func(*column) bool) bool {
	for _, c := range filter(s.offered, accept) {
		var years []int
		for _, moment := range s.moments(c, cell.Year) {
			years = append(years, moment.Year)
		}
		slices.Sort(years)
		years = slices.Compact(years)
		if len(years) == 0 || years[0] < 1500 || years[len(years)-1] > 2200 || c.name.entityRank() > 0 || c.form == cell.DecimalYear {
			continue
		}
		even := len(years) > 2 && years[len(years)-1]-years[0] == (len(years)-1)*(years[1]-years[0])
		if c.index == 0 || even || c.name.hintsTime() {
			s.take(c, cell.Year, yearGrain)
			return true
		}
	}
	return false
}

// partColumn finds a column that is named for the part or spells it out, as "March" and "Q1" do.
func (s *timeSearch) partColumn(form cell.Form) *column {
	fits := func(c *column) bool {
		_, most := s.sizes(c)
		return s.moments(c, form) != nil && (form != cell.Year || s.asked || most == 0 || most >= 1000)
	}
	if c := first(s.offered, func(c *column) bool { return isNamedPart(c.name, form) && fits(c) }); c != nil {
		return c
	}
	return first(s.offered, func(c *column) bool {
		if texts := s.texts(c); len(texts) > 0 && kindOf(texts[0]) == textCell {
			return form >= cell.Quarter && form <= cell.Week && c.name.entityRank() == 0 && fits(c)
		}
		inOrder := form != cell.Quarter && form != cell.Week && form != cell.YearDay
		return s.asked && c == s.offered[0] && inOrder && (form == cell.Year || !c.name.isTime()) && fits(c)
	})
}

var partQualifiers = cell.Words("no nr num number name id fiscal calendar iso report reporting ref reference obs start local utc")

// isNamedPart accepts "Month", "month_num" and "Fiscal Year", but not "sales this month".
func isNamedPart(n name, form cell.Form) bool {
	return n.is(partWords[form]) || slices.DeleteFunc(slices.Clone(n), func(word string) bool { return partQualifiers[word] }).is(partWords[form])
}

func (s *timeSearch) takePart(form cell.Form) bool {
	c := s.partColumn(form)
	switch {
	case c == nil:
		return false
	case form == cell.Year:
		s.take(c, form, yearGrain)
	case form < cell.Day:
		s.take(c, form, monthGrain)
	case form <= cell.YearDay:
		s.take(c, form, dayGrain)
	default:
		s.take(c, form, clockGrain)
	}
	return true
}

func (s *timeSearch) takeFinerParts() {
	if s.grain == yearGrain {
		s.takePartOfYear()
	}
	if last := s.time[len(s.time)-1]; s.grain == monthGrain && last.form != cell.Quarter && last.form != cell.Fiscal &&
		last.form != cell.CompactWeek && !isCountedPeriod(last.form) {
		if day := s.partColumn(cell.Day); day != nil {
			if _, most := s.sizes(day); last.form != cell.Week || most <= 7 {
				s.take(day, cell.Day, dayGrain)
			}
		}
	}
	if s.grain == dayGrain && !s.takeClock() && s.takeHour() {
		for _, form := range []cell.Form{cell.Minute, cell.Second} {
			c := s.partColumn(form)
			if c == nil || !s.asked && s.isLikelierAValue(c) {
				return
			}
			s.take(c, form, clockGrain)
		}
	}
}

// takeHour takes a column of hours of the day, but not one that counts hours.
func (s *timeSearch) takeHour() bool {
	c := s.partColumn(cell.Hour)
	if c == nil || !s.asked && len(s.time) == 1 && !s.datesRepeat() && !s.isSurelyHour(c) {
		c = first(s.offered, s.runsThroughDay)
	}
	if c == nil {
		return false
	}
	s.take(c, cell.Hour, clockGrain)
	if least, most := s.sizes(c); least > 0 && most == 24 {
		s.warn("%q runs to 24, which is read as midnight of the next day; if each hour is named by its end, "+
			"number them from 0 to keep a day's hours together", c.title())
	}
	return true
}

// isSurelyHour judges an hour beside dates that don't repeat. "HR" may be a
// heart rate, and the only numbers of a file are its values.
func (s *timeSearch) isSurelyHour(c *column) bool {
	holdsValues := func(other *column) bool {
		texts := s.texts(other)
		return other != c && len(texts) > 0 && (isNumber(texts[0]) || isSpelledValue(texts[0]))
	}
	return len(c.header) > len("hr") && s.allHave(c, cell.Hour) && slices.ContainsFunc(s.withRole(undecided, roleValue), holdsValues)
}

// runsThroughDay reports whether a column such as "Hours" or "HE" counts through the hours of each date.
func (s *timeSearch) runsThroughDay(c *column) bool {
	const fewestHours = 20
	if !c.name.is(looseHourWords) || !s.datesRepeat() || !s.allHave(c, cell.Hour) {
		return false
	}
	hours := slices.CompactFunc(s.moments(c, cell.Hour), func(a, b cell.Moment) bool { return a.Clock == b.Clock })
	steps := 0
	for i := 1; i < len(hours); i++ {
		if step := hours[i].Clock - hours[i-1].Clock; step == kpi.OneHour || step == -kpi.OneHour {
			steps++
		}
	}
	least, most := s.sizes(c)
	return most-least >= fewestHours && steps*4 >= len(hours)*3
}

// isLikelierAValue doubts the short names of minutes and seconds: "min" may be a minimum, and "mm" rain.
func (s *timeSearch) isLikelierAValue(c *column) bool {
	before := s.time[len(s.time)-1]
	switch short := strings.Join(c.name, ""); {
	case len(short) > len("min"):
		return false
	case c.index != before.index+1:
		return true
	case short == "mm":
		return len(before.header) > len("hh")
	case short == "min" || short == "mn":
		seconds := s.partColumn(cell.Second)
		return (seconds == nil || seconds.index != c.index+1) &&
			slices.ContainsFunc(s.columns, func(other *column) bool { return other.name.is(statisticWords) })
	}
	return false
}

func (s *timeSearch) takePartOfYear() {
	forms := []cell.Form{cell.Month, cell.YearDay, cell.Week, cell.Quarter}
	if week := s.partColumn(cell.Week); week != nil && s.partColumn(cell.Day) == nil {
		if _, most := s.sizes(week); most > 5 { // not a week of the month
			forms = []cell.Form{cell.Week}
		}
	}
	if s.partColumn(cell.Month) == nil && s.partColumn(cell.Week) != nil {
		forms = []cell.Form{cell.Week}
	}
	for _, form := range forms {
		if form == cell.YearDay && s.hasPartHeaders(cell.Month) || s.takePart(form) {
			return
		}
	}
}

// takeClock takes a time of day that is named so or stands beside the date.
func (s *timeSearch) takeClock() bool {
	date := s.time[len(s.time)-1]
	for _, c := range s.offered {
		if !s.asked && s.holdsDurations(c) {
			continue
		}
		named := s.asked || c.name.is(clockWords) || c.name.is(partWords[cell.Hour])
		beside := c.index == date.index+1 || c.index == date.index-1
		if (named || mayBeClock(c, beside)) && s.moments(c, cell.Clock) != nil {
			s.take(c, cell.Clock, clockGrain)
			return true
		}
		if form, ok := s.numericClockForm(c); ok && named && (s.asked || s.datesRepeat()) {
			s.take(c, form, clockGrain)
			return true
		}
	}
	return false
}

func mayBeClock(c *column, besideDate bool) bool {
	return (besideDate || c.name.has(clockWords)) && !c.name.has(notClockWords)
}

func (s *timeSearch) numericClockForm(c *column) (cell.Form, bool) {
	switch _, most := s.sizes(c); {
	case s.allHave(c, cell.Hour):
		return cell.Hour, c.name.is(clockWords) && !c.name.is(partWords[cell.Hour])
	case most <= 1 && s.allHave(c, cell.DayFraction):
		return cell.DayFraction, true
	default:
		return cell.ClockDigits, (most >= 100 || most <= 24) && s.allHave(c, cell.ClockDigits)
	}
}

func (s *timeSearch) datesRepeat() bool {
	dates := map[string]bool{}
	for i := range s.head {
		var date strings.Builder
		for _, c := range s.time {
			date.WriteString(s.head[i].Cell(c.index) + " ")
		}
		dates[date.String()] = true
	}
	return len(dates) < len(s.head)
}
