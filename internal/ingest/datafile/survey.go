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
	s := newSurveyor(l)
	rows := newRowReader(l)
	s.hasSeparator = rows.separator != 0
	if err := rows.eachBatch(ctx, nil, s.add); err != nil {
		return nil, err
	}
	found := s.survey
	if found.rowCount == 0 {
		return nil, errors.New("it has a header but no rows of data")
	}
	found.newestFirst = s.rising < 1
	found.instants = found.instants || slices.ContainsFunc(rows.periods, func(c *column) bool { return hasClock(&c.period) })
	found.sample.close()
	return found, l.order.settle()
}

// surveyor takes a table's rows into a survey.
type surveyor struct {
	*survey
	layout            *layout
	counted, labelled []*column // whose cells and whose variety are counted
	hasSeparator      bool

	previous kpi.Time // the wall clock of the latest row
	rising   int      // how many more steps in time went forward than back
}

func newSurveyor(l *layout) *surveyor {
	for _, c := range l.columns {
		c.cells, c.variety = cellCounts{}, variety{}
	}
	const mostSampled = 32
	candidates := l.labelCandidates()
	sample := newSample(candidates[:min(len(candidates), mostSampled+len(l.options.Groups))])
	return &surveyor{
		survey: &survey{sample: sample, shortRows: map[int]witness{}}, layout: l,
		counted:  l.withRole(undecided, roleValue, rolePeriod, roleWeight),
		labelled: filter(l.withRole(undecided), func(c *column) bool { return c.name.isSerial() || slices.Contains(candidates, c) }),
	}
}

// add goes column by column, as the cells of one take the same turns.
func (s *surveyor) add(b *batch) error {
	rows := b.rows
	s.rowCount += len(rows)
	for _, c := range s.counted {
		for i := 0; i < len(rows) && !c.cells.areLabels(); i++ {
			if row := &rows[i].Row; row.Cell(c.index) != "" {
				c.cells.add(row, c.index, &s.layout.missing)
			}
		}
	}
	for _, c := range s.labelled {
		for i := range rows {
			c.variety.add(rows[i].Cell(c.index))
		}
	}
	for i := range rows {
		s.addRow(&rows[i])
	}
	return nil
}

func (s *surveyor) addRow(row *timedRow) {
	if row.isNew {
		wall, _ := row.moment.Wall()
		s.rising += int(min(max(wall-s.previous, -1), 1))
		s.previous = wall
		s.instants = s.instants || hasClock(&row.moment)
		s.lengths |= 1 << row.moment.Length()
		s.times.add(wall)
		s.sample.setTime(&row.Row, s.layout.time)
	}
	if width := len(row.Cells); width < len(s.layout.columns) && s.hasSeparator && s.shortRows[width].line == 0 {
		s.shortRows[width] = witness{line: row.Line}
	}
	s.sample.offer(&row.Row)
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
