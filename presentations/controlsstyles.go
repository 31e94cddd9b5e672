package presentations

import (
	"cmp"
	"slices"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// This file has the controls of a scorecard and of a control chart.

func isScorecard(m *model.Model) bool { return m.Request.Style == facets.Scorecard }

// asOf gives "As of 25 Sep 2021" for a scorecard, and else nothing.
func asOf(m *model.Model) string {
	if !isScorecard(m) || m.Range.Empty() {
		return ""
	}
	return "As of " + words.Day(m.Range.To-1, m.Calendar())
}

// asOfControls move a scorecard's last day, as the start of its range has no effect. Their steps lead to the ends of weeks.
func asOfControls(m *model.Model) model.TimeControls {
	calendar, week := m.Calendar(), kpi.One(kpi.Week)
	open := m.Onward().Change(func(r *facets.Request) { r.From, r.To = facets.Moment{}, facets.Moment{} })
	endingAt := func(end kpi.Time) string {
		if end < kpi.MinTime+kpi.OneDay || end > kpi.MaxTime-kpi.OneDay {
			return ""
		}
		return open.Change(func(r *facets.Request) { r.To = facets.MomentOn(calendar.Wall(end - 1)) }).Link()
	}
	c := model.TimeControls{
		Period: cmp.Or(asOf(m), "As of"), Open: open.String(), Form: open.Form(), InputType: "date",
		To: calendar.Wall(m.Range.To - 1).UTC().Format(time.DateOnly), Earlier: endingAt(calendar.Bucket(m.Range.To-1, week).From),
	}
	if !m.Request.To.IsZero() {
		c.Whole = open.Link()
		c.Presets = working([]model.Choice{{Label: "Latest", URL: c.Whole}})
	}
	if next := calendar.Bucket(m.Range.To, week).To; !m.Newest.Empty() && m.Newest.From >= m.Range.To {
		c.Later = open.Link()
		if next <= m.Newest.From {
			c.Later = endingAt(next)
		}
	}
	if !m.Metric.Dates {
		c.Zones = new(zonePicker(m))
	}
	return c
}

// scorecardComparePicker offers the shifts that fit all of a scorecard's periods.
func scorecardComparePicker(m *model.Model) model.Picker {
	p, current := model.Picker{Name: "compare", Label: "Compare with"}, m.Rolled.Steps.Compare
	shifts := []facets.Shift{{By: kpi.One(kpi.Year)}, {By: kpi.Period{Count: 2, Unit: kpi.Year}}, {Previous: true}}
	if !slices.Contains(shifts, current) {
		shifts = append(shifts, current)
	}
	for _, shift := range shifts {
		compared := m.Onward().Change(func(r *facets.Request) { r.Compare = shift })
		p.Choices = append(p.Choices, choice(m, words.Capital(shiftWords(shift, m.Rolled.Every)), compared, shift == current))
	}
	return p
}

// baselinePicker offers the last few whole years of the range that have enough buckets for limits.
func baselinePicker(m *model.Model) model.Picker {
	const mostYears = 10
	p, request := model.Picker{Name: "baseline", Label: "Limits from"}, m.Request
	if request.Style != facets.Control || m.Rolled == nil {
		return p
	}
	from := func(baseline facets.Baseline) model.Rewriter {
		return m.Onward().Change(func(r *facets.Request) { r.Baseline, r.Every = baseline, m.Rolled.Every })
	}
	p.Choices = []model.Choice{choice(m, "The range", from(facets.Baseline{}), request.Baseline.IsZero())}
	calendar, year := kpi.Calendar{Zone: m.Calendar().Zone}, kpi.One(kpi.Year)
	fillsYear := m.Rolled.Every.Unit != kpi.All && m.Rolled.Every.Length()*derive.LeastBasis <= year.Length()+7*kpi.OneDay
	fewEnough := year.Length()/max(m.Rolled.Every.Length(), 1)*kpi.Time(len(m.Series)+1) <= kpi.Time(m.Limits.Points)
	listed := request.Baseline.IsZero()
	period := calendar.Bucket(calendar.Bucket(m.Rounded().To, year).From-1, year)
	for fillsYear && fewEnough && m.Rolled.Steps.TakesBaseline() && period.From >= m.Range.From && len(p.Choices) <= mostYears {
		var baseline facets.Baseline
		if baseline.UnmarshalText([]byte(words.Year(period.From, calendar))) != nil {
			break
		}
		current := baseline.String() == request.Baseline.String()
		p.Choices, listed = append(p.Choices, choice(m, baseline.String(), from(baseline), current)), listed || current
		period = calendar.Bucket(period.From-1, year)
	}
	if !listed {
		p.Choices = append(p.Choices, choice(m, request.Baseline.String(), from(request.Baseline), true))
	}
	return p
}
