package query

import (
	"cmp"
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/formula"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// part is one roll-up of a stored metric within an analysis.
type part struct {
	analysis *Analysis
	question Question
	known    *Answer   // has the metric, the statistic and the clock, but no series
	whole    kpi.Range // from its first measurement to its end, in the analysis' times
	latest   kpi.Time
	events   bool
	// lone says that its one entity stands for the one entity of another metric, whatever their keys.
	lone bool

	readings []*reading
	// These are what its answers have told.
	overlap, regular bool
	newest           kpi.Range
	suspect          rules.SuspectTotal
}

func newPart(ctx context.Context, n *Analysis, data *dao.Dataset, q Question) (*part, error) {
	q.Order, q.Limit, q.Others, q.CutByLatest = facets.ByName, 0, false, false
	a := &Answer{data: data}
	if err := a.setStatistic(ctx, q); err != nil {
		return nil, err
	}
	if err := rules.Check(q.Subject, q.Percent, kpi.Period{}, a.Metric); err != nil {
		return nil, err
	}
	a.clock = clockOf(a.Metric, q)
	whole, err := a.findData(ctx)
	if err != nil {
		return nil, err
	}
	p := &part{analysis: n, question: q, known: a}
	p.whole, p.latest = kpi.Range{From: p.shared(whole.From), To: p.shared(whole.To)}, p.shared(a.latest)
	return p, nil
}

// partQuestion is the question that a part of a formula answers.
func partQuestion(q Question, data *dao.Dataset, written formula.Part) Question {
	q.Subject, q.Of, q.Target = written.Subject, written.Of, kpi.Target{}
	filters := written.Filters
	if written.Subject == facets.Distinct && q.Of == "" && len(filters) > 0 {
		if first := filters[0]; first == data.EntityName() || slices.Contains(data.Classifications(), first) {
			q.Of, filters = first, filters[1:]
		}
	}
	q.Selection.within = filters
	return q
}

// isDated reports whether the part has dates and the analysis instants.
func (p *part) isDated() bool { return p.known.Metric.Dates && !p.analysis.clock.Dates }

// shared turns one of the part's times into one of the analysis: a date starts at midnight in its zone.
func (p *part) shared(t kpi.Time) kpi.Time {
	switch {
	case p.isDated():
		return p.analysis.clock.Calendar.Instant(t)
	case p.analysis.clock.Dates && !p.known.Metric.Dates: // as a target may be
		return p.known.clock.Calendar.Wall(t)
	}
	return t
}

// own is the reverse of shared. A date is in a range if its start is.
func (p *part) own(r kpi.Range) kpi.Range {
	switch calendar := p.known.clock.Calendar; {
	case p.isDated():
		calendar = p.analysis.clock.Calendar
		r = kpi.Range{From: calendar.Wall(r.From), To: calendar.Wall(r.To)}
	case p.analysis.clock.Dates && !p.known.Metric.Dates:
		r = kpi.Range{From: calendar.Instant(r.From), To: calendar.Instant(r.To)}
	}
	return clampRange(r, p.known.Metric.Dates)
}

// covers reports whether the data starts early enough for a time.
func (p *part) covers(span kpi.Range) bool {
	quiet := kpi.Range{From: span.From, To: p.whole.From}
	return quiet.Empty() || p.events && span.To > p.whole.From && p.known.Metric.IsLull(quiet, span)
}

// standInFor makes the part lone, if it and another have one entity each and the series are entities.
func (p *part) standInFor(ctx context.Context, other *part) error {
	selection := &p.question.Selection
	if selection.Grouping != facets.Entities {
		return nil
	}
	for _, data := range []*dao.Dataset{p.known.data, other.known.data} {
		if !data.HasEntities() {
			continue
		}
		roster, err := data.Roster(ctx)
		if err != nil || len(roster.Series) != 1 {
			return err
		}
	}
	p.lone, selection.Entities, selection.Grouping = true, nil, facets.All
	if selection.ThenBy != "" {
		selection.Grouping, selection.By, selection.ThenBy = facets.Groups, selection.ThenBy, ""
	}
	return nil
}

// keyed returns series as the part knows them.
func (p *part) keyed(series []Series) []Series {
	if !p.lone {
		return series
	}
	own := make([]Series, len(series))
	for i, one := range series {
		own[i] = Series{Key: cmp.Or(one.Second, "all"), Other: one.Other}
	}
	return own
}

// ask rolls the part up between bounds, which are in its own times.
func (p *part) ask(ctx context.Context, q Question, bounds []kpi.Time, f frame) (*Answer, error) {
	n := p.analysis
	f.asked = n.Every
	if len(bounds) > 0 {
		f.buckets, f.within = kpi.BucketsBetween(bounds), kpi.Range{From: bounds[0], To: bounds[len(bounds)-1]}
		f.every = p.grain(bounds[1 : len(bounds)-1])
		whole, open := p.own(n.Range), openEnds(q, p.known.Metric)
		f.open = dao.OpenEnds{From: open.From && f.within.From == whole.From && n.open.From, To: open.To && f.within.To == whole.To}
	}
	q.frame = &f
	a, err := Ask(ctx, p.known.data, q, n.limits)
	if err != nil {
		return nil, err
	}
	p.overlap, p.regular = p.overlap || a.Overlap, a.Regular
	p.newest, p.suspect = p.newest.Hull(a.Newest()), cmp.Or(p.suspect, a.SuspectTotal)
	return a, nil
}

// grain is a period that has all the bounds, so that a source can add up by it.
func (p *part) grain(bounds []kpi.Time) kpi.Period {
	if len(bounds) == 0 {
		return kpi.One(kpi.All)
	}
	calendar := p.known.clock.Calendar
	for _, period := range []kpi.Period{p.analysis.Every, kpi.One(kpi.Day)} {
		isWithin := func(t kpi.Time) bool { return calendar.Bucket(t, period).From != t }
		if period.Unit != kpi.All && !slices.ContainsFunc(bounds, isWithin) {
			return period
		}
	}
	return kpi.Period{}
}

// measure must follow an answer.
func (p *part) measure() rules.Measure {
	return rules.RolledUp(p.known.Metric, rules.Rollup{
		Function: p.known.Statistic.Function, Every: p.analysis.Every,
		Pooled: p.analysis.question.Selection.Grouping != facets.Entities, Target: p.question.Target, Overlap: p.overlap,
	})
}
