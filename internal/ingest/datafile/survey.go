package datafile

import (
	"context"
	"errors"
	"slices"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/kpi"
)

// survey is what the first pass learns, beside each column's cell counts.
type survey struct {
	findings
	sample    *sample
	times     timeWindow
	shortRows map[int]witness // the first row of each width below the header's
}

// findings are the part of a survey that later passes need.
type findings struct {
	rowCount    int
	instants    bool // some time is more than a date
	newestFirst bool
	lengths     uint8 // a bit for each cell.Length among the rows' times
}

// cellCounts describes the cells of one column.
type cellCounts struct {
	numbers, texts int
	firstText      witness
	variedText     bool
	fractions      bool
	unit           string // the first that a cell has
	withUnit       int
	marks          markEvidence
	spelled        spelledCounts
}

// areLabels reports whether counting further could change nothing.
func (n *cellCounts) areLabels() bool {
	return n.numbers == 0 && n.variedText && n.texts > 10_000 && n.spelled.isHopeless()
}

// areNumbers lets a few texts pass, which are then reported as bad cells. So does a single word, however common.
func (n *cellCounts) areNumbers() bool {
	return n.numbers > 0 && (n.numbers >= n.texts || !n.variedText && n.numbers*100 >= n.texts)
}

func (n *cellCounts) add(row *table.Row, index int, missing *missingMarks) {
	text := row.Cells[index]
	if missing.hasText(text) {
		return
	}
	number, ok := cell.ParseNumber(text)
	if !ok {
		if !cell.IsMissing(text) {
			n.firstText.keepFirst(row.Line, text)
			n.texts, n.variedText = n.texts+1, n.variedText || clip(text) != n.firstText.text
			if !n.spelled.isHopeless() {
				n.spelled.add(row.Line, text)
			}
		}
		return
	}
	n.numbers++
	if number.Unit != "" {
		if n.withUnit++; n.unit == "" {
			n.unit = cell.Key(number.Unit)
		}
	}
	n.fractions = n.fractions || number.Point != float64(int64(number.Point))
	if row.Type(index) != table.Number {
		n.marks.add(number, row.Line, text)
	}
}

// surveyFully starts over where the first survey shows that it needed to know more.
func surveyFully(ctx context.Context, l *layout) (*survey, error) {
	found, err := surveyTable(ctx, l)
	if errors.Is(err, errSumsUnknown) {
		if err := findSums(ctx, l); err != nil {
			return nil, err
		}
		found, err = surveyTable(ctx, l)
	}
	if err != nil {
		return nil, err
	}
	missed := false
	for _, c := range l.withRole(undecided) {
		c.mixed = c.cells.areNumbers() && c.cells.spelled.others > 0 && !c.cells.fractions
		missed = missed || c.mixed && !found.sample.has(c)
	}
	if missed {
		return surveyTable(ctx, l)
	}
	return found, nil
}

func surveyTable(ctx context.Context, l *layout) (*survey, error) {
	for _, c := range l.columns {
		c.cells, c.variety = cellCounts{}, variety{}
	}
	const mostSampled = 32
	candidates := l.labelCandidates()
	found := &survey{sample: newSample(candidates[:min(len(candidates), mostSampled+len(l.options.Groups))])}
	labelled := filter(l.withRole(undecided), func(c *column) bool { return c.name.isSerial() || slices.Contains(candidates, c) })
	counted := l.withRole(undecided, roleValue, rolePeriod, roleWeight)
	rows := newRowReader(l)
	hasSeparator := rows.separator != 0
	var previous kpi.Time
	rising, shortRows := 0, map[int]witness{}
	err := rows.eachAhead(ctx, func(timed *timedRow) error {
		row := &timed.Row
		found.rowCount++
		for _, c := range counted {
			if row.Cell(c.index) != "" && !c.cells.areLabels() {
				c.cells.add(row, c.index, &l.missing)
			}
		}
		for _, c := range labelled {
			c.variety.add(row.Cell(c.index))
		}
		if timed.isNew {
			wall, _ := timed.moment.Wall()
			rising += int(min(max(wall-previous, -1), 1))
			previous, found.instants = wall, found.instants || hasClock(&timed.moment)
			found.lengths |= 1 << timed.moment.Length()
			found.times.add(wall)
			found.sample.setTime(row, l.time)
		}
		if width := len(row.Cells); width < len(l.columns) && hasSeparator && shortRows[width].line == 0 {
			shortRows[width] = witness{line: row.Line}
		}
		found.sample.offer(row)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if found.rowCount == 0 {
		return nil, errors.New("it has a header but no rows of data")
	}
	found.shortRows = shortRows
	found.newestFirst = rising < 1
	found.instants = found.instants || slices.ContainsFunc(rows.periods, func(c *column) bool { return hasClock(&c.period) })
	found.sample.close()
	return found, l.order.settle()
}

// warnOfShortRows takes the first row of each width. Programs leave off empty
// cells at the end of a row, but a cell lost earlier in it looks the same.
func (l *layout) warnOfShortRows(shortRows map[int]witness) {
	needed, line := 0, 0
	for _, c := range l.columns {
		if c.cells.numbers > 0 {
			needed = c.index + 1
		}
	}
	for width, row := range shortRows {
		if width < needed && (line == 0 || row.line < line) {
			line = row.line
		}
	}
	if line > 0 {
		l.warn("some rows, first line %d, have fewer cells than the header; their last columns are taken to be empty", line)
	}
}

// labelCandidates are the columns that may turn out to name something, the likeliest first.
func (l *layout) labelCandidates() []*column {
	const most = 500
	candidates := l.withRole(roleEntity, roleGroup, roleMetric)
	var empty []*column
	for _, c := range l.withRole(undecided) {
		texts := l.texts(c)
		switch {
		case len(texts) == 0 && c.index >= l.knownKeys:
			empty = append(empty, c)
		case c.name.entityRank() > 0 || c.name.has(metricWords) || c.name.is(heightWords) || c == l.one(undecided),
			c.name.endsWith(typeWords) || c.mixed || c.index < l.knownKeys,
			slices.ContainsFunc(texts, func(text string) bool { return kindOf(text) != numberCell }):
			candidates = append(candidates, c)
		}
	}
	candidates = append(candidates, empty...)
	return candidates[:min(len(candidates), most)]
}
