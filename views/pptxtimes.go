package views

import (
	"math"
	"slices"
	"time"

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
	first := plot.Calendar.Wall(plot.Times[0]).UTC()

	switch {
	case even && step.Unit >= kpi.Quarter, days[0] < firstSerial:
		return periodNames(plot), even
	case onMonths && step.Unit >= kpi.Month && (thin || step == kpi.One(kpi.Month) || !even):
		return dates(days, pptx.Months, first), true
	case onDays && (thin || style == chart.Area || step == kpi.One(kpi.Day) || !even):
		return dates(days, pptx.Days, first), true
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
	const lettersAcross, lettersBetween = 100, 3
	c, longest := pptx.Categories{Heading: "Period"}, 0
	for _, t := range plot.Times {
		name := periodName(plot, t)
		c.Names, longest = append(c.Names, name), max(longest, len(name))
	}
	c.Step = math.Ceil(float64(len(c.Names)*(longest+lettersBetween)) / lettersAcross)
	return c
}

// periodName gives "Q1 2024" or "2020 – 2024", and names a week or a shorter period by its start.
func periodName(plot chart.Plot, t kpi.Time) string {
	step, calendar := plot.Spec.Step, plot.Calendar
	if step.Unit < kpi.Month {
		return words.Moment(t, plot.Spec.Dates || plot.Spec.Bucketed && step.Unit >= kpi.Day, calendar)
	}
	if !plot.Spec.Bucketed { // a census every ten years is of one year
		step = kpi.One(step.Unit)
	}
	if period := calendar.Bucket(t, step); period.From == t {
		return words.Span(period, calendar)
	}
	return words.Moment(t, plot.Spec.Dates, calendar)
}

// dates has labels that count from the first day, so they name a month or a year only if that starts one.
func dates(days []float64, unit pptx.DateUnit, first time.Time) pptx.Categories {
	const month, year = 30.4, 365.2
	c := pptx.Categories{Heading: "Date", Days: days, Unit: unit, Format: "mmm yyyy"}
	span := days[len(days)-1] - days[0]
	switch {
	case unit == pptx.Days && span <= 14*mostTimeLabels:
		c.Format, c.StepUnit, c.Step = "d mmm", pptx.Days, roundStep(span, 1, 2, 7, 14)
		return c
	case unit == pptx.Months && span < year:
		c.StepUnit, c.Step = pptx.Months, 1
	case span <= 6*month*mostTimeLabels:
		c.StepUnit, c.Step = pptx.Months, roundStep(span/month, 1, 2, 3, 6)
	default:
		c.StepUnit, c.Step = pptx.Years, roundStep(span/year, 1, 2, 5, 10, 20, 50, 100)
	}
	if first.Day() != 1 {
		c.Format = "d mmm yyyy"
	} else if c.StepUnit == pptx.Years && first.Month() == time.January {
		c.Format = "yyyy"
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
		c.Format = "d mmm yyyy"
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
