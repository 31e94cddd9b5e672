package chart

import (
	"fmt"
	"image/color"
	"slices"

	"kpiserver/internal/text/words"
)

// Table is texts in rows and columns.
type Table struct {
	Columns []TableColumn
	Rows    [][]TableCell // each has a cell for every column

	// These count those that were never put in too. Zero means that there are none such.
	TotalRows, TotalColumns int
	KeepsLast               bool // the last rows stay if there is no room for all
	Uncounted               bool // there are more than TotalRows

	remark, target string // for the legend
}

// TableColumn heads a table's cells.
type TableColumn struct {
	Heading string
	Group   Group // neighbours that have the same share one heading above their own
	Right   bool  // its cells are numbers, which line up at the right and are never shortened
}

// Group is a heading in two parts, such as a period's name and its dates.
type Group struct{ Name, Detail string }

// TableCell is one text of a table.
type TableCell struct {
	Text   string
	Sign   string // follows a number outside its column, so that the digits still line up
	Tone   Tone
	Strong bool

	large, small bool
	below        *TableCell // a further line
}

// Tone says what a text means, and so its colour.
type Tone uint8

// The tones.
const (
	Plain Tone = iota
	Faint
	Good
	Bad
)

func (t *theme) toned(tone Tone, plain color.RGBA) color.RGBA {
	return [...]color.RGBA{Plain: plain, Faint: t.faint, Good: t.good, Bad: t.bad}[tone]
}

// LayTable makes a picture of a table, in the size and with the texts of a spec, whose style and
// series it ignores. It says how many rows and columns have no room. Its only errors are *[InputError].
func LayTable(spec Spec, table Table, fonts *Fonts) (*Layout, error) {
	if err := CheckSize(spec.Width, spec.Height, spec.scale(), mostPixels); err != nil {
		return nil, err
	}
	spec.Style, spec.Series, spec.Panels, spec.TotalSeries, spec.Log = "", nil, nil, 0, false
	spec, table = tidy(spec, 0), table.tidied()
	note := spec.Note
	if !spec.Target.IsZero() {
		table.target = "(" + (&sheet{spec: spec}).targetWords() + ")"
	}
	for {
		omitted := table.omission()
		spec.Note = joinWords(omitted, " · ", note)
		s := framedSheet(spec, summary{}, fonts)
		if len(table.Rows) == 0 || len(table.Columns) == 0 {
			s.drawNoData()
			return s.Layout, nil
		}
		plan := s.planTable(table)
		if plan.rows == len(table.Rows) && len(plan.widths) == len(table.Columns) {
			s.drawTable(table, plan)
			s.omission, s.shown = omitted, plan.rows
			return s.Layout, nil
		}
		table = table.cut(plan.rows, len(plan.widths))
	}
}

// tidied has texts that can be drawn, and leaves the caller's table alone.
func (t Table) tidied() Table {
	t.TotalRows, t.TotalColumns = max(t.TotalRows, len(t.Rows)), max(t.TotalColumns, len(t.Columns))
	t.Columns, t.Rows = slices.Clone(t.Columns), slices.Clone(t.Rows)
	for i, column := range t.Columns {
		t.Columns[i].Heading = clean(column.Heading)
		t.Columns[i].Group = Group{clean(column.Group.Name), clean(column.Group.Detail)}
	}
	for i, row := range t.Rows {
		t.Rows[i] = make([]TableCell, len(t.Columns))
		for j := range copy(t.Rows[i], row) {
			t.Rows[i][j].Text, t.Rows[i][j].Sign = clean(row[j].Text), clean(row[j].Sign)
		}
	}
	return t
}

func (t Table) cut(rows, columns int) Table {
	t.Columns = t.Columns[:columns]
	if t.KeepsLast {
		t.Rows = t.Rows[len(t.Rows)-rows:]
	}
	t.Rows = t.Rows[:rows]
	return t
}

// omission gives "Showing the last 12 of 48 rows and 5 of 9 columns".
func (t Table) omission() string {
	var rows, columns string
	if len(t.Rows) < t.TotalRows {
		rows = fmt.Sprintf("%s of %s rows", words.Count(len(t.Rows)), words.Count(t.TotalRows))
	}
	if t.Uncounted {
		rows = fmt.Sprintf("%s of over %s rows", words.Count(len(t.Rows)), words.Count(t.TotalRows))
	}
	if rows != "" && t.KeepsLast {
		rows = "the last " + rows
	}
	if len(t.Columns) < t.TotalColumns {
		columns = fmt.Sprintf("%s of %s columns", words.Count(len(t.Columns)), words.Count(t.TotalColumns))
	}
	if rows+columns == "" {
		return ""
	}
	return "Showing " + joinWords(rows, " and ", columns)
}

// groups returns the runs of columns that share a group, by the index of the first and their number.
func (t Table) groups() (groups []groupSpan) {
	for i, column := range t.Columns {
		if i == 0 || column.Group != t.Columns[i-1].Group {
			groups = append(groups, groupSpan{Group: column.Group, First: i})
		}
		groups[len(groups)-1].Count++
	}
	return groups
}

// groupSpan is neighbouring columns of one group, which may be the zero one.
type groupSpan struct {
	Group
	First, Count int
}
