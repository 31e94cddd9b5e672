package views

import (
	"bytes"
	"time"

	"kpiserver/kpi"
	"kpiserver/model"
)

// stampForm is a way to write a time.
type stampForm uint8

const (
	dateForm  stampForm = iota // 2020-03-15
	sheetForm                  // 2020-03-15 14:00:00
	rfcForm                    // 2020-03-15T14:00:00+01:00
)

// stamper writes many times quickly, by keeping the date of the last one.
type stamper struct {
	form     stampForm
	calendar kpi.Calendar
	day      kpi.Time // on the wall clock
	date     []byte
}

// forPrograms writes dates as dates, and instants as RFC 3339 does.
func forPrograms(m *model.Model) *stamper {
	if m.Metric.Dates {
		return &stamper{form: dateForm, calendar: m.Calendar()}
	}
	return &stamper{form: rfcForm, calendar: m.Calendar()}
}

// forSheets writes what a spreadsheet reads as a date or a time.
func forSheets(m *model.Model) *stamper {
	if m.Metric.Dates || m.Rolled != nil && m.Rolled.Every.Unit >= kpi.Day && m.Rolled.Every.Unit != kpi.All {
		return &stamper{form: dateForm, calendar: m.Calendar()}
	}
	return &stamper{form: sheetForm, calendar: m.Calendar()}
}

func (s *stamper) text(t kpi.Time) string { return string(s.append(nil, t)) }

func (s *stamper) append(dst []byte, t kpi.Time) []byte {
	offset := s.calendar.Offset(t)
	if s.form == rfcForm && offset%kpi.OneMinute != 0 {
		offset = 0 // RFC 3339 cannot write the local mean time of old
	}
	wall := t + offset
	if s.date == nil || wall < s.day || wall >= s.day+kpi.OneDay {
		s.day = wall.Floor(kpi.OneDay)
		s.date = s.day.UTC().AppendFormat(s.date[:0], time.DateOnly)
	}
	dst = append(dst, s.date...)
	switch s.form {
	case sheetForm:
		return appendClock(append(dst, ' '), wall-s.day)
	case rfcForm:
		return appendOffset(appendClock(append(dst, 'T'), wall-s.day), offset)
	default:
		return dst
	}
}

func appendClock(dst []byte, sinceMidnight kpi.Time) []byte {
	seconds, micros := uint32(sinceMidnight/kpi.OneSecond), uint32(sinceMidnight%kpi.OneSecond)
	dst = appendPair(append(appendPair(append(appendPair(dst, seconds/3600), ':'), seconds/60%60), ':'), seconds%60)
	if micros == 0 {
		return dst
	}
	dst = appendPair(appendPair(appendPair(append(dst, '.'), micros/10000), micros/100%100), micros%100)
	return bytes.TrimRight(dst, "0")
}

func appendOffset(dst []byte, offset kpi.Time) []byte {
	if offset == 0 {
		return append(dst, 'Z')
	}
	sign := byte('+')
	if offset < 0 {
		sign, offset = '-', -offset
	}
	minutes := uint32(offset / kpi.OneMinute)
	return appendPair(append(appendPair(append(dst, sign), minutes/60), ':'), minutes%60)
}

func appendPair(dst []byte, n uint32) []byte { return append(dst, byte('0'+n/10), byte('0'+n%10)) }
