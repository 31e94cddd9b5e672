package presentations

import (
	"cmp"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/suggest"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// titles says in words what the numbers are.
type titles struct{ anywhere }

func (titles) Present(m *model.Model) error {
	measure := m.Measure()
	t := model.Titles{Title: cmp.Or(m.Request.Title, measure.Name), Unit: measure.Unit, Target: measure.Target}
	if !m.Range.Empty() {
		t.Period = words.Range(toTheMinute(m.Range), m.Calendar())
	}
	t.Subtitle = join(", ", join(" ", computed(m), scope(m)), kept(m.Request), inUnit(t.Unit))
	t.Footer = join(" · ", t.Period, zoneName(m), newest(m), m.Site.Notice)
	m.Titles = t
	return nil
}

// toTheMinute drops the seconds of a long range, as of one that ends now.
func toTheMinute(r kpi.Range) kpi.Range {
	if r.Length() < kpi.OneDay {
		return r
	}
	return kpi.Range{From: r.From.Floor(kpi.OneMinute), To: r.To.Ceil(kpi.OneMinute)}
}

func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// computed gives "Monthly average", "Total per 6 hours" and the like.
func computed(m *model.Model) string {
	if m.Rolled == nil {
		return "Measured values"
	}
	text, every := statisticName(m), m.Rolled.Every
	adjectives := map[kpi.Unit]string{
		kpi.Hour: "hourly", kpi.Day: "daily", kpi.Week: "weekly", kpi.Month: "monthly", kpi.Quarter: "quarterly", kpi.Year: "yearly",
	}
	if adjective := adjectives[every.Unit]; adjective != "" && every.Count == 1 {
		text = adjective + " " + text
	} else if every.Unit != kpi.All {
		text += " per " + every.Words()
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

func statisticName(m *model.Model) string {
	statistic, pooled := m.Rolled.Statistic, m.Request.Grouping != facets.Entities
	switch statistic.Function {
	case kpi.Mean:
		return "average"
	case kpi.Sum:
		return "total"
	case kpi.Min:
		return "minimum"
	case kpi.Max:
		return "maximum"
	case kpi.Count:
		return "number of measurements"
	case kpi.Compliance:
		return "share of measurements on target (" + join(" ", words.Target(statistic.Target), m.Metric.Unit) + ")"
	case kpi.Percentile:
		if statistic.Percent == 50 {
			return "median"
		}
		return words.Ordinal(statistic.Percent) + " percentile"
	case kpi.MeanOfLast, kpi.SumOfLast:
		return lastValuesName(statistic.Function, pooled)
	default:
		return string(m.Request.Subject)
	}
}

func lastValuesName(function kpi.Function, pooled bool) string {
	switch {
	case !pooled:
		return "last value"
	case function == kpi.SumOfLast:
		return "total of last values"
	}
	return "average of last values"
}

// scope says whose numbers they are, where the series' labels do not.
func scope(m *model.Model) string {
	r, within := m.Request, ""
	if len(r.Group) > 0 {
		within = "in " + suggest.List(groupKeys(m))
	}
	switch {
	case r.Grouping == facets.Groups && len(m.Series) == 1:
		return "for " + m.Series[0].Name
	case r.Grouping == facets.Groups && m.By != "":
		return join(" ", "by "+m.By, within)
	case r.Grouping == facets.All && len(m.Series) == 1 && m.Series[0].Members != 1:
		return join(" ", "over "+words.Count(m.Series[0].Members)+" entities", within)
	case r.Grouping == facets.Entities && len(m.Series) == 1 && m.Series[0].Name != m.Metric.Name:
		return "for " + m.Series[0].Name
	}
	return within
}

func groupKeys(m *model.Model) []string {
	keys := make([]string, len(m.Request.Group))
	for i, filter := range m.Request.Group {
		_, keys[i] = m.SplitGroup(filter)
	}
	return keys
}

func kept(r facets.Request) string {
	var bounds []string
	if r.Above.Valid {
		bounds = append(bounds, "above "+r.Above.String())
	}
	if r.Below.Valid {
		bounds = append(bounds, "below "+r.Below.String())
	}
	if bounds == nil {
		return ""
	}
	return "only measurements " + strings.Join(bounds, " and ")
}

func inUnit(unit string) string {
	if unit == "" {
		return ""
	}
	return "in " + unit
}

func zoneName(m *model.Model) string {
	if m.Metric.Dates {
		return "Calendar dates"
	}
	return m.Zone.String()
}

func newest(m *model.Model) string {
	switch {
	case m.Newest.Empty():
		return ""
	case m.Metric.Dates:
		return "Newest data " + words.Day(m.Newest.From, m.Calendar())
	}
	return "Newest data " + words.Instant(m.Newest.From.Floor(kpi.OneSecond), m.Calendar())
}
