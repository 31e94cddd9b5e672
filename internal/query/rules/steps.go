package rules

import (
	"kpiserver/facets"
	"kpiserver/kpi"
)

// Steps are what a question does with its roll-up. The zero value does nothing.
type Steps struct {
	Compare        facets.Shift
	As             facets.Transform
	Reset          kpi.Period // of facets.Running
	Window, Smooth int        // in buckets; 1 is as good as none
}

// IsZero reports whether there are none.
func (s Steps) IsZero() bool { return s == Steps{} }

// Pools reports whether a value is of the measurements of several buckets.
func (s Steps) Pools() bool { return s.Window > 1 || s.As == facets.Running }

// first names the first that is given.
func (s Steps) first() string {
	switch {
	case s.As != "":
		return "as"
	case !s.Compare.IsZero():
		return "compare"
	case s.Window > 0:
		return "window"
	case s.Smooth > 0:
		return "smooth"
	}
	return "reset"
}

// Check returns a *facets.Problem if the steps have no meaning for a subject in buckets of a size.
func (s Steps) Check(subject facets.Subject, every kpi.Period, dates bool) error {
	switch {
	case s.IsZero():
		return nil
	case subject == facets.Values:
		return facets.Invalidf(s.first(), "%s works on buckets, and the subject values has none. Choose a subject such as sum or average.", s.first())
	case !s.Reset.IsZero() && s.As != facets.Running:
		return facets.Invalidf("reset", "reset says when a running total starts again. Add as=running, or leave it out.")
	case s.Window > 1 && s.As == facets.Running:
		return facets.Invalidf("window", "window pools the last buckets, and as=running all so far. Keep one.")
	case every.Unit == kpi.All && s.Window > 1:
		return facets.Invalidf("window", "window pools several buckets, and every=all has one. Try every=month.")
	case every.Unit == kpi.All && s.Smooth > 1:
		return facets.Invalidf("smooth", "smooth takes the mean of several buckets, and every=all has one. Try every=month.")
	case !s.Reset.IsZero() && every.Unit >= kpi.Month && every.Unit != kpi.All && s.Reset.Length()%every.Length() != 0:
		return facets.Invalidf("reset", "A %s is not made of buckets of every=%s. Try every=month.", s.Reset, every)
	case !s.Compare.By.IsZero() && !fits(s.Compare.By, every, dates):
		return facets.Invalidf("compare", "compare=%s does not fit buckets of every=%s: it must go back by whole buckets%s. Try compare=previous.",
			s.Compare, every, wholeDaysIf(dates))
	}
	return nil
}

func wholeDaysIf(dates bool) string {
	if dates {
		return " and whole days"
	}
	return ""
}

// fits reports whether a shift takes the start of each bucket to that of another.
func fits(shift, every kpi.Period, dates bool) bool {
	switch {
	case every.Unit == kpi.All:
		return !dates || shift.Unit >= kpi.Day
	case every.Unit <= kpi.Day:
		return shift.Unit >= kpi.Day || shift.Length()%every.Length() == 0
	case every.Unit == kpi.Week:
		return shift.Unit == kpi.Week || shift.Unit == kpi.Year
	}
	return shift.Unit >= kpi.Month && shift.Length()%every.Length() == 0
}

// TakesBaseline reports whether another period can set the values' limits. It cannot if they depend on where the range starts.
func (s Steps) TakesBaseline() bool {
	return s.As != facets.Index && (s.As != facets.Running || !s.Reset.IsZero())
}

// CheckScorecard returns a *facets.Problem if the steps have no meaning for a scorecard's periods.
func (s Steps) CheckScorecard() error {
	if others := (Steps{As: s.As, Reset: s.Reset, Window: s.Window, Smooth: s.Smooth}); !others.IsZero() {
		return facets.Invalidf(others.first(), "A scorecard has its own periods and changes, so it takes no %s. Leave that out, or try the style line.", others.first())
	}
	if !s.Compare.Previous && s.Compare.By.Unit != kpi.Year {
		return facets.Invalidf("compare", "compare=%s does not fit a scorecard, which has a week, a month, a quarter and a year. "+
			"Try compare=2y or compare=previous, or leave it out for a year earlier.", s.Compare)
	}
	return nil
}

// CheckMeasure returns a *facets.Problem if the steps have no meaning for such numbers.
func (s Steps) CheckMeasure(measure Measure) error {
	if s.As == facets.Share && !measure.AddsOverSeries {
		return facets.Invalidf("as", "as=share needs series that add up to a whole, and those of %s do not: they are averages, "+
			"ratios, distinct counts or groups that overlap. Try the subject sum or count.", measure.Name)
	}
	return nil
}

// Applied describes the numbers after the steps. asked is the question's own target.
func (s Steps) Applied(measure Measure, asked kpi.Target) Measure {
	if s.Pools() && measure.AddsOverTime { // a total of several buckets is not what the metric's target is for
		measure.Target = asked.Fixed()
	}
	if s.Pools() || s.Smooth > 1 {
		measure.AddsOverTime = false
	}
	switch s.As {
	case facets.Share:
		measure.Unit, measure.Target, measure.AddsOverTime = "%", asked.Fixed(), false
	case facets.Index:
		measure = Measure{Name: measure.Name, Target: asked.Fixed()}
	case facets.PercentChange:
		measure = Measure{Name: measure.Name, Unit: "%", Target: asked.Fixed()}
	case facets.Change:
		measure.Target = asked.Fixed()
		if measure.Unit == "%" {
			measure.Unit = "percentage points"
		}
	}
	return measure
}

// Better says which change of a metric is good: its own setting, or else what its target implies.
func Better(metric kpi.Metric) kpi.Better {
	target := metric.Target
	hasMin, hasMax := target.Min.Valid || target.MinMetric != "", target.Max.Valid || target.MaxMetric != ""
	switch {
	case metric.Better != "" || hasMin == hasMax:
		return metric.Better
	case hasMin:
		return kpi.Higher
	}
	return kpi.Lower
}

// DefaultEvery is the default bucket size, or the next finer one that the steps fit.
func (s Steps) DefaultEvery(metric kpi.Metric, calendar kpi.Calendar, within kpi.Range) kpi.Period {
	usual := DefaultEvery(metric, calendar, within)
	candidates := []kpi.Period{usual}
	for unit := min(usual.Unit, kpi.Year); unit >= kpi.Minute; unit-- {
		candidates = append(candidates, kpi.One(unit))
	}
	for _, every := range candidates {
		if every.Length() >= metric.Cadence.Length() && s.Check(facets.Rollup, every, metric.Dates) == nil {
			return every
		}
	}
	return usual
}
