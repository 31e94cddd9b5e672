package model

import (
	"strings"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// usualBuckets is the most buckets that a URL without every gets.
const usualBuckets = 100

// Onward returns the model's URL as the start of a link to other numbers. It
// leaves out what may not fit them: the page of a table, a logarithmic axis,
// and parameters that have no effect here but could be refused there.
func (m *Model) Onward() Rewriter {
	return m.URL().Change(func(r *facets.Request) {
		r.Page, r.Log = 0, false
		if m.Rolled == nil {
			r.Every = kpi.Period{}
		}
		if r.Grouping != facets.Groups && r.By != m.By {
			r.By = ""
		}
		if r.YMin.Valid && r.YMax.Valid && r.YMin.Value >= r.YMax.Value {
			r.YMin, r.YMax = kpi.Bound{}, kpi.Bound{}
		}
		if !fitsPixels(*r, m.Limits) {
			r.Width, r.Height, r.Scale = 0, 0, kpi.Bound{}
		}
	})
}

// Rescaled leaves out what was chosen for the present numbers' size and
// meaning: the ends of the axis and the title.
func (r Rewriter) Rescaled() Rewriter {
	r.request.YMin, r.request.YMax, r.request.Title = kpi.Bound{}, kpi.Bound{}, ""
	return r
}

// Link is [Rewriter.String] if the URL can be expected to work, and else empty.
// It assumes a range as long as the model's.
func (r Rewriter) Link() string { return r.LinkOver(r.model.Range.Length()) }

// LinkOver is [Rewriter.Link] for a URL whose range has about this length.
func (r Rewriter) LinkOver(length kpi.Time) string {
	if !r.Offered() || !r.complete() || !r.affordable(length) {
		return ""
	}
	if link := r.String(); len(link)-len(r.model.Site.Root) <= r.model.Limits.URLLength {
		return link
	}
	return ""
}

// complete reports whether the request has what its subject and type need.
func (r Rewriter) complete() bool {
	request, metric := r.request, r.model.Metric
	switch {
	case request.Subject == facets.Percentile && !request.Percent.Valid,
		request.Subject == facets.Compliance && metric.Target.IsZero(),
		request.Subject != facets.Values && metric.Dates && !request.Every.IsZero() && request.Every.Unit < kpi.Day:
		return false
	}
	return !r.drawn() || fitsPixels(request, r.model.Limits)
}

func (r Rewriter) drawn() bool {
	switch r.request.Type {
	case facets.PNG, facets.SVG, facets.PDF:
		return true
	}
	return r.request.Type == facets.HTML && r.request.Style != facets.Table
}

func fitsPixels(r facets.Request, limits Limits) bool {
	const longestSide = 1 << 15
	width, height, scale := r.Size()
	return float64(width)*float64(height)*scale*scale <= float64(limits.Pixels) && float64(max(width, height))*max(scale, 1) <= longestSide
}

// affordable guesses whether the reply stays within the limits. What costs no
// more than the model's own reply does.
func (r Rewriter) affordable(length kpi.Time) bool {
	const sheetRows, sheetColumns = 1 << 20, 1 << 14
	m := r.model
	wanted, own := r.cost(length), m.URL().cost(m.Range.Length())
	within := func(wanted, own float64, limit int64) bool { return wanted <= max(own, float64(limit)) }
	if r.request.Type == facets.XLSX {
		rows, columns := wanted.rows, wanted.series
		if r.request.Layout == facets.Long {
			rows, columns = rows*columns, 1
		}
		if rows >= sheetRows || columns >= sheetColumns {
			return false
		}
	}
	return within(wanted.points, own.points, int64(m.Limits.Points)) &&
		within(wanted.read, own.read, m.Limits.Measurements) &&
		within(wanted.held, own.held, int64(m.Limits.PercentileValues))
}

// cost is a guess at the counts that limits apply to.
type cost struct {
	series, rows       float64 // of a wide table
	points, read, held float64
}

func (r Rewriter) cost(length kpi.Time) cost {
	const mostDrawn = 50 // about, in a picture of the usual size
	m, request := r.model, r.request
	members := float64(max(m.Members(), 1))
	c := cost{series: float64(max(len(m.Series), 1))}
	switch {
	case request.Grouping == facets.All:
		c.series = 1
	case request.Grouping == facets.Entities && len(request.Entity) == 1 && !strings.Contains(request.Entity[0], "*"):
		c.series, members = 1, 1
	case request.Grouping == facets.Entities:
		c.series = members
	}
	perMember := float64(length) / float64(max(m.Metric.Cadence.Length(), 1))
	if request.Subject == facets.Median || request.Subject == facets.Percentile {
		c.held = perMember * members / c.series
	}
	c.read, c.rows = perMember*members, perMember
	if r.drawn() && c.series > mostDrawn {
		if request.Order() == facets.ByName {
			c.read *= mostDrawn / c.series
		}
		c.series = mostDrawn
	}
	if request.Subject != facets.Values {
		c.rows = r.buckets(length)
		c.points = c.rows * c.series
	}
	return c
}

// buckets is how many the URL has at most.
func (r Rewriter) buckets(length kpi.Time) float64 {
	every := r.request.Every
	switch {
	case every.Unit == kpi.All || every.IsZero() && r.request.Style == facets.Rank:
		return 1
	case every.IsZero():
		every = r.model.impliedEvery(length)
	}
	return float64(length/every.Length() + 2)
}

// impliedEvery is about the bucket size of a URL that names none.
func (m *Model) impliedEvery(length kpi.Time) kpi.Period {
	for unit := kpi.Minute; unit < kpi.Year; unit++ {
		if size := kpi.One(unit).Length(); size >= m.Metric.Cadence.Length() && length <= size*usualBuckets {
			return kpi.One(unit)
		}
	}
	year := kpi.One(kpi.Year).Length()
	return kpi.Period{Count: int(max(length/year/usualBuckets+1, m.Metric.Cadence.Length()/year)), Unit: kpi.Year}
}

// Members is the number of entities in all series together.
func (m *Model) Members() int {
	if m.members == 0 {
		for _, series := range m.Series {
			m.members += series.Members
		}
	}
	return m.members
}

// Additive reports whether the values of several series or buckets can be added up.
func (m *Model) Additive() bool {
	if m.Rolled == nil {
		return false
	}
	function := m.Rolled.Statistic.Function
	return function == kpi.Sum || function == kpi.Count || function == kpi.SumOfLast
}

// Form returns the URL as a form, without the parameters that its fields will give.
func (r Rewriter) Form() Form {
	action, _, _ := strings.Cut(r.String(), "?")
	form := Form{Action: action}
	for _, parameter := range facets.Parameters() {
		for _, value := range parameter.Values(&r.request) {
			form.Hidden = append(form.Hidden, Field{Name: parameter.Name, Value: value})
		}
	}
	return form
}
