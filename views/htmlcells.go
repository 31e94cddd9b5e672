package views

import (
	"html"
	"html/template"
	"math"
	"slices"
	"strconv"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// gridBody writes a table's rows by hand, as a template is too slow for thousands of cells.
type gridBody struct {
	*model.Model
	rows     []model.Row
	figures  []model.Figure
	fields   pointFields
	formats  []figureFormats // for each figure
	units    bool            // a unit is said neither by the subtitle, as the metrics differ in it, nor by its numbers
	detailed bool            // count, reporting, expected and partial have columns of their own
	coverage bool            // it says who reported, which tells nothing of events such as orders
	named    bool            // a column names each row's series; the rows of a table without entities need none
	used     signs
	out      []byte
	unlinked bool
}

func newGridBody(m *model.Model, rows []model.Row) *gridBody {
	b := &gridBody{Model: m, rows: rows, detailed: m.Rolled != nil && (m.Table.Long || len(m.Series) == 1)}
	b.coverage = len(m.Dimensions) == 0 && !m.OneEntity
	b.named = m.Table.Long && (m.Rolled != nil || !m.OneEntity || len(m.Dimensions) == 0)
	b.figures, b.fields = m.AllFigures(), fieldsOf(m, m.Figures...)
	b.formats = b.figureFormats()
	b.units = m.Measure().Unit == "" && slices.ContainsFunc(b.formats, func(f figureFormats) bool { return f.value.Unit.Caption() != "" })
	b.used.high, b.used.low = make([]bool, len(b.figures)), make([]bool, len(b.figures))
	return b
}

func (b *gridBody) markup(parts ...string) {
	for _, part := range parts {
		b.out = append(b.out, part...)
	}
}

func (b *gridBody) link(text, url string) {
	if url == "" || b.unlinked {
		b.markup(html.EscapeString(text))
	} else {
		b.markup(`<a href="`, html.EscapeString(url), `">`, html.EscapeString(text), "</a>")
	}
}

func (b *gridBody) write() template.HTML {
	for _, row := range b.rows {
		b.markup("<tr>")
		b.writeTime(row)
		if b.named {
			b.markup("<td>")
			b.link(b.Table.Headings[row.Series], b.closer(row))
			b.markup("</td>")
		}
		for cell := range row.Cells {
			b.writeSeries(&row, cell)
		}
		for _, label := range row.Labels {
			b.markup("<td>", html.EscapeString(label), "</td>")
		}
		if b.detailed {
			b.writeDetails(row.Cells[0], row.Partial)
		}
		b.markup("</tr>\n")
	}
	return template.HTML(b.out)
}

// writeSeries writes a value, and what it is held against.
func (b *gridBody) writeSeries(row *model.Row, cell int) {
	figure := figureIndex(b.Model, row, cell)
	b.writeCell(row, cell, figure)
	if b.units && b.Table.Long {
		b.markup("<td>", html.EscapeString(b.formats[figure].value.Unit.Caption()), "</td>")
	}
	if b.showsEarlier() {
		b.writeComparison(row.Earlier[cell], &b.formats[figure].earlier)
	}
	if b.detailed {
		b.fields.bounds(row.Target(cell), func(_ string, bound float64) { b.writeAside(bound, &b.formats[figure].value, false) })
	}
}

// closer is the link down from a row that has one cell.
func (b *gridBody) closer(row model.Row) string {
	if b.Rolled == nil || row.Cells[0].Count == 0 {
		return ""
	}
	return b.Drill(row.Series, kpi.Range{From: row.Time, To: row.End}, row.Cells[0].Value)
}

func (b *gridBody) writeTime(row model.Row) {
	stamp, label, url := row.Time.In(b.Calendar().Zone).Format(time.RFC3339Nano), "", ""
	if b.Metric.Dates {
		stamp = row.Time.UTC().Format(time.DateOnly)
	}
	switch period := (kpi.Range{From: row.Time, To: row.End}); {
	case b.Rolled == nil:
		label = words.Moment(row.Time, b.Metric.Dates, b.Calendar())
	case b.Rolled.Every.Unit == kpi.All:
		label = b.PeriodName(period)
		if b.Request.From.Relative() {
			stamp = b.Rounded().From.In(b.Calendar().Zone).Format(time.RFC3339)
		}
	default:
		label = b.PeriodName(period)
		if !b.Table.Long && len(b.Series) == 1 {
			url = b.closer(row)
		} else if !b.Table.Long && period.Length() >= 2*b.Metric.Cadence.Length() {
			url = b.Onward().Within(period).Change(func(r *facets.Request) { r.Every = kpi.Period{} }).Link()
		}
	}
	b.markup(`<th scope="row"><time datetime="`, stamp, `">`)
	b.link(label, url)
	b.markup("</time></th>")
}

// writeCell rounds the value for the eye, and keeps all its digits in a data element.
func (b *gridBody) writeCell(row *model.Row, index, figure int) {
	cell, partial, format := row.Cells[index], row.IsPartial(index), &b.formats[figure].value
	class, marks := "number", ""
	switch stands := judge(&b.figures[figure], row, index); {
	case math.IsNaN(cell.Value):
		class, b.used.missing = class+" missing", true
	case stands == aboveTarget:
		class, marks, b.used.high[figure] = class+" off", `<b role="img" aria-label="above target">▲</b>`, true
	case stands == belowTarget:
		class, marks, b.used.low[figure] = class+" off", `<b role="img" aria-label="below target">▼</b>`, true
	}
	if partial {
		class += " partial"
	}
	b.markup(`<td class="`, class)
	if b.Rolled != nil && !b.detailed {
		b.markup(`" title="`, words.Plural(cell.Count, "measurement", "measurements"))
		if b.coverage {
			b.markup(", ", strconv.Itoa(int(cell.Reporting)), " of ", strconv.Itoa(int(cell.Expected)), " reporting")
		}
		if partial {
			b.markup(", partial")
		}
		if target := row.Target(index); !target.IsZero() {
			b.markup(", target ", format.target(target))
		}
	}
	b.markup(`">`)
	if math.IsNaN(cell.Value) {
		b.markup("–</td>")
		return
	}
	if b.coverage && !b.detailed && !b.figures[figure].Metric.EmptyIsZero && cell.Reporting < cell.Expected && cell.Expected > 1 {
		b.markup(`<small class="short">`, strconv.Itoa(int(cell.Reporting)), "/", strconv.Itoa(int(cell.Expected)), "</small> ")
		b.used.short = true
	}
	b.markup(marks, `<data value="`)
	b.out = kpi.AppendNumber(b.out, cell.Value)
	b.markup(`">`, format.number(cell.Value), "</data>")
	if partial {
		b.markup(`<i role="img" aria-label="partial">*</i>`)
		b.used.partial = true
	}
	b.markup("</td>")
}

func (b *gridBody) writeDetails(cell kpi.Aggregate, partial bool) {
	counts := []int64{cell.Count}
	if b.coverage {
		counts = append(counts, int64(cell.Reporting), int64(cell.Expected))
	}
	for _, count := range counts {
		b.markup(`<td class="number detail">`, words.Count(count), "</td>")
	}
	if partial {
		b.markup(`<td class="detail">yes</td>`)
	} else {
		b.markup(`<td class="detail">no</td>`)
	}
}
