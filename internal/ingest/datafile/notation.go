package datafile

import (
	"math"
	"slices"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// notation is how a column spells values that are no numbers. The zero value allows numbers only.
type notation struct {
	truths, durations bool
	mixed             bool    // numbers stand beside them, as in the value column of a long file
	twoPartUnit       float64 // the seconds that the 1 of 1:30 stands for
}

func (n *notation) isPlain() bool { return !n.truths && !n.durations }

// spelledCounts describes those texts of a column that are truth values or durations.
type spelledCounts struct {
	trues, falses, clearTruths int
	durations                  int
	oneUnit, threeParts        int
	shortestThreeParts         float64
	twoParts                   witness
	others                     int // texts that are neither
	firstOther                 witness
}

// isHopeless reports whether the column is plainly one of other text, which is then not examined further.
func (n *spelledCounts) isHopeless() bool { return n.others > 20 }

func (n *spelledCounts) add(line int, text string) {
	if truth, ok := cell.ParseTruth(text); ok {
		n.addTruth(truth)
		return
	}
	duration, ok := cell.ParseDuration(text)
	if !ok {
		n.others++
		n.firstOther.keepFirst(line, text)
		return
	}
	n.durations++
	switch duration.Spelling {
	case cell.OneUnit:
		n.oneUnit++
	case cell.TwoParts:
		n.twoParts.keepFirst(line, text)
	case cell.ThreeParts:
		if n.threeParts == 0 || duration.Seconds < n.shortestThreeParts {
			n.shortestThreeParts = duration.Seconds
		}
		n.threeParts++
	}
}

func (n *spelledCounts) addTruth(truth cell.Truth) {
	if truth.Value {
		n.trues++
	} else {
		n.falses++
	}
	if truth.Clear {
		n.clearTruths++
	}
}

func (n *spelledCounts) truths() int { return n.trues + n.falses }

func isSpelledValue(text string) bool {
	_, isTruth := cell.ParseTruth(text)
	duration, isDuration := cell.ParseDuration(text)
	return isTruth || isDuration && duration.Spelling != cell.OneUnit
}

// holdsTruths wants both values, unless the words are clear or a flag chose the column. A lone "NO" may be a country.
func holdsTruths(c *column) bool {
	n := &c.cells.spelled
	isClear := n.clearTruths > 0 && c.cells.numbers == 0 && c.name.entityRank() == 0 && !c.name.has(metricWords)
	return n.truths() > n.others && (n.trues > 0 && n.falses > 0 || isClear || c.asked && c.cells.numbers == 0)
}

// holdsLengths reports whether the column's texts are durations.
func holdsLengths(c *column) bool {
	n := &c.cells.spelled
	isNamed := c.asked || c.name.has(durationWords)
	return n.durations > n.others && (n.durations > n.oneUnit || isNamed && c.cells.numbers == c.cells.withUnit) &&
		(c.asked || !namesInstant(c.name))
}

// mayBeSpelled reports whether a column is mostly truth values or durations.
func mayBeSpelled(c *column) bool {
	if c.name.isCode() || c.name.endsWith(flagWords) || c.cells.spelled.isHopeless() {
		return false
	}
	return holdsLengths(c) || holdsTruths(c) && !c.cells.fractions && c.cells.spelled.truths() > c.cells.numbers
}

// isSpelled reports whether all of such a column can be read.
func isSpelled(c *column) bool {
	n := &c.cells.spelled
	return mayBeSpelled(c) && max(n.truths(), n.durations) == c.cells.texts && (n.twoParts.line == 0 || twoPartUnit(c) > 0)
}

// takeSpelledValues adds the columns of truth values and durations that name
// nothing. It leaves them out where they would change the keys of other metrics.
func (l *layout) takeSpelledValues(columns []*column) {
	values := l.withRole(roleValue)
	isLong := l.one(roleMetric) != nil && (len(values) == 1 || slices.ContainsFunc(values, isPlainValue))
	isChosen := len(l.options.Values) > 0 || l.one(rolePeriod) != nil
	for _, c := range columns {
		if c.role == undecided && isSpelled(c) && !isLong && !isChosen && c.header != "" {
			c.role = roleValue
		}
	}
}

// warnOfSpelled says why a column of truth values or durations is left out.
func (l *layout) warnOfSpelled(c *column) {
	switch n := &c.cells.spelled; {
	case len(l.options.Values) > 0:
	case n.others > 0:
		l.warn("%q is no metric because of %q in %s; if it should be one, correct such cells or name them with --missing",
			c.title(), n.firstOther.text, l.noun.at(n.firstOther.line))
	case n.twoParts.line > 0 && twoPartUnit(c) == 0:
		l.warn("%q is left out because %q "+twoPartsAdvice, c.title(), n.twoParts.text)
	}
}

const twoPartsAdvice = "may be hours and minutes, or minutes and seconds; add (h:mm) or (m:ss) to the header"

// settleNotation lets a value column have texts, if they are all truth values or durations.
func (l *layout) settleNotation(c *column) error {
	n := &c.cells.spelled
	isLong := l.one(roleMetric) != nil
	truths := holdsTruths(c) || (isLong || c.role == rolePeriod) && n.clearTruths > 0
	durations := holdsLengths(c)
	switch {
	case n.others > 0 && (truths || durations):
		return notANumber(c, n.firstOther.line, n.firstOther.text)
	case n.others > 0 || n.truths() > 0 && !truths || n.durations > 0 && !durations,
		!isLong && (truths && c.cells.fractions || durations && c.cells.numbers-c.cells.withUnit > n.durations):
		return notANumber(c, c.cells.firstText.line, c.cells.firstText.text)
	case n.twoParts.line > 0 && twoPartUnit(c) == 0:
		return c.errorAt(n.twoParts.line, "%q "+twoPartsAdvice, n.twoParts.text)
	}
	c.notation = notation{truths: truths, durations: durations, mixed: isLong || !durations, twoPartUnit: twoPartUnit(c)}
	if !c.notation.mixed {
		c.cells.unit = ""
	}
	return nil
}

// spelledValue reads a cell of a column that has a notation: true is 1, false is 0, and a duration is in seconds.
func (e *emitter) spelledValue(row *table.Row, c *column) (value float64, unit string, err error) {
	text := row.Cell(c.index)
	if e.missing.hasText(text) || c.notation.mixed && isNumber(text) {
		return e.number(row, c)
	}
	if truth, ok := cell.ParseTruth(text); ok && c.notation.truths {
		if truth.Value {
			return 1, "", nil
		}
		return 0, "", nil
	}
	if duration, ok := cell.ParseDuration(text); ok && c.notation.durations {
		if duration.Spelling == cell.TwoParts {
			return duration.Seconds * c.notation.twoPartUnit / 3600, "s", nil
		}
		return duration.Seconds, "s", nil
	}
	value, _, err = e.number(row, c)
	if err == nil && !math.IsNaN(value) && value != 0 {
		err = c.errorAt(row.Line, "%q is no duration, as the rest of the column is; write it like 1:30:00", clip(text))
	}
	return value, "s", err
}

// checkOneNotation refuses a word or a duration among the numbers of one metric. 0 and 1 go with either.
func (m *metric) checkOneNotation(row *table.Row, c *column, value float64) error {
	text := row.Cell(c.index)
	if !isNumber(text) {
		m.spelled.keepFirst(row.Line, text)
	} else if value != 0 && value != 1 {
		m.number.keepFirst(row.Line, text)
	}
	if m.spelled.line > 0 && m.number.line > 0 {
		return notANumber(c, m.spelled.line, m.spelled.text)
	}
	return nil
}
