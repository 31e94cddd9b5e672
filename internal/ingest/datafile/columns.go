package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

func (l *layout) addColumn(header string) *column {
	c := &column{noun: l.noun, index: len(l.columns), header: header, name: nameOf(header), unit: unitIn(header), labels: newSpeller()}
	c.labels.exact = c.name.isCode()
	l.columns = append(l.columns, c)
	return c
}

// takeFields names the columns as the file does. It has no titles, comments or second headers.
func (l *layout) takeFields(fields []table.Field, rows []table.Row) {
	l.head, l.comments = rows, noComments
	l.labelsOnly = !slices.ContainsFunc(rows, func(row table.Row) bool { return slices.ContainsFunc(row.Cells, isNumber) })
	for _, field := range fields {
		c := l.addColumn(cell.Key(field.Name))
		if field.LeftOut != "" {
			c.leaveOut(field.LeftOut)
		}
	}
}

// findColumns names the columns after the header, and keeps the first rows of data below it.
func (l *layout) findColumns(rows []table.Row) error {
	l.comments = commentRuleOf(rows)
	search := newHeaderSearch(rows, l.missing, l.comments)
	l.spelled, l.labelsOnly = search.spelled, search.labelsOnly
	if search.typical == nil {
		return l.noNumbers(rows)
	}
	at, body := search.find()
	if l.headerLine > 0 { // the layout has told it
		at = slices.IndexFunc(rows, func(row table.Row) bool { return row.Line == l.headerLine })
		body = at + 1
	}
	if body == len(rows) {
		return errors.New("it has a header but no rows of data")
	}
	headers := make([]string, max(len(search.used), search.cells))
	if l.firstLine, l.above = rows[body].Line, body; at >= 0 {
		headers, l.headerLine, l.above = headersOf(rows, at), rows[at].Line, at
	}
	if at >= 0 && search.lacksFirstHeader(headers) {
		headers = slices.Insert(headers, 0, "")
	}
	if at >= 0 && l.table.Format().Kind != table.Sheet && len(rows[at].Cells) >= len(search.used) {
		headers = append(headers, make([]string, max(len(search.used)-len(headers), 0))...)
	}
	hasUnits := search.shapes[body].count(numberCell)+search.shapes[body].count(timeCell) == 0
	for i, header := range headers {
		c := l.addColumn(header)
		if unit := strings.Trim(rows[body].Cell(i), "()[]"); hasUnits && cell.IsUnit(unit) {
			c.unit = cell.Key(unit)
		}
	}
	for i := body; i < len(rows) && (len(l.head) < headRows || !l.labelsOnly); i++ {
		if search.hasData(i) && !isFooter(&rows[i]) && !l.repeatsHeader(&rows[i]) && !l.comments.disables(&rows[i]) {
			l.head = append(l.head, rows[i])
		}
	}
	if len(l.head) == 0 {
		l.head = rows[body:]
	}
	l.preamble = map[string]bool{}
	for i := 0; i < len(rows) && rows[i].Line < l.head[0].Line; i++ {
		l.preamble[rowKey(&rows[i])] = true
	}
	return nil
}

// noNumbers names the first cell beside a time that was likely meant as a number, or else the last row.
func (l *layout) noNumbers(rows []table.Row) error {
	isTime := func(text string) bool { return kindOf(text) == timeCell }
	for i := 1; i < len(rows); i++ {
		at := slices.IndexFunc(rows[i].Cells, func(text string) bool { return kindOf(text) == textCell && looksNumeric(text) })
		if at >= 0 && len(rows[i].Cells) > 1 && slices.ContainsFunc(slices.Concat(rows[i-1].Cells, rows[i].Cells), isTime) {
			c := &column{noun: l.noun, index: at}
			if above := rows[i-1].Cell(at); kindOf(above) != blankCell {
				c.header = cell.Key(above)
			}
			return notANumber(c, rows[i].Line, rows[i].Cells[at])
		}
	}
	last := &rows[len(rows)-1]
	return fmt.Errorf("it has no rows of data, with a time and a number or a label in separate columns; %s is %q", l.noun.at(last.Line), excerpt(last))
}

// headersOf joins a row of group names above the header to the names that need it to differ.
func headersOf(rows []table.Row, at int) []string {
	var headers []string
	counts := map[string]int{}
	for i, text := range rows[at].Cells {
		if i == 0 && isComment(text) && text != "#" && !strings.HasPrefix(text, "# of ") {
			text = strings.TrimLeft(text, "#/")
		}
		headers = append(headers, cell.Key(text))
		counts[headers[i]]++
	}
	for len(headers) > 0 && headers[len(headers)-1] == "" {
		headers = headers[:len(headers)-1]
	}
	if at == 0 || rows[at-1].Line != rows[at].Line-1 || !slices.ContainsFunc(rows[at-1].Cells[1:], isFilled) {
		return headers
	}
	group := ""
	for i, header := range headers {
		above := cell.Key(rows[at-1].Cell(i))
		if above != "" {
			group = above
		}
		if header == "" {
			headers[i] = above
		} else if counts[header] > 1 {
			headers[i] = cell.Key(group + " " + header)
		}
	}
	return headers
}

// looksNumeric accepts $1.5M, <5 and 3 boxes: texts with a digit before any letter.
func looksNumeric(text string) bool {
	at := strings.IndexFunc(text, unicode.IsDigit)
	return at >= 0 && !strings.ContainsFunc(text[:at], unicode.IsLetter)
}

func isFilled(text string) bool { return text != "" }
