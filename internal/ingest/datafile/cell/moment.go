package cell

import (
	"time"

	"kpiserver/kpi"
)

// Order is the order of day, month and year in a date of numbers alone.
type Order uint8

// The orders. A date that starts with a year of four digits ignores them.
const (
	DMY Order = iota
	MDY
	YMD
)

func (o Order) String() string { return [...]string{"dmy", "mdy", "ymd"}[o] }

// Moment collects a time from one cell or several. A zero part was not given.
type Moment struct {
	Year, Month, Day int
	Week             int      // ISO
	YearDay          int      // from 1
	Clock            kpi.Time // since midnight
	Offset           kpi.Time // ahead of UTC, if HasOffset
	ZoneName         string   // an abbreviation that only a zone can explain, such as CST
	Months           uint8    // 3 for a quarter of a given year, 6 for a half
	YearKind         YearKind
	monthKind        monthKind
	HasOffset        bool
	Ordered          bool // another Order might give another date
	Dotted           bool // the date is written 31.01.2020
	ShortYear        bool // the century was not given
}

// Length is the kind of period that a moment names.
type Length uint8

// The lengths. A time of day counts as its day.
const (
	OneDay Length = iota
	OneWeek
	OneMonth
	OneQuarter
	OneHalf
	OneYear
)

func (l Length) String() string {
	return [...]string{"day", "week", "month", "quarter", "half-year", "year"}[l]
}

// Length tells 2020-01-01 from 2020-01 and 2020-Q1, which all start together.
func (m *Moment) Length() Length {
	switch {
	case m.Day > 0 || m.YearDay > 0:
		return OneDay
	case m.Week > 0:
		return OneWeek
	case m.Months == 3:
		return OneQuarter
	case m.Months == 6:
		return OneHalf
	case m.Month > 0:
		return OneMonth
	}
	return OneYear
}

// Plus returns m with the parts that other adds to it.
func (m Moment) Plus(other Moment) Moment {
	m.Year, m.Month, m.Day = m.Year+other.Year, m.Month+other.Month, m.Day+other.Day
	m.Week, m.YearDay, m.Clock = m.Week+other.Week, m.YearDay+other.YearDay, m.Clock+other.Clock
	m.YearKind, m.monthKind = max(m.YearKind, other.YearKind), max(m.monthKind, other.monthKind)
	m.ShortYear = m.ShortYear || other.ShortYear
	if other.HasOffset || other.ZoneName != "" {
		m.Offset, m.HasOffset, m.ZoneName = other.Offset, other.HasOffset, other.ZoneName
	}
	return m
}

// Wall gives the start of the moment as a clock in UTC would read it, or false
// if the calendar has no such day.
func (m *Moment) Wall() (kpi.Time, bool) {
	if m.Year < 1 || m.Year > 9999 || m.Month > 12 {
		return 0, false
	}
	var days int
	var ok bool
	switch {
	case m.Week > 0:
		days = firstMonday(m.Year) + 7*(m.Week-1)
		ok = days < firstMonday(m.Year+1)
		days += max(m.Day-1, 0)
	case m.YearDay > 0:
		days = epochDay(m.Year, 1, m.YearDay)
		ok = days < epochDay(m.Year+1, 1, 1)
	default:
		month, day := max(m.Month, 1), max(m.Day, 1)
		days, ok = epochDay(m.Year, month, day), day <= 28 || day <= daysIn(m.Year, month)
	}
	wall := kpi.Time(days)*kpi.OneDay + m.Clock
	return wall, ok && wall <= kpi.MaxTime
}

func (m *Moment) setWall(wall kpi.Time) {
	year, month, day := wall.UTC().Date()
	m.Year, m.Month, m.Day = year, int(month), day
	m.Clock += wall - wall.Floor(kpi.OneDay)
}

func (m *Moment) exists() bool {
	if m.Year >= 1 && m.Year < 9999 && m.Month <= 12 && m.Day <= 28 && m.Week == 0 && m.YearDay == 0 && m.Clock <= kpi.OneDay {
		return true // as nearly every row's is
	}
	_, ok := m.Wall()
	return ok
}

// epochDay counts days from 1970. It is called for every row, where time.Date
// is several times slower. Years start in March, so the leap day comes last.
func epochDay(year, month, day int) int {
	const daysBefore1970 = 719468
	if month <= 2 {
		year, month = year-1, month+12
	}
	return year*365 + year/4 - year/100 + year/400 + (153*(month-3)+2)/5 + day - 1 - daysBefore1970
}

func daysIn(year, month int) int { return epochDay(year, month+1, 1) - epochDay(year, month, 1) }

// firstMonday starts ISO week 1, which holds 4 January.
func firstMonday(year int) int {
	weekday := int(time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC).Weekday())
	return epochDay(year, 1, 4) - (weekday+6)%7
}
