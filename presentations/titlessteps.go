package presentations

import (
	"fmt"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// The words in this file say what was done with a roll-up.

// overBuckets takes the name of a statistic, and gives "monthly total", "rolling 12-month total" and the like.
func overBuckets(name string, rolled *model.Rolled) string {
	every, steps := rolled.Every, rolled.Steps
	switch adjective := periodAdjective(every); {
	case steps.Window > 1:
		return fmt.Sprintf("rolling %s-%s %s", words.Count(steps.Window*every.Count), every.Unit, name)
	case !steps.Reset.IsZero():
		return fmt.Sprintf("%s-to-date %s", steps.Reset.Unit, name)
	case steps.As == facets.Running:
		return "running " + name
	case adjective != "":
		return adjective + " " + name
	case every.Unit != kpi.All:
		return name + " per " + every.Words()
	}
	return name
}

// laterSteps gives "smoothed over 7 days, against a year earlier" and the like.
func laterSteps(m *model.Model) string {
	if m.Rolled == nil {
		return ""
	}
	every, steps := m.Rolled.Every, m.Rolled.Steps
	var smoothed, shown, compared string
	if steps.Smooth > 1 {
		smoothed = "smoothed over " + kpi.Period{Count: steps.Smooth * every.Count, Unit: every.Unit}.Words()
	}
	saysSoItself := m.Request.Style == facets.Number && m.Request.Compare.IsZero() && len(m.Series) == 1
	if m.Compares() && !saysSoItself {
		compared = "against " + earlierWords(m)
	}
	switch steps.As {
	case facets.Share:
		shown = "as a share of all"
	case facets.Index:
		shown = "as an index from 100"
	case facets.Change, facets.PercentChange:
		compared = "change from " + earlierWords(m)
	}
	return join(", ", smoothed, shown, compared)
}

func earlierWords(m *model.Model) string { return shiftWords(m.Rolled.Steps.Compare, m.Rolled.Every) }

// shiftWords gives "a year earlier" or "the month before".
func shiftWords(shift facets.Shift, every kpi.Period) string {
	switch {
	case shift.Previous && every.Unit == kpi.All:
		return "the period before"
	case shift.Previous:
		return "the " + every.Words() + " before"
	case shift.By.Count > 1:
		return shift.By.Words() + " earlier"
	case shift.By.Unit == kpi.Hour:
		return "an hour earlier"
	}
	return "a " + shift.By.Words() + " earlier"
}

// calendarWords names the start of weeks or years, if it is unusual and moves the buckets.
func calendarWords(m *model.Model) string {
	if m.Rolled == nil {
		return ""
	}
	every, reset := m.Rolled.Every, m.Rolled.Steps.Reset
	severalMonths := every.Unit != kpi.All && every.Length() > kpi.One(kpi.Month).Length()
	var weeks, years string
	if day := m.WeekStart.Weekday(); every.Unit == kpi.Week && day != kpi.WeekStart(0).Weekday() {
		weeks = "weeks from " + day.String()
	}
	if m.YearStart.IsFiscal() && (severalMonths || reset.Unit > kpi.Month) {
		years = "years from " + m.YearStart.Month().String()
	}
	return join(", ", weeks, years)
}

// ofFigures lists what each metric gives, without repeats.
func ofFigures(m *model.Model, text func(model.Figure) string) []string {
	var texts []string
	for _, figure := range m.AllFigures() {
		if one := text(figure); one != "" && !slices.Contains(texts, one) {
			texts = append(texts, one)
		}
	}
	return texts
}

func sources(m *model.Model) string {
	credits := ofFigures(m, func(figure model.Figure) string { return figure.Metric.Source })
	if len(credits) == 0 {
		return ""
	}
	return "Source: " + strings.Join(credits, "; ")
}

func targetNotes(m *model.Model) string {
	return strings.Join(ofFigures(m, func(figure model.Figure) string { return figure.TargetNote }), " · ")
}
