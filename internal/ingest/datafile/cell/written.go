package cell

import "strings"

// readWritten reads a date or a longer period, and any time of day after it.
// Of a span such as "2020-01-01 - 2020-01-07" it reads the start.
func readWritten(text string, order Order, m *Moment) bool {
	if readISO(text, m) {
		return m.exists()
	}
	if start, end, isSpan := strings.Cut(text, " - "); isSpan && len(text) < 100 && len(end) >= len(start) && !strings.Contains(end, " - ") {
		var last Moment
		if readWritten(end, order, &last) || last.Ordered {
			text = start
		}
	}
	var buffer [mostTokens]token
	rest := cursor(tokenize(text, buffer[:0]))
	if len(rest) < 2 || text[0] == '-' || text[0] == '+' {
		return false
	}
	if readPeriod(rest, m) {
		return m.exists()
	}
	var fieldBuffer [3]token
	fields := takeDateFields(&rest, fieldBuffer[:0])
	if len(rest) > 0 {
		if !readClock(&rest, m) {
			return false
		}
		if len(fields) == 2 && rest.peek(0).hasDigits(4, 4) { // Mon Jan 2 15:04:05 UTC 2006
			fields = append(fields, rest.take())
		}
		if len(rest) > 0 || len(fields) == 2 {
			return false
		}
	}
	return readDate(fields, order, m) && m.Month > 0 && m.exists()
}

// readISO is the quick way for 2020-01-31, 2020-01-31 12:00:00 and the same with T and Z.
func readISO(text string, m *Moment) bool {
	zulu := len(text) == 20 && text[19] == 'Z'
	if len(text) != 10 && len(text) != 19 && !zulu || text[4] != '-' || text[7] != '-' {
		return false
	}
	century, year, month, day := twoDigits(text, 0), twoDigits(text, 2), twoDigits(text, 5), twoDigits(text, 8)
	if century < 0 || year < 0 || month < 1 || day < 1 {
		return false
	}
	if len(text) > 10 {
		separated := (text[10] == ' ' || text[10] == 'T') && text[13] == ':' && text[16] == ':'
		if !separated || !m.addClock(twoDigits(text, 11), twoDigits(text, 14), twoDigits(text, 17)) {
			return false
		}
	}
	m.Year, m.Month, m.Day, m.HasOffset = century*100+year, month, day, m.HasOffset || zulu
	return true
}

// twoDigits gives -1 if there are none at that place.
func twoDigits(text string, at int) int {
	if !isDigit(text[at]) || !isDigit(text[at+1]) {
		return -1
	}
	return int(text[at]-'0')*10 + int(text[at+1]-'0')
}

// readPeriod reads 2020-Q1, Q1 2020, 1Q20, 2020-H2, 2020-W05, 2020-W05-3 and 2020M01.
func readPeriod(t cursor, m *Moment) bool {
	var year, word, count token
	switch {
	case len(t) == 4 && t[0].hasDigits(4, 4) && t[1].text == "w" && t[3].value >= 1 && t[3].value <= 7:
		year, word, count = t[0], t[1], t[2]
	case len(t) != 3:
		return false
	case t[0].hasDigits(4, 4):
		year, word, count = t[0], t[1], t[2]
	case t[0].isNumber():
		count, word, year = t[0], t[1], t[2]
	default:
		word, count, year = t[0], t[1], t[2]
	}
	if word.isNumber() || !count.hasDigits(1, 2) || count.value == 0 {
		return false
	}
	period := *m
	switch short := year.hasDigits(2, 2); {
	case quarterWords[word.text] || word.text == "t" && !short:
		period.Month, period.Months = count.value*3-2, 3
	case short:
		return false
	case word.text == "h" || word.text == "s":
		period.Month, period.Months = count.value*6-5, 6
	case word.text == "m":
		period.Month = count.value
	case weekWords[word.text]:
		period.Week, period.Day = count.value, max(t.peek(3).value, 0)
	default:
		return false
	}
	if !period.setYear(year) {
		return false
	}
	*m = period
	return true
}

// takeDateFields takes up to three numbers and month names, and stops at the time of day.
func takeDateFields(rest *cursor, fields []token) []token {
	for len(*rest) > 0 {
		next := rest.peek(0)
		switch {
		case !next.isNumber() && (fillers[next.text] || weekdays[next.text]):
			rest.take()
		case len(fields) == 3, len(fields) == 1 && fields[0].hasDigits(8, 8):
			return fields
		case next.hasDigits(1, 2) && rest.peek(1).mark == ':':
			return fields
		default:
			fields = append(fields, rest.take())
		}
	}
	return fields
}

func readDate(f []token, order Order, m *Moment) bool {
	switch len(f) {
	case 1:
		m.Year, m.Month, m.Day = f[0].value/10000, f[0].value/100%100, f[0].value%100
		return f[0].hasDigits(8, 8) && m.Day > 0
	case 2:
		return readMonthOfYear(f[0], f[1], m)
	case 3:
		year, month, day := arrange(f, order, m)
		m.Day = day.value
		return day.hasDigits(1, 2) && day.value > 0 && m.setMonth(month) && m.setYear(year)
	}
	return false
}

// arrange says which of three fields is which.
func arrange(f []token, order Order, m *Moment) (year, month, day token) {
	numeric := f[0].isNumber() && f[1].isNumber()
	switch {
	case numeric && f[1].mark != f[2].mark && f[1].mark != 0, numeric && f[1].mark == ',', numeric && f[1].mark == ':':
		return year, month, day // 1,234.56 and the like
	case f[0].hasDigits(4, 4):
		return f[0], f[1], f[2]
	case !f[0].isNumber():
		return f[2], f[0], f[1]
	}
	m.Ordered, m.Dotted = numeric, f[1].mark == '.'
	switch {
	case order == YMD && (numeric || f[2].hasDigits(2, 2)):
		return f[0], f[1], f[2]
	case order == MDY && numeric:
		return f[2], f[0], f[1]
	}
	return f[2], f[1], f[0]
}

// readMonthOfYear reads 2020-01, 01/2020, January 2020 and Jan-20. It leaves
// 2020.01 and 1.2020 to be numbers.
func readMonthOfYear(first, second token, m *Moment) bool {
	numeric := first.isNumber() && second.isNumber()
	if numeric && second.mark != '-' && second.mark != '/' && second.mark != 0 {
		return false
	}
	if first.hasDigits(4, 4) {
		return m.setYear(first) && m.setMonth(second)
	}
	return (!numeric || second.hasDigits(4, 4)) && m.setMonth(first) && m.setYear(second)
}

func (m *Moment) setMonth(t token) bool {
	if t.isNumber() {
		m.Month = t.value
	} else {
		m.Month = months[t.text]
	}
	return m.Month >= 1 && m.Month <= 12 && !t.hasDigits(3, 18)
}

// setYear puts a year of two digits in 1969 to 2068, as POSIX does.
func (m *Moment) setYear(t token) bool {
	m.Year = t.value
	if t.hasDigits(2, 2) {
		m.Year, m.ShortYear = 1969+(t.value+31)%100, true
	}
	return t.hasDigits(2, 2) || t.hasDigits(4, 4)
}
