package datafile

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

const shownRows = 3

// tally counts rows of one kind and keeps the first few to show.
type tally struct {
	count    int
	examples []string
}

func (t *tally) add(rows noun, row *table.Row) {
	t.count++
	if t.count <= shownRows {
		t.examples = append(t.examples, fmt.Sprintf("%s %q", rows.at(row.Line), excerpt(row)))
	}
}

func (t *tally) String() string {
	if more := t.count - len(t.examples); more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(t.examples, ", "), more)
	}
	return strings.Join(t.examples, ", ")
}

func excerpt(row *table.Row) string { return clip(cell.Key(strings.Join(row.Cells, " "))) }

// rowReader is what all passes share: it tells rows of data from the rest,
// and reads their time. Any row that holds a number is data, a total, or an error.
type rowReader struct {
	*layout
	periods    []*column
	separator  byte
	timeTexts  []string // that moment was read from
	moment     cell.Moment
	isRead     bool // moment is sound
	isNew      bool // moment is not that of the row before
	narrowest  int  // the fewest cells in a row so far
	skipped    tally
	unlabelled tally // the last row, if it has numbers and nothing else
	held       error // for that row, should data follow it
	sections   sections
	carrier    carrier
	beside     tally // rows of a sheet with cells beside the table
}

func newRowReader(l *layout) *rowReader {
	return &rowReader{
		layout: l, periods: l.withRole(rolePeriod), separator: l.table.Format().Separator, timeTexts: make([]string, len(l.time)),
		carrier: carrier{continuation: l.continued},
	}
}

// each passes every row of data to visit, with r.moment set.
func (r *rowReader) each(ctx context.Context, visit func(*table.Row) error) error {
	const cellsBetweenChecks = 1 << 14
	cells := cellsBetweenChecks
	return r.table.Scan(func(row *table.Row) error {
		if cells += len(row.Cells); cells >= cellsBetweenChecks {
			if cells = 0; ctx.Err() != nil {
				return ctx.Err()
			}
		}
		if row.Line < r.firstLine {
			return nil
		}
		r.carrier.complete(row)
		if isData, err := r.admit(row); !isData {
			return err
		}
		if err := r.sections.resume(); err != nil {
			return err
		}
		if err := r.checkWidth(row); err != nil {
			return err
		}
		return visit(row)
	})
}

func (r *rowReader) admit(row *table.Row) (isData bool, err error) {
	commented := r.comments.disables(row)
	if len(r.time) == 0 {
		return r.admitUnderPeriods(row, commented)
	}
	failed := r.readTime(row)
	switch {
	case failed == nil && !commented:
		return r.held == nil, r.held
	case r.comments.excuses(row) || r.repeatsHeader(row) || r.isTotal(row, failed) || r.isNote(row):
		r.skip(row)
		return false, nil
	case r.held != nil:
		return false, r.held
	case !r.declared && r.isBareNumbers(row):
		r.unlabelled.add(r.noun, row)
		r.held = r.timeError(row, failed)
		return false, nil
	}
	return false, r.timeError(row, failed)
}

// readTime gives the column that it could not read, or nil.
func (r *rowReader) readTime(row *table.Row) *column {
	r.isNew = !r.isRead
	for i, c := range r.time {
		if text := row.Cell(c.index); text != r.timeTexts[i] {
			r.timeTexts[i], r.isNew = text, true
		}
	}
	if !r.isNew {
		return nil
	}
	r.moment, r.isRead = cell.Moment{}, false
	for i, c := range r.time {
		text := strings.TrimPrefix(r.timeTexts[i], c.prefix)
		if c.form == cell.Written && !r.order.read(text, row.Line, &r.moment) ||
			c.form != cell.Written && !c.form.Read(text, cell.DMY, &r.moment) {
			return c
		}
	}
	r.isRead = true
	return nil
}

func (r *rowReader) timeError(row *table.Row, c *column) error {
	switch text := row.Cell(c.index); {
	case text == "":
		return c.errorAt(row.Line, "the row has values but no time; fill it in or remove the row")
	case c.form == cell.Written:
		return c.errorAt(row.Line, "%s", r.order.refusal(text))
	default:
		return c.errorAt(row.Line, "%q does not fit the rest of the column (%s); correct it, or name the time columns with --time", clip(text), c.form)
	}
}

func (l *layout) repeatsHeader(row *table.Row) bool {
	return l.headerLine > 0 && !slices.ContainsFunc(l.columns, func(c *column) bool {
		text := row.Cell(c.index)
		return text != c.header && (len(text) < len(c.header) || !strings.EqualFold(cell.Key(text), c.header))
	})
}

// isFooter reports whether a row starts like a total or a note, and holds numbers and little else.
func isFooter(row *table.Row) bool {
	text := row.Cells[max(slices.IndexFunc(row.Cells, isFilled), 0)]
	if text == "" || text[0] <= '9' {
		return false
	}
	label := nameOf(text)
	return (label.startsWith(totalWords) || label.startsWith(footerWords)) && !slices.ContainsFunc(row.Cells, func(other string) bool {
		return hasForm(other, cell.Written)
	})
}

// isTotal reports whether a row whose time can't be read sums up others, or is a footer.
func (r *rowReader) isTotal(row *table.Row, failed *column) bool {
	text := row.Cell(failed.index)
	label := nameOf(text)
	isWholeYear := (failed.form == cell.Month || failed.form == cell.Quarter) && (label.is(partWords[cell.Year]) || text == "M13")
	return label.has(totalWords) || label.startsWith(footerWords) || isWholeYear ||
		isFooter(row) && (!strings.ContainsAny(text, "0123456789") || len(row.Cells) < len(r.columns))
}

// isBareNumbers reports whether a row has neither a time nor a label, as a spreadsheet's row of sums.
func (r *rowReader) isBareNumbers(row *table.Row) bool {
	return !slices.ContainsFunc(r.timeTexts, isFilled) && !slices.ContainsFunc(row.Cells, func(text string) bool { return text != "" && !isNumber(text) })
}

// isNote reports whether a row has no number, not even behind another separator.
// Where no row has one, a note is what leaves most columns empty.
func (r *rowReader) isNote(row *table.Row) bool {
	if r.labelsOnly && r.fillsColumns(row) {
		return false
	}
	for _, text := range row.Cells {
		if kindOf(text) == numberCell || (r.spelled || r.declared) && isSpelledValue(text) {
			return false
		}
		parts := strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(",;|\t", c) })
		if len(parts) > 1 && len(parts)*2 > len(r.columns) && kindOf(cell.Trim(parts[len(parts)-1])) == numberCell &&
			!strings.Contains(text, ", ") {
			return false
		}
	}
	text := strings.Join(row.Cells, "")
	return r.separator == 0 || len(row.Cells) > 1 || strings.Trim(text, "0123456789-/.:, T") != "" || strings.Trim(text, "-. ") == ""
}

// fillsColumns reports whether a row has two cells or more, in at least half of the columns.
func (r *rowReader) fillsColumns(row *table.Row) bool {
	filled := 0
	for _, text := range row.Cells {
		if strings.Trim(text, "-=_ ") != "" {
			filled++
		}
	}
	return filled >= 2 && filled*2 >= len(r.columns)
}

// admitUnderPeriods tells totals and notes from data where only the headers give the time.
func (r *rowReader) admitUnderPeriods(row *table.Row, commented bool) (isData bool, err error) {
	labels := r.labelsOf(row)
	var label name
	if len(labels) == 1 {
		label = nameOf(labels[0])
	}
	switch {
	case commented || r.repeatsHeader(row) || !r.declared && r.headsPeriods(row, label):
	case len(labels) > 1:
		return true, nil
	case isSumLabel(label):
		if isSum, err := r.isSum(row); !isSum {
			return err == nil, err
		}
	case !r.isNoteUnderPeriods(row, label):
		return true, nil
	}
	r.skip(row)
	return false, nil
}

// labelsOf gives the filled cells before the first period.
func (r *rowReader) labelsOf(row *table.Row) (labels []string) {
	for _, c := range r.columns[:r.periods[0].index] {
		if text := row.Cell(c.index); text != "" {
			labels = append(labels, text)
		}
	}
	return labels
}

func (r *rowReader) isNoteUnderPeriods(row *table.Row, label name) bool {
	hasValue := func(c *column) bool { return kindOf(row.Cell(c.index)) == numberCell }
	isText := func(c *column) bool { return kindOf(row.Cell(c.index)) != blankCell }
	return !slices.ContainsFunc(r.periods, hasValue) && r.isNote(row) &&
		(len(label) == 0 || label.startsWith(footerWords) || r.comments.excuses(row) || len(row.Cells) < len(r.columns) || !slices.ContainsFunc(r.periods, isText))
}

// checkWidth refuses a row whose cells may have slipped into other columns.
func (r *rowReader) checkWidth(row *table.Row) error {
	width, narrowest := len(row.Cells), r.narrowest
	if narrowest == 0 || width < narrowest {
		r.narrowest = width
	}
	switch {
	case row.BadQuotes:
		return fmt.Errorf("line %d has a stray quote; put the cell in quotes and double the quotes inside it", row.Line)
	case width == len(r.columns):
		return nil
	case width < len(r.columns) && r.separator == ' ':
		return fmt.Errorf("line %d has %d cells for %d columns, and spaces don't show which are empty; save the file as CSV",
			row.Line, width, len(r.columns))
	case width < len(r.columns) && row.Unended && width < narrowest && narrowest >= len(r.columns):
		return fmt.Errorf("line %d stops after %d of %d cells, as if the file were cut off; save it again or complete the line",
			row.Line, width, len(r.columns))
	case width < len(r.columns):
		return nil
	}
	at := slices.IndexFunc(row.Cells[len(r.columns):], func(text string) bool { return strings.Trim(text, ",;") != "" })
	if at >= 0 && r.separator == 0 {
		r.beside.add(r.noun, row)
	} else if at >= 0 {
		return fmt.Errorf("line %d, column %d: %q is beyond the %d columns of the header; "+
			"put cells that hold the separator in quotes, or add a header", row.Line, len(r.columns)+at+1, clip(row.Cells[len(r.columns)+at]), len(r.columns))
	}
	return nil
}
