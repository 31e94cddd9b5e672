package presentations

import (
	"cmp"
	"slices"
	"strconv"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// inBuckets is the start of a link that adds a step, and its bucket size. Measurements are rolled up for it.
func inBuckets(m *model.Model) (model.Rewriter, kpi.Period) {
	if m.Rolled != nil {
		return m.Onward(), m.Rolled.Every
	}
	return m.Onward().Subject(m.OpeningSubject()), rules.DefaultEvery(m.Metric, m.Calendar(), m.Range)
}

// comparePicker offers the shifts that fit the buckets.
func comparePicker(m *model.Model) model.Picker {
	p, request := model.Picker{Name: "compare", Label: "Compare with"}, m.Request
	current := model.StepsOf(request).Compare
	base, every := inBuckets(m)
	alone := base.Change(func(r *facets.Request) { r.Compare = facets.Shift{} })
	if request.As.IsChange() {
		alone = alone.Rescaled().Change(func(r *facets.Request) { r.As = "" })
	}
	if request.Style != facets.Number { // which always compares
		p.Choices = append(p.Choices, choice(m, "Nothing", alone, current.IsZero()))
	}

	shifts := []facets.Shift{{Previous: true}}
	for _, by := range usualShifts(every) {
		shift := facets.Shift{By: by}
		if by != every && (rules.Steps{Compare: shift}).Check(facets.Rollup, every, m.Metric.Dates) == nil {
			shifts = append(shifts, shift)
		}
	}
	if !current.IsZero() && !slices.Contains(shifts, current) {
		shifts = append(shifts, current)
	}
	for _, shift := range shifts {
		compared := base.Change(func(r *facets.Request) { r.Compare = shift })
		p.Choices = append(p.Choices, choice(m, words.Capital(shiftWords(shift, every)), compared, shift == current))
	}
	return p
}

func usualShifts(every kpi.Period) []kpi.Period {
	day, week, month, year := kpi.One(kpi.Day), kpi.One(kpi.Week), kpi.One(kpi.Month), kpi.One(kpi.Year)
	switch {
	case every.Unit < kpi.Day:
		return []kpi.Period{day, week, year}
	case every.Unit == kpi.Day: // 52 weeks keep the day of the week
		return []kpi.Period{week, month, {Count: 52, Unit: kpi.Week}, year}
	case every.Unit == kpi.Week:
		return []kpi.Period{{Count: 4, Unit: kpi.Week}, year}
	case every.Unit == kpi.All:
		return []kpi.Period{week, month, year}
	}
	return []kpi.Period{kpi.One(kpi.Quarter), year, {Count: 2, Unit: kpi.Year}}
}

// showing is a choice of "Show as": all the steps but the comparison.
type showing struct {
	label string
	steps rules.Steps
}

func showings(m *model.Model, base model.Rewriter, every kpi.Period) []showing {
	all := []showing{{label: "Values"}}
	if base.HasShares() && len(m.Series) > 1 {
		all = append(all, showing{"Share of the total", rules.Steps{As: facets.Share}})
	}
	if every.Unit != kpi.All {
		running := "Running value"
		isSum := m.Rolled != nil && m.Rolled.Statistic.Function == kpi.Sum // as a formula may be
		if isSum || model.StyleOverTime(base.Request().Subject, m.Metric) == facets.Bars {
			running = "Running total"
		}
		all = append(all, showing{running, rules.Steps{As: facets.Running}})
		toDate := rules.Steps{As: facets.Running, Reset: kpi.One(kpi.Year)}
		if every.Unit < kpi.Year && toDate.Check(facets.Rollup, every, false) == nil {
			all = append(all, showing{"Year to date", toDate})
		}
		windows := usualWindows(every)
		for _, count := range windows {
			all = append(all, showing{"Rolling " + bucketsLabel(count, every), rules.Steps{Window: count}})
		}
		all = append(all,
			showing{"Smoothed over " + bucketsLabel(windows[0], every), rules.Steps{Smooth: windows[0]}},
			showing{"Index, from 100", rules.Steps{As: facets.Index}})
	}
	return append(all, showing{"Change", rules.Steps{As: facets.Change}}, showing{"Percent change", rules.Steps{As: facets.PercentChange}})
}

// usualWindows are in buckets, the shortest first.
func usualWindows(every kpi.Period) []int {
	usual := map[kpi.Unit][]int{kpi.Minute: {15, 60}, kpi.Hour: {24}, kpi.Day: {7, 30}, kpi.Week: {4, 52}, kpi.Month: {3, 12}, kpi.Quarter: {4}}
	if counts := usual[every.Unit]; counts != nil && every.Count == 1 {
		return counts
	}
	return []int{4}
}

func bucketsLabel(count int, every kpi.Period) string {
	if every.Unit == kpi.All {
		return strconv.Itoa(count)
	}
	return kpi.Period{Count: count * every.Count, Unit: every.Unit}.Words()
}

// asPicker offers one step at a time. A URL may have several, and is then a choice of its own.
func asPicker(m *model.Model) model.Picker {
	p, request := model.Picker{Name: "as", Label: "Show as"}, m.Request
	current := rules.Steps{As: request.As, Reset: request.Reset, Window: request.Window, Smooth: request.Smooth}
	base, every := inBuckets(m)
	all := showings(m, base, every)
	if !slices.ContainsFunc(all, func(s showing) bool { return s.steps == current }) {
		all = append(all, showing{stepsLabel(current, every), current})
	}
	for _, s := range all {
		shown := base.Rescaled().Change(func(r *facets.Request) {
			r.As, r.Reset, r.Window, r.Smooth = s.steps.As, s.steps.Reset, s.steps.Window, s.steps.Smooth
			if r.Window > 0 || r.Smooth > 0 { // which count buckets
				r.Every = every
			}
			if r.Style == facets.Area && (r.As == facets.Index || r.As.IsChange()) {
				r.Style = facets.Line
			}
		})
		p.Choices = append(p.Choices, choice(m, s.label, shown, s.steps == current))
	}
	return p
}

func stepsLabel(steps rules.Steps, every kpi.Period) string {
	var window, smooth string
	as := words.Spaced(string(steps.As))
	if !steps.Reset.IsZero() {
		as = steps.Reset.Words() + " to date"
	}
	if steps.Window > 1 {
		window = "rolling " + bucketsLabel(steps.Window, every)
	}
	if steps.Smooth > 1 {
		smooth = "smoothed over " + bucketsLabel(steps.Smooth, every)
	}
	return words.Capital(cmp.Or(join(", ", window, smooth, as), "as given"))
}

// rebucketed changes the bucket size. A window stays about as long, or goes if that is under two buckets.
func rebucketed(m *model.Model, base model.Rewriter, every kpi.Period) model.Rewriter {
	const longest = 100_000
	return base.Change(func(r *facets.Request) {
		r.Every = every
		if m.Rolled == nil || m.Rolled.Every.Unit == kpi.All || every.Unit == kpi.All {
			return
		}
		size := float64(cmp.Or(every, rules.DefaultEvery(m.Metric, m.Calendar(), m.Range)).Length())
		for _, count := range []*int{&r.Window, &r.Smooth} {
			*count = int(float64(*count)*float64(m.Rolled.Every.Length())/size + 0.5)
			if *count < 2 || *count > longest {
				*count = 0
			}
		}
	})
}

// weekStartPicker is offered where the buckets are weeks.
func weekStartPicker(m *model.Model) model.Picker {
	p := model.Picker{Name: "week_start", Label: "Weeks from"}
	if m.Rolled == nil || m.Rolled.Every.Unit != kpi.Week && !isScorecard(m) {
		return p
	}
	for day := kpi.WeekStart(1); day <= 7; day++ {
		from := m.Onward().Change(func(r *facets.Request) { r.WeekStart = day })
		p.Choices = append(p.Choices, choice(m, day.Weekday().String(), from, day.Weekday() == m.WeekStart.Weekday()))
	}
	return p
}

// yearStartPicker is offered where the buckets or a running total go by several months.
func yearStartPicker(m *model.Model) model.Picker {
	p := model.Picker{Name: "year_start", Label: "Years from"}
	isMoved := func(period kpi.Period) bool {
		return period.Unit >= kpi.Month && period.Unit != kpi.All && period != kpi.One(kpi.Month)
	}
	if m.Rolled == nil || !isMoved(m.Rolled.Every) && !isMoved(m.Request.Reset) && !isScorecard(m) {
		return p
	}
	for month := kpi.YearStart(1); month <= 12; month++ {
		from := m.Onward().Change(func(r *facets.Request) { r.YearStart = month })
		p.Choices = append(p.Choices, choice(m, month.Month().String(), from, month.Month() == m.YearStart.Month()))
	}
	return p
}
