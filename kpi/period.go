package kpi

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Unit is a unit of the calendar. Units are ordered from fine to coarse.
type Unit uint8

// The units. All stands for a whole range, however long.
const (
	Second Unit = iota + 1
	Minute
	Hour
	Day
	Week
	Month
	Quarter
	Year
	All
)

const unitLetters = "smhdwMQy" // Second to Year

// UnitOfLetter reads one of s, m, h, d, w, M, Q and y.
func UnitOfLetter(letter byte) (Unit, bool) {
	for unit := Second; unit <= Year; unit++ {
		if unit.Letter() == letter {
			return unit, true
		}
	}
	return 0, false
}

// Letter is the short name of a unit from Second to Year.
func (u Unit) Letter() byte { return unitLetters[u-Second] }

func (u Unit) String() string {
	return [...]string{"", "second", "minute", "hour", "day", "week", "month", "quarter", "year", "all"}[u]
}

// Period is a number of calendar units: a cadence, or the size of a bucket.
// The zero value means that none is given.
type Period struct {
	Count int
	Unit  Unit
}

// One returns the period of a single unit.
func One(unit Unit) Period { return Period{Count: 1, Unit: unit} }

// IsZero reports whether no period is given.
func (p Period) IsZero() bool { return p.Unit == 0 }

// String gives "month" for one unit and "6M" for several.
func (p Period) String() string {
	if p.Count <= 1 {
		return p.Unit.String()
	}
	return strconv.Itoa(p.Count) + string(p.Unit.Letter())
}

// Words gives "month" for one unit and "6 months" for several.
func (p Period) Words() string {
	if p.Count <= 1 {
		return p.Unit.String()
	}
	return fmt.Sprintf("%d %ss", p.Count, p.Unit)
}

const meanYear = OneDay * 3652425 / 10000

// Length is the period's usual length: a day counts 24 hours and a year
// 365.2425 days. That of All is longer than any range.
func (p Period) Length() Time {
	lengths := [...]Time{0, OneSecond, OneMinute, OneHour, OneDay, 7 * OneDay,
		meanYear / 12, meanYear / 4, meanYear, 2 * (MaxTime - MinTime)}
	return Time(p.Count) * lengths[p.Unit]
}

// months is 0 for the units that are no multiple of a month.
func (p Period) months() int {
	return p.Count * [All + 1]int{Month: 1, Quarter: 3, Year: 12}[p.Unit]
}

const maxPeriodCount = 100_000 // keeps Length within an int64

// UnmarshalText reads what String writes. The period takes its plainest
// form: 60m is an hour.
func (p *Period) UnmarshalText(text []byte) error {
	for unit := Second; unit <= All; unit++ {
		if string(text) == unit.String() {
			*p = One(unit)
			return nil
		}
	}
	digits := strings.TrimRight(string(text), unitLetters)
	count, err := strconv.Atoi(digits)
	if err != nil || len(digits) != len(text)-1 || count < 1 || count > maxPeriodCount {
		return errors.New("not minute, hour, day, week, month, quarter, year, all or a multiple such as 15m, 6h, 6M or 5y")
	}
	unit, _ := UnitOfLetter(text[len(text)-1])
	*p = Period{Count: count, Unit: unit}.plainest()
	return nil
}

func (p Period) plainest() Period {
	if months := p.months(); months > 0 {
		switch {
		case months%12 == 0:
			return Period{Count: months / 12, Unit: Year}
		case months == 3:
			return One(Quarter)
		}
		return Period{Count: months, Unit: Month}
	}
	for unit := Week; unit > p.Unit; unit-- {
		if size := One(unit).Length(); p.Length()%size == 0 {
			return Period{Count: int(p.Length() / size), Unit: unit}
		}
	}
	return p
}

// Tiles reports whether buckets of this size fit the calendar: the period is
// one unit, divides a day or a year, or is whole years.
func (p Period) Tiles() bool {
	switch p.Unit {
	case Second, Minute, Hour:
		return OneDay%p.Length() == 0
	case Month, Quarter:
		return 12%p.months() == 0
	case Year:
		return true
	default:
		return p.Count == 1
	}
}
