package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// assignRoles decides what the columns are that neither a flag nor the time has taken.
func assignRoles(l *layout, found *survey) error {
	labels := l.takeValues(found)
	if err := (&labelSearch{layout: l, survey: found, labels: labels}).run(); err != nil {
		return err
	}
	if len(l.withRole(roleValue, rolePeriod)) == 0 {
		if err := l.checkCountable(); err != nil {
			return err
		}
	}
	for _, c := range l.withRole(roleValue, rolePeriod, roleWeight) {
		if c.cells.texts > 0 && c.role == roleWeight {
			return notANumber(c, c.cells.firstText.line, c.cells.firstText.text)
		}
		if c.cells.texts > 0 {
			if err := l.settleNotation(c); err != nil {
				return err
			}
		}
		if c.cells.unit == "%" && c.cells.withUnit < c.cells.numbers && l.one(roleMetric) == nil {
			l.warn("only some cells of %q have a percent sign; 5%% is read as 5, and 0.05 as 0.05", c.title())
		}
	}
	l.tellHeadersApart()
	return l.settleMarks()
}

// checkCountable refuses a file without values, unless its rows are worth counting.
func (l *layout) checkCountable() error {
	broken := first(l.columns, func(c *column) bool { return c.reason == reasonBadNumbers || c.cells.firstText.text == table.NoResult })
	hasLabels := slices.ContainsFunc(l.columns, func(c *column) bool { return c.reason == reasonIdentifier || c.reason == reasonFreeText }) ||
		len(l.withRole(roleEntity, roleGroup, roleLabel, roleDimension)) > 0
	switch {
	case l.one(roleMetric) != nil || l.one(roleWeight) != nil:
		return fmt.Errorf("no column holds measurements; name one with --value. The columns are %s", titles(l.columns))
	case l.options.Count != "":
		return nil
	case broken != nil:
		return notANumber(broken, broken.cells.firstText.line, broken.cells.firstText.text)
	case !hasLabels:
		return fmt.Errorf("no column holds measurements; name one with --value, or count the rows with --count NAME. The columns are %s",
			titles(l.columns))
	}
	return nil
}

func notANumber(c *column, line int, text string) error {
	if text == table.NoResult {
		return c.errorAt(line, "the formula has no saved result; open the workbook in a spreadsheet and save it")
	}
	if value, mark, _ := strings.Cut(text, " "); isNumber(value) && mark != "" && !strings.ContainsAny(mark, "0123456789") {
		return c.errorAt(line, "%q is not a number, as %q is no known unit; remove such marks or move them to a column of their own, "+
			"or choose other columns with --value", clip(text), clip(mark))
	}
	return c.errorAt(line, "%q is not a number; correct it, add --missing %[1]q if it means no value, "+
		"or choose other columns with --value", clip(text))
}

// takeValues marks the columns of measurements, and returns those that may name something.
func (l *layout) takeValues(found *survey) (labels []*column) {
	chosen := len(l.options.Values) > 0 || l.one(rolePeriod) != nil
	for _, c := range l.withRole(undecided) {
		isNumeric := c.cells.areNumbers() || c.name.is(valueWords) && !c.name.is(metricWords)
		switch {
		case c.cells.numbers+c.cells.texts == 0 && (c.name.entityRank() == 0 || !slices.ContainsFunc(found.sample.labelsOf(c), isFilled)):
			c.leaveOut(reasonEmpty)
		case isNumeric && l.isCoordinate(c):
			c.leaveOut("a coordinate")
		case isNumeric && l.countsRows(c):
			c.leaveOut("numbers the rows")
		case isNumeric && !c.cells.fractions && c.name.endsWith(flagWords):
			c.leaveOut("a flag")
		case !isNumeric || l.isNumericLabel(c, found.sample) || l.isMixedLabel(c, found.sample) || c.index < l.knownKeys:
			labels = append(labels, c)
		case chosen:
			c.leaveOut("other numbers")
		default:
			c.role = roleValue
		}
	}
	if l.one(roleValue) == nil && !chosen {
		for _, c := range likeliestValues(labels) {
			c.role = roleValue
		}
	}
	return filter(labels, func(c *column) bool { return c.role == undecided })
}

// likeliestValues picks among the labels of a file that has no plain column of numbers.
func likeliestValues(labels []*column) []*column {
	spelled := filter(labels, isSpelled)
	for _, c := range slices.Backward(labels) {
		isKey := len(spelled) > 0 && (c.mixed || c.name.entityRank() == 2 || slices.Contains(spelled, c))
		if c.cells.areNumbers() && !c.name.isCode() && !isKey { // "sensor" or "state" was the value after all
			return []*column{c}
		}
	}
	if len(spelled) > 0 {
		return spelled
	}
	// A stray word is to be refused. One that keeps coming, as "maybe" does, makes a column of labels.
	return filter(labels, func(c *column) bool { return mayBeSpelled(c) && c.cells.spelled.others <= max(1, c.cells.texts/20) })
}

// isCoordinate asks for the other half of the pair where a word has more meanings, as "lat" and "long" have.
func (l *layout) isCoordinate(c *column) bool {
	isNamed := func(c *column, words cell.Set) bool {
		return c.name.is(words) || c.name.has(words) && c.name.startsWith(entityWords)
	}
	has := func(words cell.Set) bool {
		return slices.ContainsFunc(l.columns, func(other *column) bool { return isNamed(other, words) })
	}
	return isNamed(c, coordinateWords) || isNamed(c, latitudeWords) && has(longitudeWords) || isNamed(c, longitudeWords) && has(latitudeWords)
}

func (l *layout) countsRows(c *column) bool {
	if strings.HasPrefix(c.header, "__index_level_") { // pandas' index, where it has no name
		return true
	}
	if len(c.name) > 0 && !c.name.is(rowWords) || !l.hasHeader() || c.index > 0 {
		return false
	}
	previous := -1
	for _, text := range l.texts(c) {
		number, err := strconv.Atoi(text)
		if err != nil || number <= previous {
			return false
		}
		previous = number
	}
	return true
}

// isNumericLabel reports whether a column of whole numbers names things: by
// its header, or because it comes first and crosses the times like a grid.
func (l *layout) isNumericLabel(c *column, s *sample) bool {
	switch {
	case c.cells.fractions && !c.name.endsWith(codeWords) || c.cells.unit != "":
		return false
	case c.name.isCode():
		return true
	case !s.has(c):
		return false
	}
	count, times, rows := s.distinct(c), s.distinctAtTimes(), len(s.rows)
	if c.name.is(entityWords) || c.name.is(groupWords) || c.name.is(metricWords) && !c.name.is(valueWords) {
		return count == 1 || times < rows || count*4 <= rows
	}
	return count > 1 && times > 1 && count*2 <= rows && times*2 <= rows && count*times*4 <= rows*5 && s.distinctAtTimes(c) == rows &&
		!slices.ContainsFunc(s.columns, func(other *column) bool { return other.cells.texts > 0 && s.distinctAtTimes(other) == rows })
}

// isMixedLabel reports whether a column such as 1, 2, other names things. It
// must have few values and be what tells the rows of one time apart, or be
// called a kind and have text. Else its text is a bad number.
func (l *layout) isMixedLabel(c *column, s *sample) bool {
	if !s.has(c) || c.cells.fractions || c.name.is(valueWords) {
		return false
	}
	isKind := c.name.endsWith(typeWords)
	switch {
	case c.mixed && isKind:
		return true
	case !c.mixed && !isKind:
		return false
	}
	isOtherValue := func(other *column) bool { return other != c && other.cells.areNumbers() }
	others := filter(s.columns, func(other *column) bool {
		return other != c && (!other.cells.areNumbers() || other.name.entityRank() > 0)
	})
	rows := len(s.rows)
	without, with := s.distinctAtTimes(others...), s.distinctAtTimes(append(others, c)...)
	return slices.ContainsFunc(l.columns, isOtherValue) && s.distinct(c)*2 <= rows && with*100 >= rows*99 && without*10 <= rows*9
}

// tellHeadersApart numbers the value columns that share a header, which would otherwise be one metric.
func (l *layout) tellHeadersApart() {
	taken, copies := map[string]bool{}, map[string]int{}
	for _, c := range l.withRole(roleValue) {
		header := c.title()
		for taken[c.title()] {
			copies[header]++
			c.header = header + " (" + strconv.Itoa(copies[header]+1) + ")"
		}
		if taken[c.title()] = true; header != c.title() {
			l.warn("column %d repeats the header %q, so it is the metric %q", c.index+1, header, c.header)
		}
	}
}
