package datafile

import (
	"slices"
	"strings"
	"unicode"

	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/internal/ingest/feed"
)

// Why a column is left out, where other steps ask.
const (
	reasonIdentifier = "an identifier that does not repeat"
	reasonBadNumbers = "text among numbers"
	reasonFreeText   = "free text"
	reasonEmpty      = "empty"
)

// judgeLeftover takes a column that is neither a time, a key nor a value for
// labels, or else leaves it out. It warns if the column might have been meant as numbers.
func (l *layout) judgeLeftover(c *column) {
	first := c.cells.firstText
	switch {
	case first.text == table.NoResult:
		c.leaveOut("formulas")
		l.warn("%q is left out because its formulas have no saved results; open the workbook in a spreadsheet and save it", c.title())
	case mayBeSpelled(c) && !holdsTruths(c):
		c.leaveOut("durations")
		l.warnOfSpelled(c)
	case mayBeSpelled(c) && l.one(roleMetric) != nil: // it says whether the value is valid or partial
		c.leaveOut("true or false")
		l.warnOfSpelled(c)
	case c.name.endsWith(flagWords):
		c.leaveOut("a flag")
	case c.variety.longest > feed.MaxKeyBytes || len(c.header) > feed.MaxKeyBytes || c.name.has(noteWords):
		c.leaveOut(reasonFreeText)
	case l.isIdentifier(c) && !c.variety.repeats():
		c.leaveOut(reasonIdentifier)
	case l.isIdentifier(c):
		c.role = roleLabel
	case mayBeMetric(c):
		c.leaveOut(reasonBadNumbers)
		l.warn("%q is left out because it holds text, first %q in %s; if it is a metric, correct such cells or name them with --missing",
			c.title(), first.text, l.noun.at(first.line))
	case l.isFreeText(c):
		c.leaveOut(reasonFreeText)
	default:
		c.role = roleLabel
		if mayBeSpelled(c) {
			l.warnOfSpelled(c)
		}
	}
}

// isIdentifier goes by a header such as "order id", or by cells such as A1001 and #12.
func (l *layout) isIdentifier(c *column) bool {
	if c.name.isCode() || c.name.isSerial() {
		return true
	}
	texts := l.texts(c)
	return len(texts) > 0 && c.name.entityRank() == 0 && !slices.ContainsFunc(texts, func(text string) bool { return !looksLikeCode(text) })
}

func looksLikeCode(text string) bool {
	const longestAmount = 12
	if strings.Contains(text, " ") || !strings.ContainsFunc(text, unicode.IsDigit) {
		return false
	}
	return !looksNumeric(text) || text[0] == '#' || len(text) > longestAmount && !isNumber(text)
}

// mayBeMetric tells amounts such as <5 and $1.5M from labels such as 18-24, which repeat.
func mayBeMetric(c *column) bool {
	const longestAmount = 12
	first := c.cells.firstText
	if first.line == 0 || c.name.has(remarkWords) || c.name.entityRank() > 0 || c.name.endsWith(typeWords) {
		return false
	}
	hasAmounts := c.cells.numbers*20 > c.cells.texts || len(first.text) < longestAmount && looksNumeric(first.text)
	return hasAmounts && (c.cells.fractions || !c.variety.repeatsOften())
}

// isFreeText reports whether the cells say something of each row, and so do not sort rows into groups.
func (l *layout) isFreeText(c *column) bool {
	const fewCells, shortLabel = 30, 3 // the latter in words
	switch {
	case c.variety.filled == 0:
		return true
	case c.variety.repeatsOften():
		return false
	case c.name.has(proseWords) && c.name.entityRank() < 2:
		return true
	case !c.variety.repeats() && c.variety.filled > fewCells:
		return true
	case c.name.entityRank() > 0:
		return false
	}
	texts := l.texts(c)
	words := 0
	for _, text := range texts {
		words += len(strings.Fields(text))
	}
	return words > shortLabel*len(texts)
}
