package views

import (
	"bytes"
	"encoding/xml"
	"io"
	"iter"
	"math"
	"strconv"

	"github.com/xuri/excelize/v2"

	"kpiserver/kpi"
	"kpiserver/model"
)

// sheetWriter appends rows of SpreadsheetML.
type sheetWriter struct {
	*output
	columns []string // A, B, C…
	row     int64
	model   *model.Model
	figures []model.Figure
	fields  pointFields
	ofStyle []styleField
	styles  sheetStyles
}

const (
	serialOfEpoch = 25569 // the number of 1 January 1970 in a spreadsheet
	// firstSerial is 1 March 1900. Before it, spreadsheets have no dates or disagree on them.
	firstSerial = 61
)

// serialDay is a time on the wall clock as a spreadsheet counts it.
func serialDay(wall kpi.Time) float64 {
	return float64(wall+serialOfEpoch*kpi.OneDay) / float64(kpi.OneDay)
}

func writeSheetRows(w io.Writer, m *model.Model, rows iter.Seq2[*model.Row, error], styles sheetStyles, header []string) error {
	s := &sheetWriter{
		output: newOutput(w), columns: make([]string, len(header)), row: 1,
		model: m, figures: m.AllFigures(), fields: fieldsOf(m, m.Figures...), ofStyle: styleFields(m), styles: styles,
	}
	for i := range s.columns {
		var err error
		s.columns[i], err = excelize.ColumnNumberToName(i + 1)
		if err != nil {
			return err
		}
	}
	if err := s.headerRow(header, styles.heading); err != nil {
		return err
	}
	stamps := forSheets(m)
	for row, err := range rows {
		s.row++
		if err == nil && s.row > excelize.TotalRows {
			err = tooManyRows() // the data has grown since it was counted
		}
		if err == nil {
			err = s.tableRow(row, stamps)
		}
		if err != nil {
			return err
		}
	}
	return s.flush()
}

func (s *sheetWriter) headerRow(header []string, style int) error {
	s.text(`<row r="1">`)
	for column, heading := range header {
		if err := s.label(column, heading, style); err != nil {
			return err
		}
	}
	s.text("</row>")
	return nil
}

func (s *sheetWriter) tableRow(row *model.Row, stamps *stamper) error {
	s.buf = append(strconv.AppendInt(append(s.buf, `<row r="`...), s.row, 10), `">`...)
	if err := s.time(row.Time, stamps, s.styles.time.of(row.Partial)); err != nil {
		return err
	}
	if !s.model.Table.Long {
		s.wideCells(row)
	} else if err := s.longCells(row); err != nil {
		return err
	}
	s.text("</row>")
	return s.spill()
}

func (s *sheetWriter) wideCells(row *model.Row) {
	column := 1
	for cell := range row.Cells {
		s.value(column, row, cell)
		column++
		if s.model.Table.EarlierHeadings != nil {
			style := s.styles.figures[figureIndex(s.model, row, cell)].usual
			s.number(column, row.Earlier[cell].Earlier, style.of(row.Earlier[cell].Partial))
			column++
		}
	}
}

// value writes a cell in the style of its metric, which tells whether it is partial or off target.
func (s *sheetWriter) value(column int, row *model.Row, cell int) {
	figure := figureIndex(s.model, row, cell)
	style := s.styles.figures[figure].usual
	if judge(&s.figures[figure], row, cell) != notOff {
		style = s.styles.figures[figure].offTarget
	}
	s.number(column, row.Cells[cell].Value, style.of(row.IsPartial(cell)))
}

func (s *sheetWriter) longCells(row *model.Row) error {
	figure := figureIndex(s.model, row, 0)
	for i, key := range [...]string{s.figures[figure].Metric.Key, s.model.Series[row.Series].Key} {
		if err := s.label(i+1, key, 0); err != nil {
			return err
		}
	}
	s.value(3, row, 0)
	if s.model.Rolled == nil {
		return s.dimensionCells(row.Labels)
	}
	cell := row.Cells[0]
	s.number(4, float64(cell.Count), 0)
	s.number(5, float64(cell.Reporting), 0)
	s.number(6, float64(cell.Expected), 0)
	s.boolean(7, row.Partial)
	if s.fields != (pointFields{}) {
		s.fieldCells(8, row, s.styles.figures[figure].usual)
	}
	return s.styleCells(row, s.styles.figures[figure].usual.whole)
}

// styleCells fills the last columns. inUnit is the style of numbers that are in the unit of the values.
func (s *sheetWriter) styleCells(row *model.Row, inUnit int) error {
	for i, field := range s.ofStyle {
		column := len(s.columns) - len(s.ofStyle) + i
		switch {
		case field.inUnit:
			s.number(column, field.number(row.Column, row.Bucket), inUnit)
		case field.number != nil:
			s.number(column, field.number(row.Column, row.Bucket), 0)
		default:
			if err := s.label(column, field.text(row.Column, row.Bucket), 0); err != nil {
				return err
			}
		}
	}
	return nil
}

// fieldCells writes the comparison and the target of a long row, from a column on.
func (s *sheetWriter) fieldCells(column int, row *model.Row, style cellStyle) {
	if s.fields.comparison {
		comparison := row.Earlier[0]
		s.number(column, comparison.Earlier, style.of(comparison.Partial))
		s.number(column+1, comparison.Change, style.whole)
		s.number(column+2, comparison.ChangePercent, 0)
		s.boolean(column+3, comparison.Partial)
		column += 4
	}
	s.fields.bounds(row.Target(0), func(_ string, bound float64) {
		s.number(column, bound, style.whole)
		column++
	})
}

func (s *sheetWriter) boolean(column int, value bool) {
	s.openCell(column, 0)
	if value {
		s.text(` t="b"><v>1</v></c>`)
	} else {
		s.text(` t="b"><v>0</v></c>`)
	}
}

// dimensionCells fills the last columns.
func (s *sheetWriter) dimensionCells(labels []string) error {
	first := len(s.columns) - len(labels)
	for i, text := range labels {
		if err := s.label(first+i, text, 0); err != nil {
			return err
		}
	}
	return nil
}

func (s *sheetWriter) openCell(column, style int) {
	s.buf = append(strconv.AppendInt(append(append(s.buf, `<c r="`...), s.columns[column]...), s.row, 10), '"')
	if style != 0 {
		s.buf = append(strconv.AppendInt(append(s.buf, ` s="`...), int64(style), 10), '"')
	}
}

func (s *sheetWriter) number(column int, value float64, style int) {
	if !math.IsNaN(value) {
		s.openCell(column, style)
		s.buf = append(kpi.AppendNumber(append(s.buf, "><v>"...), value), "</v></c>"...)
	}
}

func (s *sheetWriter) label(column int, text string, style int) error {
	s.openCell(column, style)
	escaped := bytes.NewBuffer(append(s.buf, ` t="inlineStr"><is><t xml:space="preserve">`...))
	err := xml.EscapeText(escaped, []byte(cellText(text)))
	s.buf = append(escaped.Bytes(), "</t></is></c>"...)
	return err
}

func (s *sheetWriter) time(t kpi.Time, stamps *stamper, style int) error {
	wall := stamps.calendar.Wall(t)
	if stamps.form == dateForm {
		wall = wall.Floor(kpi.OneDay) // a day may start at one o'clock
	}
	serial := serialDay(wall)
	if serial < firstSerial {
		return s.label(0, stamps.text(t), style)
	}
	s.number(0, serial, style)
	return nil
}
