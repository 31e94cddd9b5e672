package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// value gives the text of the open cell.
func (s *sheetScan) value(content string) (string, Type, error) {
	switch {
	case content == "" && s.formula:
		return NoResult, Untyped, nil
	case content == "":
		return "", Untyped, nil
	case s.kind == "s":
		i, err := strconv.Atoi(content)
		if err != nil || i < 0 || i >= len(s.book.texts) {
			return "", Untyped, fmt.Errorf("the workbook is damaged: line %d, column %d refers to no text", s.row.Line, s.column)
		}
		return s.book.texts[i], Untyped, nil
	case s.kind == "b":
		return strings.ToUpper(strconv.FormatBool(content != "0" && content != "false")), Untyped, nil
	case s.kind == "d":
		text, cellType := s.spellISO(cell.Trim(content))
		return text, cellType, nil
	case s.kind == "" || s.kind == "n":
		if number, err := strconv.ParseFloat(content, 64); err == nil && kpi.Finite(number) {
			text, cellType := s.spell(number, content)
			return text, cellType, nil
		}
	}
	return unescape(content), Untyped, nil
}

// spell writes a number as what its style makes of it, with all its digits.
func (s *sheetScan) spell(number float64, stored string) (string, Type) {
	const longestDuration = 20_000 // days; more is a timestamp that spreadsheets show as mm:ss.0
	switch kind := s.style.kind; {
	case kind == percentStyle:
		return strconv.FormatFloat(number*100, 'g', 15, 64) + "%", Number
	case kind == durationStyle && math.Abs(number) < longestDuration:
		return spellDuration(s.style.snap(daysToTime(number), precision(stored))), Duration
	case kind == clockStyle && number >= 0 && number < 366, kind == dateStyle && number > 0 && number < 1:
		return spellDuration(s.style.snap(daysToTime(number), precision(stored))), Untyped
	case kind != plainStyle:
		if wall, ok := cell.SerialTime(number, s.book.from1904); ok {
			return spellWall(s.style.snap(wall, precision(stored))), Untyped
		}
	}
	return string(kpi.AppendNumber(nil, number)), Number
}

// spellISO reads the dates, times and durations of strict workbooks. They are
// converted from serials, and so have the same errors in their last digits.
func (s *sheetScan) spellISO(content string) (string, Type) {
	if duration, ok := cell.ParseDuration(content); ok {
		text := spellDuration(s.style.snap(daysToTime(duration.Seconds/86400), 0))
		if s.style.kind == durationStyle {
			return text, Duration
		}
		return text, Untyped
	}
	local, isUTC := strings.CutSuffix(content, "Z")
	parsed, err := time.Parse("2006-01-02T15:04:05", local)
	if err != nil {
		return content, Untyped
	}
	wall := s.style.snap(kpi.Time(parsed.Round(time.Millisecond).UnixMicro()), 0)
	switch {
	case parsed.Year() == 1899 && s.style.kind >= clockStyle:
		return spellDuration(wall - wall.Floor(kpi.OneDay)), Untyped
	case isUTC:
		return wall.UTC().Format(time.RFC3339Nano), Untyped
	}
	return spellWall(wall), Untyped
}

// daysToTime rounds to the millisecond, which is all that a spreadsheet holds.
func daysToTime(days float64) kpi.Time { return kpi.Time(math.Round(days*86400e3)) * 1000 }

// precision is what the last digit of a serial stands for, if it may have been cut short.
func precision(stored string) kpi.Time {
	const fewestDecimals = 5 // shorter serials, such as 0.75, are exact
	_, decimals, _ := strings.Cut(stored, ".")
	if len(decimals) < fewestDecimals || strings.ContainsAny(decimals, "eE") {
		return 0
	}
	return kpi.Time(float64(kpi.OneDay) / math.Pow10(len(decimals)))
}

// snap moves a time to the second that the sheet shows, if it misses that only
// by the serial's precision or by the drift of a column that was filled down.
func (s numberStyle) snap(t, precision kpi.Time) kpi.Time {
	const drift = 20 * kpi.OneSecond / 1000
	second := (t + kpi.OneSecond/2).Floor(kpi.OneSecond)
	if !s.fractions && second-t <= max(drift, precision) && t-second <= precision {
		return second
	}
	return t
}

func spellWall(wall kpi.Time) string {
	return strings.TrimSuffix(wall.UTC().Format(time.DateTime+".999"), " 00:00:00")
}

// spellDuration writes hh:mm:ss, with any number of hours and any parts of a second.
func spellDuration(length kpi.Time) string {
	sign := ""
	if length < 0 {
		sign, length = "-", -length
	}
	withinHour := (length % kpi.OneHour).UTC().Format("04:05.999999")
	return fmt.Sprintf("%s%02d:%s", sign, int64(length/kpi.OneHour), withinHour)
}
