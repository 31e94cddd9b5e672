package views

import (
	"math"
	"slices"

	"kpiserver/internal/chart"
	"kpiserver/internal/office/pptx"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// mostTimeLabels fit side by side under a chart that fills a slide.
const mostTimeLabels = 9

// categoriesOf gives dates where a slide program places them rightly, and else names
// of periods. It reports false for times that neither can show, such as bars at odd hours.
func categoriesOf(plot chart.Plot) (pptx.Categories, bool) {
	if plot.Names != nil {
		return pptx.Categories{Heading: "Series", Names: plot.Names, Step: 1}, true
	}
	style, step := plot.Spec.Style, plot.Spec.Step
	thin := style == chart.Line || style == chart.Points // they need no slot of their own
	even := isEven(plot)
	days := make([]float64, len(plot.Times))
	for i, t := range plot.Times {
		days[i] = serialDay(plot.Calendar.Wall(t))
	}
	repeats := len(slices.Compact(slices.Clone(plot.Times))) < len(plot.Times)
	onDays := !repeats && !slices.ContainsFunc(days, func(day float64) bool { return day != math.Floor(day) })
	onMonths := onDays && !slices.ContainsFunc(plot.Times, func(t kpi.Time) bool { return plot.Calendar.Wall(t).UTC().Day() != 1 })

	switch {
	case even && step.Unit >= kpi.Quarter, days[0] < firstSerial:
		return periodNames(plot), even
	case onMonths && step.Unit >= kpi.Month && (thin || step == kpi.One(kpi.Month) || !even):
		return dates(days, pptx.Months), true
	case onDays && (thin || style == chart.Area || step == kpi.One(kpi.Day) || !even):
		return dates(days, pptx.Days), true
	case thin && (step.Unit < kpi.Day || !even):
		return clockTimes(days), true
	}
	return periodNames(plot), even
}

// isEven reports whether each row follows the one before by the plot's step.
func isEven(plot chart.Plot) bool {
	if plot.Spec.Bucketed {
		return true
	}
	step := plot.Spec.Step
	for i := 1; i < len(plot.Times); i++ {
		if step.IsZero() || plot.Calendar.Add(plot.Times[i-1], 1, step) != plot.Times[i] {
			return false
		}
	}
	return true
}

func periodNames(plot chart.Plot) pptx.Categories {
	const lettersAcross = 100
	c, longest := pptx.Categories{Heading: "Period"}, 0
	for _, t := range plot.Times {
		name := words.Moment(t, plot.Spec.Dates, plot.Calendar)
		switch step := plot.Spec.Step; {
		case step.Unit >= kpi.Month && plot.Calendar.Bucket(t, kpi.One(step.Unit)).From == t:
			name = words.Range(plot.Calendar.Bucket(t, kpi.One(step.Unit)), plot.Calendar)
		case step.Unit >= kpi.Day && plot.Spec.Bucketed:
			name = words.Day(t, plot.Calendar)
		}
		if step := plot.Spec.Step; plot.Spec.Bucketed && step.Unit >= kpi.Month && step.Count > 1 {
			name = words.Span(plot.Calendar.Bucket(t, step), plot.Calendar)
		}
		c.Names, longest = append(c.Names, name), max(longest, len(name))
	}
	const lettersBetween = 3
	c.Step = math.Ceil(float64(len(c.Names)*(longest+lettersBetween)) / lettersAcross)
	return c
}

func dates(days []float64, unit pptx.DateUnit) pptx.Categories {
	const month, year = 30.4, 365.2
	c := pptx.Categories{Heading: "Date", Days: days, Unit: unit}
	span := days[len(days)-1] - days[0]
	switch {
	case unit == pptx.Days && span <= 14*mostTimeLabels:
		c.Format, c.StepUnit, c.Step = "d mmm", pptx.Days, roundStep(span, 1, 2, 7, 14)
	case unit == pptx.Months && span < year:
		c.Format, c.StepUnit, c.Step = "mmm yy", pptx.Months, 1
	case span <= 6*month*mostTimeLabels:
		c.Format, c.StepUnit, c.Step = "mmm yyyy", pptx.Months, roundStep(span/month, 1, 2, 3, 6)
	default:
		c.Format, c.StepUnit, c.Step = "mmm yyyy", pptx.Years, roundStep(span/year, 1, 2, 5, 10, 20, 50, 100)
	}
	return c
}

func clockTimes(days []float64) pptx.Categories {
	const minute, hour = 1.0 / 24 / 60, 1.0 / 24
	c := pptx.Categories{Heading: "Time", Days: days}
	span := days[len(days)-1] - days[0]
	c.Step = roundStep(span, minute/60, minute/12, minute/4, minute, 5*minute, 15*minute, 30*minute,
		hour, 2*hour, 3*hour, 6*hour, 12*hour, 1, 2, 7, 14, 28)
	switch {
	case c.Step < minute:
		c.Format = "hh:mm:ss"
	case span <= 1:
		c.Format = "hh:mm"
	case c.Step < 1:
		c.Format = "d mmm hh:mm"
	case c.Step <= 14:
		c.Format = "d mmm"
	default:
		c.Format = "d mmm yy"
	}
	return c
}

// roundStep is the first of steps that gives few enough labels over a span, or else a multiple of the last.
func roundStep(span float64, steps ...float64) float64 {
	least := span / mostTimeLabels
	for _, step := range steps {
		if step >= least {
			return step
		}
	}
	last := steps[len(steps)-1]
	return math.Ceil(least/last) * last
}
