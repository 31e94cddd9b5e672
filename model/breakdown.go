package model

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Keep adds a group, or with no classification an entity, to those that the URL keeps.
func (r Rewriter) Keep(classification, key string) Rewriter {
	text := GroupFilter(classification, key)
	r.request.Without = withoutValue(r.request.Without, text)
	if classification == "" {
		r.request.Entity = withValue(r.request.Entity, text)
	} else {
		r.request.Group = withValue(r.request.Group, text)
	}
	return r
}

// LeaveOut adds a group, or with no classification an entity, to those that the URL leaves out.
func (r Rewriter) LeaveOut(classification, key string) Rewriter {
	text := GroupFilter(classification, key)
	r.request.Without = withValue(r.request.Without, text)
	if classification == "" {
		r.request.Entity = withoutValue(r.request.Entity, text)
	} else {
		r.request.Group = withoutValue(r.request.Group, text)
	}
	return r
}

// Unfilter takes one filter off.
func (r Rewriter) Unfilter(filter Filter) Rewriter {
	switch {
	case filter.Without:
		r.request.Without = withoutValue(r.request.Without, filter.Text)
	case filter.Classification == "" && slices.Contains(r.request.Entity, filter.Text):
		r.request.Entity = withoutValue(r.request.Entity, filter.Text)
	default:
		r.request.Group = withoutValue(r.request.Group, filter.Text)
	}
	return r
}

// withValue keeps the order of a canonical URL. It copies, as rewriters share their lists.
func withValue(values []string, value string) []string {
	return slices.Compact(slices.Sorted(slices.Values(append(slices.Clip(values), value))))
}

func withoutValue(values []string, value string) []string {
	return slices.DeleteFunc(slices.Clone(values), func(v string) bool { return v == value })
}

// Narrowings lists the filters that keep exactly one group of their classification, or
// one entity, in the order of the breakdowns.
func (r Rewriter) Narrowings() []Filter {
	var kept, narrowings []Filter
	for _, text := range r.request.Group {
		kept = append(kept, r.model.keptGroup(text))
	}
	for _, text := range r.request.Entity {
		kept = append(kept, r.model.keptEntity(text))
	}
	for _, b := range r.model.Outline.Breakdowns {
		isOwn := func(f Filter) bool { return f.Classification == b.Classification }
		i := slices.IndexFunc(kept, isOwn)
		if i >= 0 && kept[i].Key != "" && !slices.ContainsFunc(kept[i+1:], isOwn) {
			narrowings = append(narrowings, kept[i])
		}
	}
	return narrowings
}

// NextBreakdown is the most telling one that the URL's filters leave open. One that
// divides the groups of after comes first, as products do those of categories.
func (r Rewriter) NextBreakdown(after string) (Breakdown, bool) {
	const mostPerGroup = 20
	open := r.openBreakdowns()
	if len(open) == 0 {
		return Breakdown{}, false
	}
	coarser, _ := r.model.Outline.Breakdown(after)
	for _, b := range open {
		if slices.Contains(b.Settles, after) && !b.Identifier && b.Groups <= mostPerGroup*coarser.Groups {
			return b, true
		}
	}
	return open[0], true
}

// openBreakdowns passes over those that would give one series, or only ones and zeros.
func (r Rewriter) openBreakdowns() []Breakdown {
	var settled []string
	if r.request.Subject == facets.Distinct {
		settled = append(settled, r.request.Of)
	}
	for _, filter := range r.Narrowings() {
		b, _ := r.model.Outline.Breakdown(filter.Classification)
		settled = append(append(settled, b.Classification), b.Settles...)
	}
	return slices.DeleteFunc(slices.Clone(r.model.Outline.Breakdowns), func(b Breakdown) bool {
		return b.Groups < 2 || slices.Contains(settled, b.Classification)
	})
}

// By makes a series of each group of a classification, or with none of each entity.
func (r Rewriter) By(classification string) Rewriter {
	r.request.Grouping, r.request.By = facets.Groups, classification
	if classification == "" {
		r.request.Grouping = facets.Entities
	}
	if r.request.ThenBy == classification {
		r.request.ThenBy = ""
	}
	return r.Readable()
}

// Pooled makes one series of all.
func (r Rewriter) Pooled() Rewriter {
	r.request.Grouping, r.request.By, r.request.ThenBy = facets.All, "", ""
	return r.Readable()
}

// The limits that [Rewriter.Readable] sets. No picker offers them, so it knows them for its own.
const (
	topOverTime = 8
	topRanked   = 15
)

// Readable cuts a table's series to the largest few, where they are too many for the
// style. It undoes that where they no longer are, and leaves any other limit alone.
func (r Rewriter) Readable() Rewriter {
	const mostColumns, mostPooled, mostRanked = 50, 100, 1000
	request := &r.request
	if !r.model.Outline.InTable || request.Subject == facets.Values {
		return r
	}
	if request.Order() == facets.ByValueDescending && (request.Limit == topOverTime || request.Limit == topRanked) {
		request.Limit, request.Others, request.Sort = 0, false, ""
	}
	if request.Limit > 0 {
		return r
	}
	series := r.likelySeries()
	switch style := request.Style; {
	case series <= FewGroups:
		return r
	case style == facets.Table && request.Every.Unit == kpi.All: // which is paged
		request.Layout = facets.Long
	case style == facets.Table && series <= mostColumns:
		return r
	case slices.Contains([]facets.Style{facets.Rank, facets.Heatmap, facets.Spark, facets.Number, facets.Panels, facets.Scorecard}, style):
		if series > mostRanked {
			request.Limit = topRanked
		}
	default:
		request.Limit, request.Others = topOverTime, series <= mostPooled
	}
	if request.Sort == "" && request.Style != facets.Rank {
		request.Sort = facets.ByValueDescending
	}
	return r
}

// likelySeries is the model's own number if the URL has the same series.
func (r Rewriter) likelySeries() float64 {
	if m := r.model; m.Rolled != nil && r.hasOwnSeries() {
		_, all := m.SeriesCount()
		return float64(all) / float64(len(m.AllFigures()))
	}
	return r.mostSeries()
}

// hasOwnSeries reports whether the URL splits and filters as the model's does.
func (r Rewriter) hasOwnSeries() bool {
	wanted, own := r.request, r.model.URL().request
	sameSplit := wanted.Grouping == own.Grouping && wanted.By == own.By && wanted.ThenBy == own.ThenBy
	return sameSplit && slices.Equal(wanted.Group, own.Group) && slices.Equal(wanted.Entity, own.Entity) && slices.Equal(wanted.Without, own.Without)
}

// mostSeries goes by the outline, as if each group had rows and each pair occurred.
func (r Rewriter) mostSeries() float64 {
	request := r.request
	if request.Grouping == facets.All {
		return 1
	}
	first := ""
	if request.Grouping == facets.Groups {
		first = request.By
	}
	series := r.mostGroups(first)
	if request.ThenBy != "" && request.Subject != facets.Values {
		series *= r.mostGroups(request.ThenBy)
	}
	return series
}

func (r Rewriter) mostGroups(classification string) float64 {
	if slices.ContainsFunc(r.Narrowings(), func(f Filter) bool { return f.Classification == classification }) {
		return 1
	}
	b, _ := r.model.Outline.Breakdown(classification)
	return float64(max(b.Groups, 1))
}

// Rows is the table of the rows that the URL's numbers are made of.
func (r Rewriter) Rows() Rewriter {
	r = r.Rescaled().unsplit()
	r.request.Subject, r.request.Style, r.request.Grouping = facets.Values, facets.Table, facets.Entities
	r.request.By, r.request.Of, r.request.Percent = "", "", kpi.Bound{}
	r.request.Layout = facets.Long
	return r
}

// Summary is the ranking by the next breakdown, or else one pooled series.
func (r Rewriter) Summary(after string) Rewriter {
	r = r.Rescaled().unsplit()
	r.request.Style = facets.Rank
	if r.request.Subject == facets.Values {
		r.request.Subject = r.model.OpeningSubject()
	}
	if next, found := r.NextBreakdown(after); found {
		return r.By(next.Classification)
	}
	return r.Pooled()
}

// OpeningSubject is the roll-up that a reader would first want of the metric.
func (m *Model) OpeningSubject() facets.Subject {
	if m.Outline.Subject == "" {
		return facets.Rollup
	}
	return m.Outline.Subject
}

// StyleOverTime is bars for a subject that adds up, and else lines.
func StyleOverTime(subject facets.Subject, metric kpi.Metric) facets.Style {
	function, _ := rules.Function(subject, metric)
	if rules.RolledUp(metric, rules.Rollup{Function: function}).AddsOverTime {
		return facets.Bars
	}
	return facets.Line
}

// unsplit leaves out what was chosen for the present series and buckets.
func (r Rewriter) unsplit() Rewriter {
	r.request.Every, r.request.Layout, r.request.ThenBy = kpi.Period{}, "", ""
	r.request.Limit, r.request.Others, r.request.Sort = 0, false, ""
	if r.request.Width == 0 {
		r.request.Height = 0
	}
	return r
}
