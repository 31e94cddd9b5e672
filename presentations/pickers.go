package presentations

import (
	"cmp"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// pickers lists them in the order of the page. Rows are as they are, and have none.
func pickers(m *model.Model) []model.Picker {
	if showsRows(m) {
		return nil
	}
	return []model.Picker{
		subjectPicker(m), ofPicker(m), everyPicker(m), baselinePicker(m), weekStartPicker(m), yearStartPicker(m),
		groupingPicker(m), thenByPicker(m), orderPicker(m), limitPicker(m), axisPicker(m), layoutPicker(m),
	}
}

func subjectPicker(m *model.Model) model.Picker {
	p := model.Picker{Name: "subject", Label: "Show"}
	for _, subject := range m.Site.Vocabulary.Subjects {
		current := subject == m.Request.Subject
		if !current && !suits(m, subject) {
			continue
		}
		r := m.Onward().Rescaled().Subject(subject).Change(func(r *facets.Request) { r.Percent, r.Of = kpi.Bound{}, "" })
		if r.Request().Style == facets.Area && model.StyleOverTime(subject, m.Metric) != facets.Bars {
			r = r.Style(facets.Line)
		}
		switch subject {
		case facets.Percentile:
			p.Choices = append(p.Choices, percentileChoices(m, r)...)
			continue
		case facets.Values:
			r = asMeasured(m)
		case facets.Distinct:
			r = counting(m, r, mostCountable(m))
		}
		p.Choices = append(p.Choices, choice(m, subjectLabel(m, subject), r, current))
	}
	if m.Request.Subject == facets.Rollup {
		p.Current = ruleLabel(m)
	}
	return p
}

// suits reports whether a subject says anything of the metric that another does not.
func suits(m *model.Model, subject facets.Subject) bool {
	switch {
	case subject == facets.Distinct:
		return !m.OneEntity || len(m.Classifications) > 0
	case subject == facets.Values:
		return !m.Outline.Events // their rows have a tab
	case subject == facets.Rollup:
		return m.OpeningSubject() == facets.Rollup || len(m.Request.More) > 0
	case subject == facets.Increase:
		return !m.Outline.Events // which are amounts, and no readings of a counter
	case m.Metric.CountsRows && len(m.Request.More) == 0: // each of whose values is 1
		return subject == m.OpeningSubject()
	}
	return true
}

func ruleLabel(m *model.Model) string {
	metric := m.Metric
	switch {
	case len(m.Request.More) > 0:
		return "Each by its rule"
	case metric.CountsRows:
		return "Number of rows"
	}
	labels := map[kpi.Rule]string{
		kpi.RuleSum: "Total", kpi.RuleMin: "Minimum", kpi.RuleMax: "Maximum", kpi.RuleLast: "Last value", kpi.RuleIncrease: "Increase",
	}
	return cmp.Or(labels[metric.Rollup], "Average")
}

func subjectLabel(m *model.Model, subject facets.Subject) string {
	labels := map[facets.Subject]string{
		facets.Values: "Measured values", facets.Rollup: "Automatic (" + strings.ToLower(ruleLabel(m)) + ")", facets.Sum: "Total",
		facets.Min: "Minimum", facets.Max: "Maximum", facets.Count: "Number of measurements", facets.Compliance: "Share on target",
		facets.Distinct: "Distinct count",
	}
	if m.Outline.Events {
		labels[facets.Count] = "Number of rows"
	}
	return cmp.Or(labels[subject], words.Capital(string(subject)))
}

func percentileChoices(m *model.Model, r model.Rewriter) []model.Choice {
	percents, current := []float64{5, 95, 99}, m.Request.Subject == facets.Percentile
	if current {
		percents = slices.Compact(slices.Sorted(slices.Values(append(percents, m.Request.Percent.Value))))
	}
	choices := make([]model.Choice, len(percents))
	for i, percent := range percents {
		at := r.Change(func(r *facets.Request) { r.Percent = kpi.BoundAt(percent) })
		choices[i] = choice(m, words.Ordinal(percent)+" percentile", at, current && percent == m.Request.Percent.Value)
	}
	return choices
}

// asMeasured gives up the grouping and the style if measurements cannot have them.
func asMeasured(m *model.Model) model.Rewriter {
	r := m.Onward().Rescaled().Subject(facets.Values).Grouping(facets.Entities).Change(func(r *facets.Request) {
		r.Every, r.Percent = kpi.Period{}, kpi.Bound{}
		r.By, r.ThenBy, r.Of, r.Others = "", "", "", false
	})
	if !r.Offered() {
		r = r.Change(func(r *facets.Request) { r.Style = facets.Line })
	}
	return r
}

func everyPicker(m *model.Model) model.Picker {
	const mostBuckets = 1500
	p, chosen := model.Picker{Name: "every", Label: "Per"}, m.Request.Every
	if isScorecard(m) || m.Request.Style == facets.Rank && chosen.IsZero() {
		return p
	}
	base := m.Onward().Rescaled()
	if m.Rolled == nil {
		base, chosen = base.Subject(m.OpeningSubject()), kpi.Period{}
		p.Choices = append(p.Choices, choice(m, "Measurement", base, true))
	} else {
		p.Current = everyLabel(m.Rolled.Every)
		p.Choices = append(p.Choices, choice(m, "Automatic", rebucketed(m, base, kpi.Period{}), chosen.IsZero()))
	}
	var periods []kpi.Period
	for _, period := range []kpi.Period{
		kpi.One(kpi.Minute), {Count: 15, Unit: kpi.Minute}, kpi.One(kpi.Hour), {Count: 6, Unit: kpi.Hour}, kpi.One(kpi.Day), kpi.One(kpi.Week),
		kpi.One(kpi.Month), kpi.One(kpi.Quarter), kpi.One(kpi.Year), {Count: 10, Unit: kpi.Year},
	} {
		size, length := period.Length(), m.Rounded().Length()
		if size >= m.Metric.Cadence.Length() && size <= length && length/size <= mostBuckets {
			periods = append(periods, period)
		}
	}
	periods = append(periods, kpi.One(kpi.All))
	if !chosen.IsZero() && !slices.Contains(periods, chosen) {
		periods = append(periods, chosen)
		slices.SortFunc(periods, func(a, b kpi.Period) int { return cmp.Compare(a.Length(), b.Length()) })
	}
	for _, period := range periods {
		p.Choices = append(p.Choices, choice(m, everyLabel(period), rebucketed(m, base, period), period == chosen))
	}
	return p
}

func everyLabel(period kpi.Period) string {
	if period.Unit == kpi.All {
		return "Whole range"
	}
	return words.Capital(period.Words())
}

func orderPicker(m *model.Model) model.Picker {
	p := model.Picker{Name: "sort", Label: "Order"}
	if (len(m.Series) < 2 || m.HasOneSeriesEach()) && m.Request.Limit == 0 {
		return p
	}
	labels := map[facets.Sort]string{facets.ByName: "Name", facets.ByValueDescending: "Highest first", facets.ByValue: "Lowest first"}
	for _, order := range []facets.Sort{facets.ByName, facets.ByValueDescending, facets.ByValue} {
		sorted := m.Onward().Change(func(r *facets.Request) {
			r.Sort = ""
			if r.Order() != order {
				r.Sort = order
			}
		})
		p.Choices = append(p.Choices, choice(m, labels[order], sorted, order == m.Request.Order()))
	}
	return p
}

// axisPicker offers a logarithmic axis where it helps: all values are above
// zero, and they differ tenfold.
func axisPicker(m *model.Model) model.Picker {
	p, request := model.Picker{Name: "log", Label: "Axis"}, m.Request
	hasAxis := request.Style == facets.Line || request.Style == facets.Points || request.Style == facets.Panels
	if m.Chart == nil || isScorecard(m) || request.Style == facets.Number || !request.Log && (!hasAxis || !spansMagnitudes(m.Chart.Marks())) {
		return p
	}
	logarithmic := m.Onward().Change(func(r *facets.Request) { r.Log, r.YMin, r.YMax = true, kpi.Bound{}, kpi.Bound{} })
	if !request.YMin.Valid && !request.YMax.Valid || request.Log { // else there may be values that have no mark
		p.Choices = []model.Choice{choice(m, "Linear", m.Onward(), !request.Log), choice(m, "Logarithmic", logarithmic, request.Log)}
	}
	return p
}

func spansMagnitudes(marks []model.Mark) bool {
	if len(marks) == 0 {
		return false
	}
	low, high := marks[0].Value, marks[0].Value
	for _, mark := range marks {
		low, high = min(low, mark.Value), max(high, mark.Value)
	}
	return low > 0 && high >= 10*low
}

func layoutPicker(m *model.Model) model.Picker {
	p := model.Picker{Name: "layout", Label: "Rows"}
	if m.Table == nil || len(m.Series) < 2 {
		return p
	}
	laidOut := func(layout facets.Layout) model.Rewriter {
		return m.Onward().Change(func(r *facets.Request) { r.Layout = layout })
	}
	wide := facets.Layout("")
	if m.Rolled == nil && len(m.Dimensions) > 0 { // which are long by default
		wide = facets.Wide
	}
	p.Choices = []model.Choice{choice(m, "One per time", laidOut(wide), !m.Table.Long), choice(m, "One per value, with counts", laidOut(facets.Long), m.Table.Long)}
	return p
}
