package cell

import (
	"math"
	"strconv"
	"strings"

	"kpiserver/kpi"
)

// Form is a way in which a column gives a time, or a part of one.
type Form uint8

// The forms. Those up to DecimalYear give a whole date.
const (
	Written     Form = iota // 2020-01-31 12:00, 31 Jan 2020, 2020-Q1
	Compact                 // 202001, 20200131, up to 20200131120000
	CompactWeek             // 202005
	YearHalf                // 2020-2
	YearQuarter             // 2020-4
	YearWeek                // 2020-05
	SplitYear               // 2019/20, read as its first year
	Fiscal                  // FY25, FY2025-Q1, Q1 FY25
	Epoch                   // seconds, milli-, micro- or nanoseconds since 1970, told by size
	Seconds                 // since 1970, of any size
	Millis                  // since 1970, of any size
	Serial                  // days, as spreadsheets count them
	DottedMonth             // 2020.01, and 2020.1 for October
	DecimalYear             // 2020.5
	Year
	Quarter
	Month
	Week
	Day
	YearDay
	Clock       // 18:30, 6 PM
	ClockDigits // 1830, 18.30
	DayFraction // 0.75
	Hour
	Minute
	Second
)

func (f Form) String() string {
	return [...]string{
		"date", "date in digits", "year and ISO week", "year and half", "year and quarter", "year and ISO week",
		"split year", "fiscal period", "time since 1970", "seconds since 1970",
		"milliseconds since 1970", "spreadsheet serial date", "year and month", "decimal year", "year", "quarter", "month", "ISO week",
		"day", "day of the year", "time of day", "time of day", "time of day", "hour", "minute", "second",
	}[f]
}

// Read adds what trimmed text says to m, and reports whether text has this
// form. If it has not, m is spoilt.
func (f Form) Read(text string, order Order, m *Moment) bool {
	switch f {
	case Written:
		return readWritten(text, order, m)
	case Compact, CompactWeek:
		return readCompact(whole(text), f == CompactWeek, m)
	case YearHalf, YearQuarter, YearWeek:
		return f.readCountOfYear(text, m)
	case SplitYear:
		return readSplitYear(text, m)
	case Fiscal:
		return readFiscal(text, m)
	case Epoch, Seconds, Millis:
		return readEpoch(text, f, m)
	case Serial, DottedMonth, DecimalYear, DayFraction, Second:
		return f.readFraction(text, m)
	case Year:
		return readYear(whole(text), m)
	case Clock:
		return readTimeOfDay(text, m)
	case ClockDigits:
		return readClockDigits(text, m)
	}
	return f.readCount(whole(text), m)
}

// whole drops the ".0" that data frames add to whole numbers.
func whole(text string) string {
	if n := len(text); n > 2 && text[n-1] == '0' && (text[n-2] == '.' || text[n-2] == ',') {
		return text[:n-2]
	}
	return text
}

// natural gives -1 unless text is 1 to 18 digits.
func natural(text string) int {
	if text == "" || len(text) > 18 {
		return -1
	}
	if end, value := scanToken(text, 0); end == len(text) {
		return value
	}
	return -1
}

func readCompact(text string, weekly bool, m *Moment) bool {
	if natural(text) < 0 || len(text) < 6 || len(text) > 14 || len(text)%2 == 1 {
		return false
	}
	pair := func(at, absent int) int {
		if at < len(text) {
			return twoDigits(text, at)
		}
		return absent
	}
	if m.Year = natural(text[:4]); weekly {
		m.Week = pair(4, 0)
	} else {
		m.Month, m.Day = pair(4, 0), pair(6, 0)
	}
	isLikely := m.Year >= 1600 && m.Year < 2300 || strings.HasPrefix(text, "99991231")
	return isLikely && pair(4, 0) > 0 && pair(6, 1) > 0 && (!weekly || len(text) == 6) &&
		m.addClock(pair(8, 0), pair(10, 0), pair(12, 0)) && m.exists()
}

// readCountOfYear reads 2020-3, 2020.3, 20203 and 3/2020, where only the form says what is counted.
func (f Form) readCountOfYear(text string, m *Moment) bool {
	year, count := text[:min(len(text), 4)], text[min(len(text), 4):]
	if at := strings.IndexAny(text, "-/._ "); at == 4 {
		count = text[at+1:]
	} else if at >= 0 {
		count, year = text[:at], text[at+1:]
	}
	n := natural(count)
	switch m.Year = natural(year); f {
	case YearHalf:
		m.Month, m.Months = n*6-5, 6
	case YearQuarter:
		m.Month, m.Months = n*3-2, 3
	default:
		m.Week = n
	}
	return len(year) == 4 && m.Year >= 1000 && len(count) <= 2 && n >= 1 && m.exists()
}

func readSplitYear(text string, m *Moment) bool {
	if len(text) < 7 {
		return false
	}
	m.Year, m.YearKind = natural(text[:4]), StartingYear
	second := strings.TrimLeft(text[4:], "-/–")
	next := natural(second)
	return m.Year >= 1000 && len(second) < len(text)-4 && (next == m.Year+1 || len(second) == 2 && next == (m.Year+1)%100)
}

// readYear also reads FY2020, X2020, 2020年, 2020* and "2020 [YR2020]".
func readYear(text string, m *Moment) bool {
	if m.Year = natural(text); m.Year < 0 {
		text, _, _ = strings.Cut(Fold(text), "[yr")
		if strings.HasPrefix(text, "fy") {
			m.YearKind = EndingYear
		}
		for _, prefix := range []string{"fy", "cy", "yr", "year", "x", "y", "f"} {
			text = strings.TrimPrefix(text, prefix)
		}
		text = strings.TrimRight(strings.TrimLeft(text, " _"), " *年")
		if m.Year = natural(text); len(text) != 4 {
			return false
		}
	}
	return m.Year >= 1 && m.Year <= 9999
}

func readEpoch(text string, form Form, m *Moment) bool {
	if strings.ContainsAny(text, "eE") {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return false
		}
		text = strconv.FormatFloat(value, 'f', -1, 64)
	}
	digits, fraction := text, "0"
	if at := strings.IndexAny(text, ".,"); at >= 0 {
		digits, fraction = text[:at], text[at+1:]
	}
	count, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || natural(fraction) < 0 {
		return false
	}
	part := microseconds(fraction)
	if digits[0] == '-' {
		part = -part
	}
	instant, size := kpi.Time(count), math.Abs(float64(count))
	switch {
	case form == Epoch && size < 1e8, form == Seconds && size >= 1e11, form == Millis && size >= 1e14:
		return false
	case form == Seconds || form == Epoch && size < 1e11:
		instant = instant*kpi.OneSecond + part
	case size < 1e14:
		instant = instant*1000 + part/1000
	case size >= 1e17:
		instant /= 1000
	}
	m.setWall(instant)
	m.HasOffset = true
	return instant >= kpi.MinTime && instant <= kpi.MaxTime
}

// SerialTime converts a spreadsheet's count of days, to the millisecond, which
// is all that it holds. Day 60 of the 1900 system never was.
func SerialTime(days float64, from1904 bool) (kpi.Time, bool) {
	const serialOf1970, daysTo1904, lastSerial = 25569, 1462, 2958465
	switch {
	case from1904:
		days += daysTo1904
	case days >= 60 && days < 61:
		return 0, false
	case days < 60:
		days++
	}
	return kpi.Time(math.Round(days*86400e3))*1000 - serialOf1970*kpi.OneDay, days >= 1 && days < lastSerial+1
}

func (f Form) readFraction(text string, m *Moment) bool {
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || !(value >= 0 && value < 1e7) {
		return false
	}
	switch f {
	case Serial:
		wall, ok := SerialTime(value, false)
		m.setWall(roundToSecond(wall))
		return ok
	case DottedMonth:
		m.Year, m.Month = int(value), int(math.Round(value*100))%100
		return m.Year >= 1000 && m.Month >= 1 && len(text) <= len("2020.01") && m.exists()
	case DecimalYear:
		return readDecimalYear(value, len(text)-len("2020."), m)
	case DayFraction:
		m.Clock += kpi.Time(math.Round(value*86400)) * kpi.OneSecond
		return value <= 1
	}
	m.Clock += kpi.Time(math.Round(value * 1e6))
	return value < 61
}

// readDecimalYear takes twelfths for months, as far as the decimals can tell: 2020.08 is February.
func readDecimalYear(value float64, decimals int, m *Moment) bool {
	year := int(value)
	if year < 1000 || year > 9999 {
		return false
	}
	part := value - float64(year)
	if month := math.Round(part * 12); month < 12 && math.Abs(part-month/12) < max(0.7*math.Pow10(-max(decimals, 2)), 1e-9) {
		m.Year, m.Month, m.Day = year, int(month)+1, 1
		return true
	}
	first, days := epochDay(year, 1, 1), epochDay(year+1, 1, 1)-epochDay(year, 1, 1)
	m.setWall(kpi.Time(first+min(int(part*float64(days)+0.05), days-1)) * kpi.OneDay)
	return true
}

// roundToSecond undoes the few decimals with which serials are saved as text.
func roundToSecond(t kpi.Time) kpi.Time { return (t + kpi.OneSecond/2).Floor(kpi.OneSecond) }

func readClockDigits(text string, m *Moment) bool {
	if hour, minute, dotted := strings.Cut(text, "."); dotted {
		return len(minute) == 2 && m.addClock(natural(hour), natural(minute), 0)
	}
	value := natural(text)
	if len(text) == 6 {
		return value >= 0 && m.addClock(value/10000, value/100%100, value%100)
	}
	return value >= 0 && len(text) <= 4 && m.addClock(value/100, value%100, 0)
}

func (f Form) readCount(text string, m *Moment) bool {
	count := natural(text)
	if count < 0 {
		count = f.labelledCount(text)
	}
	switch f {
	case Quarter:
		m.Month, m.monthKind = count*3-2, monthOfPeriod
		return count >= 1 && count <= 4
	case Month:
		m.Month = count
		if text != "" && !isDigit(text[len(text)-1]) {
			m.monthKind = namedMonth
		}
		return count >= 1 && count <= 12
	case Week:
		m.Week = count
		return count >= 1 && count <= 53
	case Day:
		m.Day = count
		return count >= 1 && count <= 31
	case YearDay:
		m.YearDay = count
		return count >= 1 && count <= 366
	case Hour:
		return m.addClock(count, 0, 0)
	}
	return m.addClock(0, count, 0)
}

// labelledCount reads March, M03, Q1, W05, d7 and H13, or gives -1.
func (f Form) labelledCount(text string) int {
	var buffer [mostTokens]token
	t := tokenize(text, buffer[:0])
	if f == Month && len(t) == 1 && months[t[0].text] > 0 {
		return months[t[0].text]
	}
	if len(t) != 2 || t[0].isNumber() == t[1].isNumber() {
		return -1
	}
	word, count := t[0].text, t[1].value
	if t[0].isNumber() {
		word, count = t[1].text, t[0].value
	}
	switch {
	case f == Quarter && quarterWords[word], f == Week && weekWords[word],
		f == Month && (word == "m" || word == "month" || word == "月" || months[word] == count),
		f == Day && (word == "d" || word == "day" || word == "日"),
		f == Hour && (word == "h" || word == "hr" || word == "hour"):
		return count
	}
	return -1
}
