package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// grain is how finely the time columns found so far place a row.
type grain uint8

const (
	noGrain grain = iota
	yearGrain
	monthGrain // also quarters and weeks
	dayGrain
	clockGrain
)

// timeSearch puts a row's time together from the first rows.
type timeSearch struct {
	*layout
	offered []*column // that may yet be taken
	asked   bool      // --time chose them, so their names don't matter
	grain   grain
}

func (l *layout) findTime() error {
	s := &timeSearch{layout: l, offered: l.withRole(undecided), asked: len(l.time) > 0}
	if s.asked {
		s.offered, l.time = l.time, nil
	}
	if found, err := s.findDatedHeaders(); found || err != nil {
		return s.finish(err)
	}
	hinted, every := func(c *column) bool { return c.name.hintsTime() }, func(*column) bool { return true }
	leading := func(c *column) bool { return s.asked || c.index == 0 && !c.name.isCode() }
	found := s.takeDate(isTrusted) || s.takePart(cell.Year) || s.takeFiscal() || s.takeYear(hinted) || s.takePrefixed(namesTime) ||
		s.takeDate(every) || s.takeYear(every) || s.takePrefixed(hinted) || s.takePrefixed(leading)
	if !found {
		return s.noTime()
	}
	s.takeFinerParts()
	return s.finish(s.findPartHeaders())
}

func (s *timeSearch) finish(err error) error {
	if err == nil && s.asked && len(s.offered) > 0 {
		c := s.offered[0]
		return c.errorAt(s.head[0].Line, "%q adds nothing to the time; --time takes a date and a time of day, "+
			"or a year, month, day, hour and minute", clip(s.head[0].Cell(c.index)))
	}
	for _, c := range s.offered {
		if c.role == undecided && s.repeatsTime(c) {
			c.leaveOut("another time")
		}
	}
	return err
}

func (s *timeSearch) noTime() error {
	c := first(s.offered, func(c *column) bool { return s.asked || c.name.hintsTime() })
	if c == nil {
		return fmt.Errorf("no column holds dates or times; name one with --time. The columns are %s", titles(s.columns))
	}
	return c.errorAt(s.head[0].Line, "%q is not a date with a year; write it like 2020-01-31, or name the columns "+
		"that make up the time with --time", clip(s.head[0].Cell(c.index)))
}

func (s *timeSearch) take(c *column, form cell.Form, reached grain) {
	c.role, c.form, s.grain = roleTime, form, reached
	s.time = append(s.time, c)
	s.offered = filter(s.offered, func(other *column) bool { return other != c })
}

// texts gives the column's first cells, but not the missing ones.
func (l *layout) texts(c *column) []string {
	var texts []string
	for i := range l.head {
		if text := l.head[i].Cell(c.index); !cell.IsMissing(text) {
			texts = append(texts, strings.TrimPrefix(text, c.prefix))
		}
	}
	return texts
}

// moments gives nil unless most of the column's first cells have the form.
// The others are reported when their row is read.
func (l *layout) moments(c *column, form cell.Form) []cell.Moment {
	var moments []cell.Moment
	texts := l.texts(c)
	for i, text := range texts {
		if moment, ok := readAnyOrder(text, form); ok {
			moments = append(moments, moment)
		} else if (i+1-len(moments))*2 > len(texts) {
			return nil
		}
	}
	return moments
}

func (l *layout) allHave(c *column, form cell.Form) bool {
	texts := l.texts(c)
	return len(texts) > 0 && !slices.ContainsFunc(texts, func(text string) bool { return !hasForm(text, form) })
}

// sizes gives the smallest and the largest magnitude among the column's first numbers.
func (l *layout) sizes(c *column) (least, most float64) {
	least = math.Inf(1)
	for _, text := range l.texts(c) {
		if number, ok := cell.ParseNumber(text); ok {
			size := math.Abs(number.Point)
			if math.IsNaN(size) {
				size = math.Abs(number.Comma)
			}
			least, most = min(least, size), max(most, size)
		}
	}
	return least, most
}

// isTrusted holds back dates that are likelier to be about the row than its time.
func isTrusted(c *column) bool {
	return c.form != cell.DecimalYear && (c.form != cell.DottedMonth || c.name.isTime()) && !c.name.has(editedWords) &&
		(c.form == cell.Written || isCountedPeriod(c.form) || c.name.hintsTime())
}

// takeDate takes a column that holds whole dates: a full one, named so, the finest, the first.
func (s *timeSearch) takeDate(accept func(*column) bool) bool {
	var best *column
	var bestGrain grain
	most := -1
	for _, c := range s.offered {
		var ok bool
		if c.form, ok = s.dateForm(c); !ok || !accept(c) && !s.asked {
			continue
		}
		moments := s.moments(c, c.form)
		reached := grainOf(moments)
		score := int(reached)
		if c.name.isTime() {
			score++
		}
		if c.name.isTime() || c.form == cell.Written || isCountedPeriod(c.form) {
			score += 4
		}
		if len(moments)*10 >= len(s.head)*9 {
			score += 10
		}
		if score > most {
			best, bestGrain, most = c, reached, score
		}
	}
	if best != nil {
		s.take(best, best.form, bestGrain)
	}
	return best != nil
}

// takeFiscal takes the finest column of labels such as FY25 Q1. Beside a column of dates, they stay labels.
func (s *timeSearch) takeFiscal() bool {
	var best *column
	var finest grain
	for _, c := range s.offered {
		if moments := s.moments(c, cell.Fiscal); moments != nil && grainOf(moments) > finest {
			best, finest = c, grainOf(moments)
		}
	}
	if best != nil {
		s.take(best, cell.Fiscal, finest)
	}
	return best != nil
}

func namesTime(c *column) bool { return c.name.isTime() }

// takePrefixed takes dates that all follow the same label, as in AE-MARCH-2026.
func (s *timeSearch) takePrefixed(accept func(*column) bool) bool {
	for _, c := range filter(s.offered, accept) {
		texts := s.texts(c)
		if len(texts) == 0 || s.moments(c, cell.Written) != nil {
			continue
		}
		for _, prefix := range prefixesOf(texts[0]) {
			c.prefix = prefix
			if moments := s.moments(c, cell.Written); moments != nil && !areDaysOfNoYear(moments) {
				s.take(c, cell.Written, grainOf(moments))
				return true
			}
		}
		c.prefix = ""
	}
	return false
}

// prefixesOf gives the starts of text that end at a separator, shortest first, if text starts with a word.
func prefixesOf(text string) []string {
	const longest = 60
	var prefixes []string
	for end := 1; end < min(len(text), longest) && !looksNumeric(text); end++ {
		if strings.IndexByte(" -_:/.", text[end-1]) >= 0 {
			prefixes = append(prefixes, text[:end])
		}
	}
	return prefixes
}

func grainOf(moments []cell.Moment) grain {
	reached := yearGrain
	for _, moment := range moments {
		switch {
		case moment.Clock != 0:
			return clockGrain
		case moment.Day != 0:
			reached = dayGrain
		case moment.Month != 0 || moment.Week != 0:
			reached = max(reached, monthGrain)
		}
	}
	return reached
}

// dateForm finds the form in which a column holds whole dates. Plain numbers
// are times only if the header says so, or they come first and look the part.
func (s *timeSearch) dateForm(c *column) (cell.Form, bool) {
	if form, ok := s.countedPeriodForm(c); ok {
		return form, true
	}
	if s.holdsSplitYears(c) {
		return cell.SplitYear, true
	}
	if moments := s.moments(c, cell.Written); moments != nil {
		return cell.Written, !areDaysOfNoYear(moments)
	}
	named := s.asked || c.name.hintsTime()
	if !named && (c.index > 0 || c.name.entityRank() > 0) {
		return 0, false
	}
	least, most := s.sizes(c)
	switch exact := s.asked || c.name.isTime() || c.name.endsWith(stampWords); {
	case c.name.has(partWords[cell.Week]) && s.allHave(c, cell.CompactWeek):
		return cell.CompactWeek, true
	case len(s.moments(c, cell.Compact))*10 > len(s.texts(c))*9 && (named || least > 1e7):
		return cell.Compact, true
	case exact && least >= 1e4 && most < 8e4:
		return cell.Serial, s.moments(c, cell.Serial) != nil
	case named && least >= 1000 && most < 2200 && !s.allHave(c, cell.Year):
		return s.dottedYearForm(c)
	case exact && most >= 1e8, least >= 6e8 && most < 2.2e9, least >= 6e11 && most < 2.2e12:
		form := epochForm(least, most)
		return form, s.moments(c, form) != nil
	}
	return cell.Seconds, (slices.Contains(c.name, "epoch") || slices.Contains(c.name, "unix")) && most > 1e5 && s.allHave(c, cell.Seconds)
}

// dottedYearForm tells 2020.01 to 2020.12 from fractions of a year. 2020.1 to 2020.4 may be quarters, and is neither.
func (s *timeSearch) dottedYearForm(c *column) (cell.Form, bool) {
	if s.allHave(c, cell.DottedMonth) {
		return cell.DottedMonth, true
	}
	mayBeQuarters := !slices.ContainsFunc(s.texts(c), func(text string) bool { return len(text) != len("2020.1") || text[5] < '1' || text[5] > '4' })
	return cell.DecimalYear, !mayBeQuarters && s.allHave(c, cell.DecimalYear)
}

func epochForm(least, most float64) cell.Form {
	switch mixed := least >= 1e9 && least < 2.2e9 && most >= 1e12; {
	case most < 1e10:
		return cell.Seconds
	case most < 1e14 && !mixed:
		return cell.Millis
	}
	return cell.Epoch
}

// areDaysOfNoYear tells Jan-01, Jan-02, Jan-03 from Jan-20, Feb-20, Mar-20.
func areDaysOfNoYear(moments []cell.Moment) bool {
	days, months := 0, 0
	for i := 1; i < len(moments); i++ {
		switch before, m := moments[i-1], moments[i]; {
		case !m.ShortYear || m.Day != 0:
			return false
		case m.Month != before.Month:
			months++
		case m.Year != before.Year:
			days++
		}
	}
	return days > months
}

// repeatsTime reports whether a column that is not part of the time is a time all the same.
func (s *timeSearch) repeatsTime(c *column) bool {
	if _, ok := s.countedPeriodForm(c); ok {
		return true
	}
	if _, isDate := s.dateForm(c); isDate && (c.name.hintsTime() || s.moments(c, cell.Written) != nil) {
		return c.name.isTime() || c.name.endsWith(dateWords) || s.moments(c, cell.Written) != nil || c.name.has(editedWords)
	}
	for _, form := range []cell.Form{cell.Year, cell.Quarter, cell.Month, cell.Week, cell.Day, cell.YearDay, cell.Hour} {
		if isNamedPart(c.name, form) && len(c.header) > 2 && (form != cell.Hour || s.grain == clockGrain) && s.allHave(c, form) {
			return true
		}
	}
	texts := s.texts(c)
	return c.name.is(calendarWords) || s.moments(c, cell.Clock) != nil && !s.holdsDurations(c) ||
		len(texts) > 1 && !slices.ContainsFunc(texts, func(text string) bool { return !cell.IsWeekday(text) })
}

// hasClock reports whether a moment is more than a calendar date.
func hasClock(m *cell.Moment) bool {
	return m.Clock%kpi.OneDay != 0 || m.HasOffset || m.ZoneName != ""
}
