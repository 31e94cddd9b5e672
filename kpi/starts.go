package kpi

import (
	"errors"
	"strings"
	"time"
)

// WeekStart is the day on which weeks start: 1 for Monday to 7 for Sunday. The zero value means that none is given, and so Monday.
type WeekStart uint8

// WeekStartOn returns the start of weeks on a day.
func WeekStartOn(day time.Weekday) WeekStart { return WeekStart((day+6)%7 + 1) }

// Weekday is the day.
func (w WeekStart) Weekday() time.Weekday { return time.Weekday(max(w, 1) % 7) }

func (w WeekStart) String() string { return strings.ToLower(w.Weekday().String()) }

// UnmarshalText reads what String writes, in any letter case.
func (w *WeekStart) UnmarshalText(text []byte) error {
	for day := WeekStart(1); day <= 7; day++ {
		if strings.EqualFold(string(text), day.String()) {
			*w = day
			return nil
		}
	}
	return errors.New("not a day from monday to sunday")
}

// YearStart is the month in which years start, from 1 to 12. The zero value means that none is given, and so January.
type YearStart uint8

// Month is the month.
func (y YearStart) Month() time.Month { return time.Month(max(y, 1)) }

// IsFiscal reports whether years start in another month than January.
func (y YearStart) IsFiscal() bool { return y > 1 }

func (y YearStart) String() string { return strings.ToLower(y.Month().String()) }

// UnmarshalText reads what String writes, in any letter case.
func (y *YearStart) UnmarshalText(text []byte) error {
	for month := YearStart(1); month <= 12; month++ {
		if strings.EqualFold(string(text), month.String()) {
			*y = month
			return nil
		}
	}
	return errors.New("not a month from january to december")
}

// FirstDay returns the midnight, as if in UTC, that starts the year which ends in the calendar year given.
func (y YearStart) FirstDay(endsIn int) Time {
	if y.IsFiscal() {
		endsIn--
	}
	return TimeOf(time.Date(endsIn, y.Month(), 1, 0, 0, 0, 0, time.UTC))
}
