package views

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/settings"
	"kpiserver/kpi"
	"kpiserver/model"
)

// csvView writes the wide layout for spreadsheets and the long one for programs.
type csvView struct{}

func (csvView) Needs() []string               { return []string{"table"} }
func (csvView) Supports(f facets.Facets) bool { return f.Type == facets.CSV }

const byteOrderMark = "\uFEFF"

// longColumns are distinct, as programs read them by name.
func longColumns(m *model.Model) []string {
	columns := []string{"time", "metric", "series", "value", "count", "reporting", "expected", "partial"}
	columns = append(columns, fieldsOf(m, m.Figures...).names()...)
	for _, field := range styleFields(m) {
		columns = append(columns, field.name)
	}
	for _, name := range m.Table.Dimensions {
		for slices.Contains(columns, name) {
			name += " (dimension)"
		}
		columns = append(columns, name)
	}
	return columns
}

func wideColumns(table *model.Table) []string {
	columns := make([]string, 0, 1+len(table.Headings)+len(table.EarlierHeadings))
	columns = append(columns, "time")
	for i, heading := range table.Headings {
		columns = append(columns, heading)
		if table.EarlierHeadings != nil {
			columns = append(columns, table.EarlierHeadings[i])
		}
	}
	return columns
}

// csvWriter appends cells itself: encoding/csv needs a string for each, which
// costs more than all the rest of a row.
type csvWriter struct {
	*output
	separator    byte
	decimalComma bool
}

func newCSVWriter(w io.Writer, locale facets.Locale) csvWriter {
	if locale.DecimalComma() {
		return csvWriter{output: newOutput(w), separator: ';', decimalComma: true}
	}
	return csvWriter{output: newOutput(w), separator: ','}
}

// cell quotes text where needed, and keeps a spreadsheet from running it.
func (c csvWriter) cell(text string) string {
	if trimmed := strings.TrimLeft(text, " "); trimmed != "" && strings.IndexByte("=+-@\t\r\n", trimmed[0]) >= 0 {
		text = "'" + text
	}
	text = strings.ToValidUTF8(text, "\uFFFD")
	if strings.ContainsAny(text, ",;\"\r\n\t") || strings.TrimSpace(text) != text {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func (c csvWriter) textRow(cells ...string) {
	for i, text := range cells {
		if i > 0 {
			c.buf = append(c.buf, c.separator)
		}
		c.text(c.cell(text))
	}
	c.text("\r\n")
}

// number appends a separator and the value, unless that is missing.
func (c csvWriter) number(value float64) {
	c.buf = append(c.buf, c.separator)
	if math.IsNaN(value) {
		return
	}
	start := len(c.buf)
	c.buf = kpi.AppendNumber(c.buf, value)
	c.localise(start)
}

func (c csvWriter) localise(start int) {
	if !c.decimalComma {
		return
	}
	if point := bytes.IndexByte(c.buf[start:], '.'); point >= 0 {
		c.buf[start+point] = ','
	}
}

func (csvView) Write(w io.Writer, m *model.Model) error {
	c := newCSVWriter(w, m.Request.Locale)
	var appendRow func(*model.Row)
	if m.Table.Long {
		c.textRow(longColumns(m)...)
		appendRow = c.withFields(c.longRows(m), fieldsOf(m, m.Figures...))
		appendRow = c.withStyleFields(appendRow, styleFields(m))
	} else {
		c.text(byteOrderMark)
		c.textRow(wideColumns(m.Table)...)
		appendRow = c.wideRows(m)
	}
	for row, err := range m.Table.Rows {
		if err != nil {
			return err
		}
		appendRow(row)
		c.buf = append(c.buf, '\r', '\n')
		if err := c.spill(); err != nil {
			return err
		}
	}
	return c.flush()
}

func (c csvWriter) wideRows(m *model.Model) func(*model.Row) {
	stamps, withEarlier := forSheets(m), m.Table.EarlierHeadings != nil
	return func(row *model.Row) {
		start := len(c.buf)
		c.buf = stamps.append(c.buf, row.Time)
		c.localise(start) // a fraction of a second
		for i := range row.Cells {
			c.number(row.Cells[i].Value)
			if withEarlier {
				c.number(row.Earlier[i].Earlier)
			}
		}
	}
}

func (c csvWriter) longRows(m *model.Model) func(*model.Row) {
	stamps, separator := forPrograms(m), string(c.separator)
	figures, series, keys := m.AllFigures(), -1, ""
	return func(row *model.Row) {
		if row.Series != series {
			metric := figures[figureIndex(m, row, 0)].Metric.Key
			series, keys = row.Series, separator+c.cell(metric)+separator+c.cell(m.Series[row.Series].Key)
		}
		c.buf = append(stamps.append(c.buf, row.Time), keys...)
		cell := &row.Cells[0]
		c.number(cell.Value)
		if m.Rolled == nil {
			c.buf = append(c.buf, c.separator, c.separator, c.separator, c.separator)
			for _, label := range row.Labels {
				c.text(separator)
				c.text(c.cell(label))
			}
			return
		}
		for _, n := range [...]int64{cell.Count, int64(cell.Reporting), int64(cell.Expected)} {
			c.buf = strconv.AppendInt(append(c.buf, c.separator), n, 10)
		}
		c.buf = strconv.AppendBool(append(c.buf, c.separator), row.Partial)
	}
}

// withFields extends long rows by their comparisons and targets, at no cost to those that have neither.
func (c csvWriter) withFields(appendRow func(*model.Row), fields pointFields) func(*model.Row) {
	if fields == (pointFields{}) {
		return appendRow
	}
	return func(row *model.Row) {
		appendRow(row)
		if fields.comparison {
			comparison := row.Earlier[0]
			c.number(comparison.Earlier)
			c.number(comparison.Change)
			c.number(comparison.ChangePercent)
			c.buf = strconv.AppendBool(append(c.buf, c.separator), comparison.Partial)
		}
		fields.bounds(row.Target(0), func(_ string, bound float64) { c.number(bound) })
	}
}

func (c csvWriter) withStyleFields(appendRow func(*model.Row), fields []styleField) func(*model.Row) {
	if fields == nil {
		return appendRow
	}
	return func(row *model.Row) {
		appendRow(row)
		for _, field := range fields {
			if field.number != nil {
				c.number(field.number(row.Column, row.Bucket))
				continue
			}
			c.buf = append(c.buf, c.separator)
			c.text(field.text(row.Column, row.Bucket))
		}
	}
}

func (csvView) Explain(w io.Writer, problem model.Problem) error {
	c := newCSVWriter(w, problem.Request.Locale)
	c.text(byteOrderMark)
	c.textRow("status", "error", "parameter", "trace")
	c.textRow(strconv.Itoa(problem.Status), problem.Detail, problem.Parameter, problem.TraceKey)
	return c.flush()
}

func (csvView) List(w io.Writer, catalog model.Catalog) error {
	c := newCSVWriter(w, "")
	c.text(byteOrderMark)
	columns := catalogColumns()
	c.textRow(columns...)
	for _, metric := range catalog.Metrics {
		d := listed(metric, catalog.Site)
		c.text(c.cell(metric.Key))
		for _, column := range columns[1:] {
			switch column {
			case settings.TargetMin:
				c.number(metric.Target.Min.Or(math.NaN()))
			case settings.TargetMax:
				c.number(metric.Target.Max.Or(math.NaN()))
			case targetMinMetric:
				c.text("," + c.cell(metric.Target.MinMetric))
			case targetMaxMetric:
				c.text("," + c.cell(metric.Target.MaxMetric))
			default:
				c.buf = append(c.buf, c.separator)
				c.text(c.cell(d.field(column)))
			}
		}
		c.text("\r\n")
	}
	return c.flush()
}
