package model

import (
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// cost is a guess at the counts that limits apply to. It keeps links to replies
// that would be refused off a page, without reading any data.
type cost struct {
	series, rows       float64 // of a wide table
	points, read, held float64
	pairs              float64
}

// affordable guesses whether the reply stays within the limits, over a range of
// this length. What costs no more than the model's own reply does.
func (r Rewriter) affordable(length kpi.Time) bool {
	m := r.model
	wanted, own := r.cost(length), m.URL().cost(m.Range.Length())
	if r.request.Type == facets.XLSX && !wanted.fitsSheet(r.request.Layout) {
		return false
	}
	return wanted.points <= max(own.points, float64(m.Limits.Points)) &&
		wanted.read <= max(own.read, float64(m.Limits.Measurements)) &&
		wanted.held <= max(own.held, float64(m.Limits.PercentileValues)) &&
		wanted.pairs <= max(own.pairs, float64(m.Limits.WithDefaults().Pairs))
}

func (c cost) fitsSheet(layout facets.Layout) bool {
	const sheetRows, sheetColumns = 1 << 20, 1 << 14
	if layout == facets.Long {
		return c.rows*c.series < sheetRows
	}
	return c.rows < sheetRows && c.series < sheetColumns
}

func (r Rewriter) cost(length kpi.Time) cost {
	const mostDrawn = 50 // about, in a picture of the usual size
	request := r.request
	c := r.seriesCost(length)
	if r.model.Outline.InTable {
		c = r.tableCost(length)
	}
	series := c.series
	if function, _ := rules.Function(request.Subject, r.model.Metric); function == kpi.Percentile {
		c.held = c.read / series
	}
	if request.ThenBy != "" {
		c.pairs = series
	}
	if r.drawn() && series > mostDrawn {
		c.series = mostDrawn
		if request.Order() == facets.ByName && !r.model.Outline.InTable { // else all are read, to sort them
			c.read *= mostDrawn / series
		}
	}
	if request.Subject != facets.Values {
		c.rows = r.mostBuckets(length)
		c.points = c.rows * c.series
	}
	return c
}

func (r Rewriter) seriesCost(length kpi.Time) cost {
	series, members := r.seriesAndMembers()
	perMember := float64(length) / float64(max(r.model.Metric.Cadence.Length(), 1))
	return cost{series: series, rows: perMember, read: perMember * members}
}

// rowsOver takes a table's rows to be spread evenly over time.
func (o Outline) rowsOver(length kpi.Time) float64 {
	return o.Rows * min(float64(length)/float64(max(o.Extent.Length(), 1)), 1)
}

// likelyRows is how many rows the URL's filters keep, if all groups are of one size.
// A product's category keeps no fewer than the product does.
func (r Rewriter) likelyRows(length kpi.Time) float64 {
	outline := r.model.Outline
	var narrowed []Breakdown
	var settled []string
	for _, filter := range r.Narrowings() {
		b, _ := outline.Breakdown(filter.Classification)
		narrowed = append(narrowed, b)
		settled = append(settled, b.Settles...)
	}
	rows := outline.rowsOver(length)
	for _, b := range narrowed {
		if !slices.Contains(settled, b.Classification) {
			rows /= float64(max(b.Groups, 1))
		}
	}
	return rows
}

func (r Rewriter) tableCost(length kpi.Time) cost {
	read, kept := r.model.Outline.rowsOver(length), r.likelyRows(length)
	series := max(min(r.mostSeries(), kept), 1)
	if r.request.Limit > 0 && r.request.ThenBy == "" {
		series = min(series, float64(r.request.Limit+1))
	}
	return cost{series: series, rows: kept / series, read: read}
}

// seriesAndMembers guesses how many the URL has, from those of the model.
func (r Rewriter) seriesAndMembers() (series, members float64) {
	request := r.request
	members = float64(max(r.model.Members(), 1))
	switch {
	case request.Grouping == facets.All:
		return 1, members
	case request.ThenBy != r.model.ThenBy && request.Grouping == facets.Groups:
		return min(r.mostSeries(), members), members
	case request.Grouping != facets.Entities:
		return float64(max(len(r.model.Series), 1)), members
	case len(request.Entity) == 1 && !strings.Contains(request.Entity[0], "*"):
		return 1, 1
	default:
		return members, members
	}
}

func (r Rewriter) mostBuckets(length kpi.Time) float64 {
	every := r.everyOver(length)
	if every.Unit == kpi.All {
		return 1
	}
	const cutEnds = 2
	return float64(length/every.Length() + cutEnds)
}

// everyOver is the URL's bucket size, over a range of this length.
func (r Rewriter) everyOver(length kpi.Time) kpi.Period {
	m, steps := r.model, StepsOf(r.request)
	if every := rules.AskedEvery(r.request.Style, r.request.Every); !every.IsZero() {
		return every
	}
	if steps.IsZero() {
		return m.defaultEveryOver(length)
	}
	ownIsDefault := m.Rolled != nil && rules.AskedEvery(m.Request.Style, m.Request.Every).IsZero()
	if ownIsDefault && length == m.Range.Length() && steps == m.Rolled.Steps {
		return m.Rolled.Every
	}
	coarsest := m.Metric
	for _, figure := range r.figures() {
		if figure.Metric.Cadence.Length() > coarsest.Cadence.Length() {
			coarsest.Cadence = figure.Metric.Cadence
		}
	}
	return steps.DefaultEvery(coarsest, kpi.Calendar{}, kpi.Range{To: length})
}

// defaultEveryOver is the bucket size of a URL that names none, over a range of
// this length. A page asks for each of its many links, so the answers are kept.
func (m *Model) defaultEveryOver(length kpi.Time) kpi.Period {
	every, known := m.defaultEvery[length]
	if known {
		return every
	}
	if m.defaultEvery == nil {
		m.defaultEvery = map[kpi.Time]kpi.Period{}
	}
	every = rules.DefaultEvery(m.Metric, kpi.Calendar{}, kpi.Range{To: length})
	m.defaultEvery[length] = every
	return every
}
