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
}

const (
	serialOfEpoch = 25569 // the number of 1 January 1970 in a spreadsheet
	// firstSerial is 1 March 1900. Before it, spreadsheets have no dates or disagree on them.
	firstSerial = 61
)

func writeSheetRows(w io.Writer, m *model.Model, rows iter.Seq2[*model.Row, error], styles sheetStyles, header []string) error {
	s := &sheetWriter{output: newOutput(w), columns: make([]string, len(header)), row: 1}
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
			err = s.tableRow(m, row, stamps, styles)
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

func (s *sheetWriter) tableRow(m *model.Model, row *model.Row, stamps *stamper, styles sheetStyles) error {
	timeStyle, numberStyle := styles.time, 0
	if row.Partial {
		timeStyle, numberStyle = styles.partialTime, styles.partialNumber
	}
	s.buf = append(strconv.AppendInt(append(s.buf, `<row r="`...), s.row, 10), `">`...)
	if err := s.time(row.Time, stamps, timeStyle); err != nil {
		return err
	}
	if !m.Table.Long {
		for i := range row.Cells {
			s.number(i+1, row.Cells[i].Value, numberStyle)
		}
	} else if err := s.longCells(m, row, numberStyle); err != nil {
		return err
	}
	s.text("</row>")
	return s.spill()
}

func (s *sheetWriter) longCells(m *model.Model, row *model.Row, style int) error {
	for i, key := range [...]string{m.Metric.Key, m.Series[row.Series].Key} {
		if err := s.label(i+1, key, 0); err != nil {
			return err
		}
	}
	cell := row.Cells[0]
	s.number(3, cell.Value, style)
	if m.Rolled == nil {
		return s.dimensionCells(row.Labels)
	}
	s.number(4, float64(cell.Count), 0)
	s.number(5, float64(cell.Reporting), 0)
	s.number(6, float64(cell.Expected), 0)
	s.openCell(7, 0)
	if row.Partial {
		s.text(` t="b"><v>1</v></c>`)
	} else {
		s.text(` t="b"><v>0</v></c>`)
	}
	return nil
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
	serial := float64(wall+serialOfEpoch*kpi.OneDay) / float64(kpi.OneDay)
	if serial < firstSerial {
		return s.label(0, stamps.text(t), style)
	}
	s.number(0, serial, style)
	return nil
}
