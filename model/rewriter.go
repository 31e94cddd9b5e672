package model

import (
	"cmp"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Rewriter makes the URL of a related view. Each method returns a changed
// copy, so calls chain, in templates too: {{((.URL.Style "bars").Type "png")}}.
type Rewriter struct {
	request facets.Request
	model   *Model
}

// URL returns the model's own URL, without the parameters trace and share,
// which hold for one reply only. The command must have run.
func (m *Model) URL() Rewriter {
	r := Rewriter{request: m.Request, model: m}
	r.request.Trace, r.request.Share = false, ""
	return r.Grouping(m.Request.Grouping)
}

// Request is what the URL parses to.
func (r Rewriter) Request() facets.Request { return r.request }

// Offered reports whether the handler table has the URL's facets.
func (r Rewriter) Offered() bool { return r.model.Site.Offers(r.request.Facets) }

// String is the URL from the host's root.
func (r Rewriter) String() string { return r.model.Site.Path(r.request.URL()) }

// Absolute is the URL with the site's origin, if that is known.
func (r Rewriter) Absolute() string { return r.model.Site.URL(r.request.URL()) }

// Type changes the format and keeps the numbers.
func (r Rewriter) Type(t facets.Type) Rewriter {
	r.request.Type = t
	return r
}

// Subject changes what is computed.
func (r Rewriter) Subject(subject facets.Subject) Rewriter {
	r.request.Subject = subject
	return r
}

// Style changes how the numbers are shown. Where the new style has other
// defaults for every and sort, the old ones are spelled out.
func (r Rewriter) Style(style facets.Style) Rewriter {
	old := r.request
	r.request.Style = style
	if r.request.Order() != old.Order() {
		r.request.Sort = old.Order()
	}
	if style == facets.Scorecard || old.Style == facets.Scorecard { // whose periods are its own
		return r
	}
	if rolled := r.model.Rolled; rolled != nil && rules.AskedEvery(style, old.Every) != rules.AskedEvery(old.Style, old.Every) {
		r.request.Every = rolled.Every
	}
	return r
}

// Grouping changes what makes a series. A URL for groups names its classification.
func (r Rewriter) Grouping(grouping facets.Grouping) Rewriter {
	r.request.Grouping = grouping
	if grouping == facets.Groups {
		r.request.By = cmp.Or(r.request.By, r.model.By)
	}
	return r
}

// Set replaces a parameter, or removes it if no value is given.
func (r Rewriter) Set(name string, values ...string) (Rewriter, error) {
	err := r.request.Set(name, values...)
	return r, err
}

// Change is Set for Go code, which can name the request's fields.
func (r Rewriter) Change(change func(*facets.Request)) Rewriter {
	change(&r.request)
	return r
}

// Range sets from and to, as dates if they are midnights in the model's calendar.
func (r Rewriter) Range(to kpi.Range) Rewriter {
	calendar := r.model.Calendar()
	isMidnight := func(t kpi.Time) bool { return calendar.Instant(calendar.Wall(t).Floor(kpi.OneDay)) == t }
	r.request.From, r.request.To = facets.MomentAt(to.From, calendar.Zone), facets.MomentAt(to.To, calendar.Zone)
	if isMidnight(to.From) && isMidnight(to.To) && !to.Empty() {
		r.request.From, r.request.To = facets.MomentOn(calendar.Wall(to.From)), facets.MomentOn(calendar.Wall(to.To-1))
	}
	return r
}

// Pinned resolves all that would move with the clock or with new data: the
// range, the bucket size, the present, the zone, and the starts of weeks and years if any are set.
func (r Rewriter) Pinned() Rewriter {
	r = r.Range(r.model.Range)
	r.request.Now, r.request.Zone = facets.MomentAt(r.model.Now, r.model.Zone), facets.ZoneOf(r.model.Zone)
	r.request.WeekStart, r.request.YearStart = r.model.WeekStart, r.model.YearStart
	if rolled := r.model.Rolled; rolled != nil && r.request.Style != facets.Scorecard {
		r.request.Every = cmp.Or(r.request.Every, rolled.Every)
	}
	return r
}
