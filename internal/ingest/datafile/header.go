package datafile

import (
	"bytes"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// The kinds of cell. A row's shape is the kinds of its cells, without the blank ones at its end.
const (
	blankCell  = ' '
	numberCell = 'n'
	timeCell   = 'd'
	textCell   = 't'
)

type shape []byte

func (s shape) at(i int) byte {
	if i < len(s) {
		return s[i]
	}
	return blankCell
}

func (s shape) count(kind byte) int { return bytes.Count(s, []byte{kind}) }

func isNumber(text string) bool {
	_, ok := cell.ParseNumber(text)
	return ok
}

func kindOf(text string) byte {
	switch {
	case isNumber(text):
		return numberCell
	case cell.IsMissing(text):
		return blankCell
	case hasForm(text, cell.Written) || hasForm(text, cell.Clock):
		return timeCell
	}
	return textCell
}

// hasForm reports whether text has the form in any date order.
func hasForm(text string, form cell.Form) bool {
	_, ok := readAnyOrder(text, form)
	return ok
}

func readAnyOrder(text string, form cell.Form) (cell.Moment, bool) {
	for order := cell.DMY; order <= cell.YMD; order++ {
		var moment cell.Moment
		if ok := form.Read(text, order, &moment); ok || !moment.Ordered {
			return moment, ok
		}
	}
	return cell.Moment{}, false
}

// headerSearch tells the header from the titles, export details and units around it.
type headerSearch struct {
	rows    []table.Row
	shapes  []shape
	periods []bool // the row might be a header of dates
	typical shape  // the commonest among rows with numbers
	cells   int    // in such a row, blank ones too
	used    []bool // the columns that rows like the typical one fill
	width   int    // how many those are
	spelled bool   // durations and truth values count as numbers

	labelsOnly bool // rows of data have times and labels, but no numbers
}

func newHeaderSearch(rows []table.Row, missing missingMarks, comments commentRule) *headerSearch {
	s := &headerSearch{rows: rows}
	for _, row := range rows {
		kinds := shapeOf(&row, missing)
		s.shapes = append(s.shapes, kinds)
		s.periods = append(s.periods, isPeriodRow(row.Cells, kinds) || isCountingRow(row.Cells, kinds))
	}
	s.spelled = s.spellsValues()
	s.labelsOnly = !s.spelled && s.lacksNumbers()
	weights, most := map[string]int{}, 0
	for i, row := range rows {
		kinds, periods := s.shapes[i], s.periods[i]
		if s.spelled {
			countSpelledAsNumbers(&row, kinds)
		}
		if !s.hasData(i) || len(kinds)-kinds.count(blankCell) < 2 || comments.disables(&row) {
			continue
		}
		if weights[string(kinds)]++; !periods {
			weights[string(kinds)] += 4 * (kinds.count(numberCell) + 2*kinds.count(timeCell))
		}
		if weight := weights[string(kinds)]; weight >= most {
			s.typical, s.cells, most = kinds, len(row.Cells), weight
		}
	}
	s.findUsedColumns()
	return s
}

func shapeOf(row *table.Row, missing missingMarks) shape {
	kinds := make(shape, len(row.Cells))
	for i, text := range row.Cells {
		kinds[i] = kindOf(text)
		if kinds[i] == textCell && missing.hasText(text) {
			kinds[i] = blankCell
		}
	}
	return bytes.TrimRight(kinds, " ")
}

// spellsValues reports whether the rows have durations or truth values, and no numbers but in titles and headers.
func (s *headerSearch) spellsValues() bool {
	spelled, numbered := 0, 0
	for i, kinds := range s.shapes {
		switch hasNumber := kinds.count(numberCell) > 0; {
		case s.periods[i] && hasNumber && spelled == 0:
		case hasNumber && kinds.count(timeCell) > 0:
			return false
		case hasNumber:
			numbered++
		case slices.ContainsFunc(s.rows[i].Cells, isSpelledValue):
			spelled++
		}
	}
	return spelled > numbered
}

// lacksNumbers reports whether the rows have a time beside text, and no numbers but in titles and footers.
func (s *headerSearch) lacksNumbers() bool {
	labelled, numbered := 0, 0
	for i, kinds := range s.shapes {
		hasNumber, hasTime := kinds.count(numberCell) > 0, kinds.count(timeCell) > 0
		switch {
		case hasNumber && hasTime:
			return false
		case hasNumber:
			numbered++
		case hasTime && kinds.count(textCell) > 0 && !s.periods[i]:
			labelled++
		}
	}
	return labelled > 2*numbered
}

// hasData reports whether row i has what every row of data has.
func (s *headerSearch) hasData(i int) bool {
	if s.labelsOnly {
		return s.shapes[i].count(timeCell) > 0
	}
	return s.shapes[i].count(numberCell) > 0
}

func countSpelledAsNumbers(row *table.Row, kinds shape) {
	for i, kind := range kinds {
		if kind != blankCell && isSpelledValue(row.Cells[i]) {
			kinds[i] = numberCell
		}
	}
}

func (s *headerSearch) findUsedColumns() {
	var counts []int
	rows := 0
	for i, kinds := range s.shapes {
		if !s.isLikeData(i) {
			continue
		}
		rows++
		for column, kind := range kinds {
			if column == len(counts) {
				counts = append(counts, 0)
			}
			if kind != blankCell {
				counts[column]++
			}
		}
	}
	for column, count := range counts {
		used := count > 0 && (column < len(s.typical) || count*4 > rows)
		if s.used = append(s.used, used); used {
			s.width++
		}
	}
}

// isLikeData reports whether row i has a time where the typical row has its
// first, or else numbers where that has.
func (s *headerSearch) isLikeData(i int) bool {
	if at := bytes.IndexByte(s.typical, timeCell); at >= 0 {
		return s.shapes[i].at(at) == timeCell
	}
	return s.shapes[i].count(numberCell) > 0 && s.wordsOverNumbers(i) == 0
}

func (s *headerSearch) wordsOverNumbers(i int) int {
	count := 0
	for column, kind := range s.typical {
		isWord := s.shapes[i].at(column) == textCell || s.shapes[i].at(column) == blankCell && strings.EqualFold(s.rows[i].Cell(column), "x")
		if (kind == numberCell || kind == timeCell) && isWord {
			count++
		}
	}
	return count
}

// find gives the index of the header, or -1, and that of the first row below it.
func (s *headerSearch) find() (header, body int) {
	header, best, complete := -1, 0, false
	timed := s.typical.count(timeCell) > 0
	for i := range s.rows {
		switch score, covered := s.score(i); {
		case s.periods[i] && score > best:
			header, best, complete = i, score, covered == s.width
		case s.isLikeData(i) && (complete || timed && s.shapes[i].count(numberCell) > 0 || bytes.Equal(s.shapes[i], s.typical)):
			if header < 0 {
				return -1, s.startOfData(i)
			}
			return header, header + 1
		case score == best && header >= 0 && isComment(s.rows[i].Cells[0]): // units under a header, both as comments
		case !s.periods[i] && !s.isLikeData(i) && score > 0 && score >= best && s.wordsOverNumbers(i) > 0:
			header, best, complete = i, score, covered == s.width
		}
	}
	return header, header + 1
}

// startOfData goes back from row i over the rows that differ from it only by their gaps.
func (s *headerSearch) startOfData(i int) int {
	for i > 0 && s.isLikeData(i-1) {
		i--
	}
	return i
}

// score is higher the more of the used columns row i names, and 0 if it names too few.
func (s *headerSearch) score(i int) (score, covered int) {
	row, seen, namesTime := s.rows[i], map[string]bool{}, false
	for column, used := range s.used {
		text := row.Cell(column)
		if !used || text == "" {
			continue
		}
		covered++
		switch isWord := s.shapes[i].at(column) == textCell; {
		case seen[text]:
		case !isWord && !s.periods[i], cell.IsUnit(text), text[0] == '(', text[0] == '[':
			score++
		default:
			score += 2
		}
		seen[text], namesTime = true, namesTime || nameOf(text).isTime()
	}
	if namesTime && s.shapes[i].count(numberCell)+s.shapes[i].count(timeCell) == 0 || namesTime && s.periods[i] {
		score += 3
	}
	commented := isComment(row.Cells[0]) && row.Cells[0] != "#"
	if commented {
		score--
	}
	unnamedIndex := row.Cells[0] == "" && covered == s.width-1
	if covered*2 <= s.width && !unnamedIndex || commented && (covered < s.width || len(s.shapes[i]) > max(len(s.used), s.cells)) {
		return 0, covered
	}
	return score, covered
}

// lacksFirstHeader spots row names without a header, as R writes them, by the time being one column late.
func (s *headerSearch) lacksFirstHeader(headers []string) bool {
	at := bytes.IndexByte(s.typical, timeCell)
	return s.cells == len(headers)+1 && at > 0 && nameOf(headers[at-1]).isTime()
}
