package datafile

import (
	"slices"

	"kpiserver/internal/ingest/datafile/table"
)

// continuation is the layout of exports that give what belongs to an order in its first
// line only. The further lines repeat its number, and leave the rest blank.
type continuation struct {
	key  *column   // the order's number; nil if the file has no such layout
	once []*column // blank in every further line of the first rows
}

// findContinuation goes by the first rows. Beside labels, some amount must be given
// once, and the runs must be short, or they are the rows of a station with its name on top.
func (l *layout) findContinuation() continuation {
	const fewestFurther, fewestLabels, longestUsualRun = 3, 2, 10
	for _, key := range l.withRole(undecided, roleDimension) {
		firsts, further := splitRuns(l.head, key)
		if len(further) < fewestFurther || len(l.head) > longestUsualRun*len(firsts) || !key.name.namesOrders() {
			continue
		}
		once := filter(l.columns, func(c *column) bool { return countCells(further, c, isFilled) == 0 })
		mostly := func(test func(string) bool) int {
			return len(filter(once, func(c *column) bool { return countCells(firsts, c, test)*10 >= len(firsts)*9 }))
		}
		if mostly(isNumber) > 0 && mostly(isCarried) >= fewestLabels {
			return continuation{key: key, once: once}
		}
	}
	return continuation{}
}

// namesOrders also accepts a bare "name", which is what Shopify calls an order's number.
func (n name) namesOrders() bool {
	return n.startsWith(eventWords) || n.is(codeWords) || n.is(numberWords) || n.is(nameWords)
}

// splitRuns returns the rows that start a run of one key, and those that go on with it.
func splitRuns(rows []table.Row, key *column) (firsts, further []table.Row) {
	for i, row := range rows {
		if text := row.Cell(key.index); i > 0 && text != "" && text == rows[i-1].Cell(key.index) {
			further = append(further, row)
		} else {
			firsts = append(firsts, row)
		}
	}
	return firsts, further
}

func countCells(rows []table.Row, c *column, test func(string) bool) (count int) {
	for i := range rows {
		if test(rows[i].Cell(c.index)) {
			count++
		}
	}
	return count
}

// isCarried is true of labels and times. A value would count again in each line.
func isCarried(text string) bool { return text != "" && !isNumber(text) && !isSpelledValue(text) }

// carrier gives the further lines of an order the labels of its first.
type carrier struct {
	continuation
	order string   // the key of the latest first line
	cells []string // of that line, in the columns of once
	lines int      // how many further lines there were
}

func (c *carrier) complete(row *table.Row) {
	if c.key == nil {
		return
	}
	hasCell := func(column *column) bool { return row.Cell(column.index) != "" }
	if key := row.Cell(c.key.index); key != c.order || key == "" || slices.ContainsFunc(c.once, hasCell) {
		c.start(row)
		return
	}
	c.lines++
	for i, column := range c.once {
		if column.name.isCode() || isCarried(c.cells[i]) {
			row.Cells = append(row.Cells, make([]string, max(column.index+1-len(row.Cells), 0))...)
			row.Cells[column.index] = c.cells[i]
		}
	}
}

func (c *carrier) start(row *table.Row) {
	c.order, c.cells = row.Cell(c.key.index), c.cells[:0]
	for _, column := range c.once {
		c.cells = append(c.cells, row.Cell(column.index))
	}
}

func (e *emitter) warnOfContinuation() {
	c := &e.rows.carrier
	if c.lines == 0 {
		return
	}
	amounts := filter(c.once, func(column *column) bool { return column.role == roleValue })
	e.warn("%s with the %s of the row above, and take their blank labels from it. %s are given once for each, "+
		"so a breakdown by a label of the lines gives them to the first line", count(c.lines, "row goes on", "rows go on"),
		c.key.title(), titles(amounts))
}
