package views

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// grid is one page of a table.
type grid struct {
	Subtitle, Footer string
	Computed, Remark string // as in [model.Titles]
	Columns          []column
	Body             template.HTML // empty if the page has no row
	Legend           []sign
	Cut              *model.Choice // says that there are more series than columns
	Rows             string        // which they are
	Pages            []model.Choice

	empty  bool // the table has no value, on any page
	before int  // rows on earlier pages
}

type column struct {
	Label, URL string
	Unit       string // only if the columns differ in it
	Number     bool
}

const (
	rowsPerPage = 100
	mostColumns = 50
	mostCounted = 2_000_000 // cells that are read past the page, to say how many rows there are
)

func newGrid(m *model.Model) (*grid, error) {
	page := max(m.Request.Page, 1)
	excerpt, err := readPage(m, (page-1)*rowsPerPage)
	if err != nil {
		return nil, err
	}
	g := &grid{Subtitle: m.Titles.Subtitle, Footer: m.PeriodName(m.Range), before: min((page-1)*rowsPerPage, excerpt.total)}
	if !m.Metric.Dates {
		g.Footer += " · " + m.Zone.String()
	}
	g.Computed, g.Remark = m.Titles.Computed, m.Titles.Remark
	if m.Titles.Note != "" {
		g.Footer += " · " + m.Titles.Note
	}
	if m.Titles.Source != "" {
		g.Footer += " · " + m.Titles.Source
	}
	body := newGridBody(m, excerpt.rows)
	g.Columns, g.Body = body.columns(), body.write()
	g.Legend, g.empty = body.legend(), !excerpt.hasValue
	if !m.Table.Long && len(m.Series) > mostColumns {
		g.Cut = &model.Choice{
			Label: fmt.Sprintf("These are the first %d of %s series.", mostColumns, words.Count(len(m.Series))),
			URL:   m.Onward().Change(func(r *facets.Request) { r.Layout = facets.Long }).Link(),
		}
	}
	g.addPager(m, page, len(excerpt.rows), excerpt.total, excerpt.counted)
	if !m.Table.Long && len(m.Series) > 1 {
		g.Rows += " · " + words.Count(len(m.Series)) + " series"
	}
	return g, nil
}

// bucketRows is the number of rows in a table of buckets, which is known without reading.
func bucketRows(m *model.Model) int {
	if m.Table.Long {
		return m.Rolled.Buckets.Len() * len(m.Series)
	}
	return m.Rolled.Buckets.Len() * min(len(m.Series), 1)
}

// tableExcerpt is the rows of one page, and what reading them told of the rest.
type tableExcerpt struct {
	rows    []model.Row
	total   int
	counted bool // else there are more than total rows

	hasValue bool // in any row of the table
}

func readPage(m *model.Model, first int) (tableExcerpt, error) {
	var e tableExcerpt
	cells := 0
	for row, err := range m.Table.Rows {
		if err != nil {
			return tableExcerpt{}, err
		}
		e.hasValue = e.hasValue || hasValue(row.Cells)
		switch {
		case e.total < first:
		case len(e.rows) < rowsPerPage:
			shown := *row
			shown.Cells, shown.Partials = firstColumns(row.Cells), firstColumns(row.Partials)
			shown.Earlier, shown.Targets = firstColumns(row.Earlier), firstColumns(row.Targets)
			e.rows = append(e.rows, shown.Clone())
		case m.Rolled != nil && e.hasValue:
			e.total, e.counted = bucketRows(m), true
			return e, nil
		case m.Raw != nil && (cells > mostCounted || m.Raw.Estimate > mostCounted):
			return e, nil
		default:
			cells += len(row.Cells)
		}
		e.total++
	}
	e.counted = true
	return e, nil
}

func firstColumns[T any](cells []T) []T { return cells[:min(len(cells), mostColumns)] }

func hasValue(cells []kpi.Aggregate) bool {
	return slices.ContainsFunc(cells, func(cell kpi.Aggregate) bool { return !math.IsNaN(cell.Value) })
}

func tablePage(m *model.Model, page int) string {
	return m.URL().Change(func(r *facets.Request) {
		r.Page = page
		if page == 1 {
			r.Page = 0
		}
	}).String()
}

func (g *grid) addPager(m *model.Model, page, rows, total int, counted bool) {
	if counted && total == rows {
		g.Rows = words.Plural(total, "row", "rows")
		return
	}
	g.Rows = "Rows " + words.Count(g.before+1) + " to " + words.Count(g.before+rows)
	last := math.MaxInt32
	if counted {
		g.Rows, last = g.Rows+" of "+words.Count(total), (total+rowsPerPage-1)/rowsPerPage
	}
	add := func(label string, to int) {
		step := model.Choice{Label: label}
		if to >= 1 && to <= last && to != page {
			step.URL = tablePage(m, to)
		}
		g.Pages = append(g.Pages, step)
	}
	add("First", 1)
	add("Previous", page-1)
	add("Next", page+1)
	if counted {
		add("Last", last)
	}
}

// sign marks a cell by its shape, not by colour alone.
type sign struct {
	Class, Sign, Meaning string
}

// signs is the set of those that a page uses.
type signs struct {
	high, low                               []bool // for each figure
	partial, earlierPartial, short, missing bool
}

func (b *gridBody) legend() (legend []sign) {
	add := func(used bool, s sign) {
		if used {
			legend = append(legend, s)
		}
	}
	for i, figure := range b.figures {
		whose := ""
		if len(b.figures) > 1 {
			whose = figure.Metric.Name + " "
		}
		add(b.used.high[i], sign{"off", "▲", whose + "above the target of " + pageTargetWords(figure)})
		add(b.used.low[i], sign{"off", "▼", whose + "below the target of " + pageTargetWords(figure)})
	}
	add(b.used.partial, sign{"partial", "*", "partial: the period is not over, or the range cuts it"})
	add(b.used.earlierPartial, sign{"partial", "†", "the data does not cover all of the earlier period"})
	add(b.used.short, sign{"short", "3/4", cmp.Or(words.Things(b.EntityName), "those") + " that reported, of those expected"})
	add(b.used.missing, sign{"missing", "–", "no measurement"})
	return legend
}

func (b *gridBody) columns() []column {
	columns := []column{{Label: "Time"}}
	switch {
	case b.Rolled != nil:
		columns[0].Label = words.Capital(strings.Replace(b.Rolled.Every.Words(), "all", "period", 1))
	case b.Metric.Dates:
		columns[0].Label = "Date"
	}
	if b.named {
		columns = append(columns, column{Label: b.seriesHeading()})
	}
	if b.Table.Long {
		columns = append(columns, b.longValueColumns()...)
	} else {
		columns = append(columns, b.wideValueColumns()...)
	}
	for _, dimension := range b.Table.Dimensions {
		columns = append(columns, column{Label: words.Title(dimension)})
	}
	if !b.detailed {
		return columns
	}
	columns = append(columns, b.targetColumns()...)
	columns = append(columns, column{Label: "Count", Number: true})
	if b.coverage {
		columns = append(columns, column{Label: "Reporting", Number: true}, column{Label: "Expected", Number: true})
	}
	return append(columns, column{Label: "Partial"})
}

func (b *gridBody) longValueColumns() []column {
	columns := []column{{Label: b.valueHeading(), Number: true}}
	if b.units {
		columns = append(columns, column{Label: "Unit"})
	}
	return append(columns, b.comparisonColumns(0)...)
}

func (b *gridBody) wideValueColumns() (columns []column) {
	for i, heading := range firstColumns(b.Table.Headings) {
		figure := &b.figures[b.Series[i].Metric]
		c := column{Label: heading, Number: true}
		if b.units {
			c.Unit = b.formats[b.Series[i].Metric].value.Unit.Caption()
		}
		if len(b.Series) > 1 || b.Request.Grouping != facets.Entities {
			c.URL = b.Drill(i, b.Range, figure.Metric.Target.Max.Value)
		}
		columns = append(columns, c)
		columns = append(columns, b.comparisonColumns(i)...)
	}
	return columns
}

// valueHeading names the metric among the columns of an event's row.
func (b *gridBody) valueHeading() string {
	if b.Outline.Events && b.Rolled == nil && len(b.figures) == 1 {
		return b.Metric.Name
	}
	return "Value"
}

// seriesHeading says what the series of a long table are.
func (b *gridBody) seriesHeading() string {
	switch {
	case b.HasOneSeriesEach():
		return "Metric"
	case len(b.figures) > 1:
		return "Metric: " + b.breakdownHeading()
	}
	return b.breakdownHeading()
}

func (b *gridBody) breakdownHeading() string {
	heading := "Series"
	switch {
	case b.Request.Grouping == facets.Entities:
		heading = words.Title(cmp.Or(b.EntityName, "entity"))
	case b.Request.Grouping == facets.Groups && b.By != "":
		heading = words.Title(b.By)
	}
	if b.ThenBy != "" {
		return rules.PairOf(heading, words.Title(b.ThenBy))
	}
	return heading
}
