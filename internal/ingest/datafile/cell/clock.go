package cell

import (
	"strings"

	"kpiserver/kpi"
)

// addClock allows 24:00:00, the end of the day, and a leap second.
func (m *Moment) addClock(hour, minute, second int) bool {
	if hour < 0 || hour > 24 || minute < 0 || minute > 59 || second < 0 || second > 60 || hour == 24 && minute+second > 0 {
		return false
	}
	m.Clock += kpi.Time(hour*3600+minute*60+second) * kpi.OneSecond
	return true
}

// readClock reads 18:30, 18.30.00, 18h30, 183000, 6:30:00.5 PM or 6 PM, and any zone after it.
func readClock(rest *cursor, m *Moment) bool {
	first := rest.take()
	hour, minute, second, parts := first.value, 0, 0, 1
	switch {
	case first.hasDigits(4, 4):
		hour, minute, parts = first.value/100, first.value%100, 2
	case first.hasDigits(6, 6):
		hour, minute, second, parts = first.value/10000, first.value/100%100, first.value%100, 3
	case !first.hasDigits(1, 2):
		return false
	}
	if lettered := rest.takeWord("h"); parts == 1 && continuesClock(rest.peek(0), lettered) {
		minute, parts = rest.take().value, 2
		if continuesClock(rest.peek(0), false) {
			second, parts = rest.take().value, 3
		}
	}
	if next := rest.peek(0); parts == 3 && next.isNumber() && (next.mark == '.' || next.mark == ',') {
		m.Clock += microseconds(rest.take().text)
	}
	if afternoon, found := takeHalfOfDay(rest); found {
		if hour > 12 {
			return false
		}
		hour = hour%12 + afternoon
	}
	rest.takeWord("uhr")
	return m.addClock(hour, minute, second) && readZone(rest, m)
}

func continuesClock(next token, afterLetter bool) bool {
	return next.hasDigits(1, 2) && next.mark == ':' || next.hasDigits(2, 2) && (next.mark == '.' || afterLetter)
}

// microseconds reads the digits after a decimal mark as a part of a second.
func microseconds(digits string) kpi.Time {
	var fraction kpi.Time
	for i := range 6 {
		fraction *= 10
		if i < len(digits) {
			fraction += kpi.Time(digits[i] - '0')
		}
	}
	return fraction
}

// takeHalfOfDay gives the hours that AM or PM adds.
func takeHalfOfDay(rest *cursor) (hours int, found bool) {
	word, length := rest.peek(0).text, 1
	if rest.peek(1).text == "m" {
		word, length = word+"m", 2
	}
	if word != "am" && word != "pm" {
		return 0, false
	}
	*rest = (*rest)[length:]
	if word == "pm" {
		return 12, true
	}
	return 0, true
}

// readZone reads Z, CET, +01:00, GMT+1 or -0700 MST, if one follows.
func readZone(rest *cursor, m *Moment) bool {
	if word := rest.peek(0); len(*rest) > 0 && !word.isNumber() {
		rest.take()
		if m.Offset, m.HasOffset = zoneOffset(word.text); !m.HasOffset {
			m.ZoneName = strings.ToUpper(word.text)
			return len(word.text) >= 3 && len(word.text) <= 5 && strings.HasSuffix(word.text, "t")
		}
	}
	next := rest.peek(0)
	if !next.isNumber() || next.mark != '+' && next.mark != '-' {
		return true
	}
	hours, minutes := rest.take().value, 0
	if next.hasDigits(4, 4) {
		hours, minutes = hours/100, hours%100
	} else if rest.peek(0).mark == ':' && rest.peek(0).hasDigits(2, 2) {
		minutes = rest.take().value
	}
	m.Offset, m.HasOffset = kpi.Time(hours*60+minutes)*kpi.OneMinute, true
	if next.mark == '-' {
		m.Offset = -m.Offset
	}
	for len(*rest) > 0 && !rest.peek(0).isNumber() && rest.peek(0).text != "am" && rest.peek(0).text != "pm" {
		rest.take() // the zone's name, which the offset makes needless
	}
	return hours <= 14 && minutes < 60
}

// ReadZone reads a cell that holds only an offset or an abbreviation: +05:30, UTC-5, 2, CET.
// If it gives false, m is spoilt.
func ReadZone(text string, m *Moment) bool {
	if text = whole(text); len(text) <= 2 && natural(text) >= 0 {
		text = "+" + text
	}
	var buffer [mostTokens]token
	rest := cursor(tokenize(text, buffer[:0]))
	return len(rest) > 0 && readZone(&rest, m) && len(rest) == 0
}

// readTimeOfDay reads a cell that holds only a time of day. A bare number is none.
func readTimeOfDay(text string, m *Moment) bool {
	var buffer [mostTokens]token
	rest := cursor(tokenize(text, buffer[:0]))
	if len(rest) < 2 || !rest[0].hasDigits(1, 2) || !isDigit(text[0]) {
		return false
	}
	if mark := rest[1].mark; rest[1].isNumber() && mark != ':' && (mark != '.' || len(rest) == 2) {
		return false
	}
	if start, end, isSpan := strings.Cut(text, " - "); isSpan {
		return readTimeOfDay(end, &Moment{}) && readTimeOfDay(start, m)
	}
	return readClock(&rest, m) && len(rest) == 0
}
