package presentations

import (
	"cmp"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/units"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// titles says in words what the numbers are.
type titles struct{ anywhere }

func (titles) Present(m *model.Model) error {
	measure := m.Measure()
	t := model.Titles{Title: cmp.Or(m.Request.Title, title(m)), Unit: measure.Unit, Target: measure.Target}
	t.Period = period(m, m.Range)
	within, filters := filterWords(m)
	t.Subtitle = join(", ", join(" ", computed(m), scope(m, within)), laterSteps(m), part(m), kept(m.Request), inUnit(m, t.Unit))
	t.Subtitle = join(" · ", asOf(m), t.Subtitle, filters, words.Capital(calendarWords(m)))
	if m.ForReaders() {
		t.Series, t.Remark = seriesNoun(m), strings.TrimSpace(m.Request.Note)
		if own := strings.TrimSpace(m.Request.Subtitle); own != "" {
			t.Subtitle, t.Computed = own, t.Subtitle
		}
	}
	t.Note = join(" · ", limitNote(m, t.Series), doubleCounting(m), targetNotes(m))
	if hidesSuspectTotal(m) {
		t.Warning = suspectWarning(m.SuspectTotal)
	}
	t.Footer, t.Source = footer(m, t.Period), sources(m)
	m.Titles = t
	return nil
}

func period(m *model.Model, r kpi.Range) string {
	if r.Empty() {
		return ""
	}
	return words.Range(toTheMinute(r), m.Calendar())
}

func footer(m *model.Model, period string) string {
	return join(" · ", period, zoneName(m), newestNote(m, period), sources(m), m.Site.Notice)
}

// toTheMinute drops the seconds of a long range, as of one that ends now.
func toTheMinute(r kpi.Range) kpi.Range {
	if r.Length() < kpi.OneDay {
		return r
	}
	return kpi.Range{From: r.From.Floor(kpi.OneMinute), To: r.To.Ceil(kpi.OneMinute)}
}

func join(separator string, parts ...string) string {
	return strings.Join(withoutEmpty(parts...), separator)
}

func withoutEmpty(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

// title is the measure's name. A distinct count is of something else: "Customers with Sales".
func title(m *model.Model) string {
	name := m.Measure().Name
	switch {
	case !computes(m, kpi.Distinct) || counted(m) == "":
		return name
	case m.Metric.CountsRows && strings.EqualFold(name, "rows"):
		return words.Capital(counted(m))
	}
	return words.Capital(counted(m)) + " with " + name
}

func computes(m *model.Model, functions ...kpi.Function) bool {
	return m.Rolled != nil && slices.Contains(functions, m.Rolled.Statistic.Function)
}

// hasRows reports whether the measurements are rows with labels, such as orders.
func hasRows(m *model.Model) bool { return len(m.Dimensions) > 0 }

// computed gives "Monthly average", "Total per 6 hours" and the like.
func computed(m *model.Model) string {
	switch {
	case m.Rolled == nil && hasRows(m):
		return "Single rows"
	case m.Rolled == nil:
		return measuredName(m)
	}
	names := ofFigures(m, func(figure model.Figure) string { return statisticName(m, figure) })
	if len(names) == 0 {
		names = []string{"value"}
	}
	return words.Capital(overBuckets(strings.Join(names, " and "), m.Rolled))
}

// statisticName is empty for a formula, whose name says what it is.
func statisticName(m *model.Model, figure model.Figure) string {
	statistic := figure.Statistic
	if figure.Metric.Formula != "" {
		return ""
	}
	switch statistic.Function {
	case kpi.Mean:
		if statistic.Holds {
			return "time-weighted average"
		}
		return "average"
	case kpi.Sum:
		return sumName(m, figure)
	case kpi.Increase:
		return "increase"
	case kpi.Min:
		return "minimum"
	case kpi.Max:
		return "maximum"
	case kpi.Count:
		if hasRows(m) {
			return "number of rows"
		}
		return "number of measurements"
	case kpi.Distinct:
		if counted(m) == "" {
			return "number reporting"
		}
		return "number of distinct " + counted(m)
	case kpi.Compliance:
		return "share of measurements on target (" + targetInUnit(m, statistic.Target, figure.Metric.Unit) + ")"
	case kpi.Percentile:
		if statistic.Percent == 50 {
			return "median"
		}
		return words.Ordinal(statistic.Percent) + " percentile"
	case kpi.MeanOfLast, kpi.SumOfLast:
		return lastValuesName(m, figure)
	default:
		return string(m.Request.Subject)
	}
}

// sumName is "total" only where the series together make up the whole.
func sumName(m *model.Model, figure model.Figure) string {
	switch {
	case figure.Metric.CountsRows:
		return "count"
	case m.Overlap || stacksPart(m):
		return "sum"
	}
	return "total"
}

func lastValuesName(m *model.Model, figure model.Figure) string {
	last := "last value"
	if m.ForReaders() {
		last = "closing value"
	}
	switch {
	case m.Request.Grouping == facets.Entities:
		return last
	case figure.Statistic.Function == kpi.SumOfLast:
		return sumName(m, figure) + " of " + last + "s"
	}
	return "average of " + last + "s"
}

// scope says whose numbers they are, where the series' labels do not. within
// names the groups of entities that they are kept to.
func scope(m *model.Model, within string) string {
	grouping, lone := m.Request.Grouping, len(m.Series) == 1 || m.HasOneSeriesEach() && sharesKey(m.Series)
	namesTable := m.OneEntity && hasRows(m) // its one entity is the table, which tells a reader nothing
	switch {
	case m.ThenBy != "" && lone:
		return "for " + m.Series[0].Name
	case m.ThenBy != "":
		return join(" ", "by "+pairWords(m), within)
	case grouping == facets.Groups && lone:
		return "for " + m.Series[0].Name
	case grouping == facets.Groups && m.By != "":
		return join(" ", "by "+classificationWords(m, m.By), within)
	case grouping == facets.All && lone && m.Series[0].Members > 1 && !hasRows(m) && !computes(m, kpi.Distinct):
		return join(" ", membersWords(m), within)
	case grouping == facets.Entities && !lone && m.EntityName != "" && (m.Rolled != nil || m.ForReaders() && !hasRows(m)):
		return join(" ", "by "+entityWords(m), within)
	case grouping == facets.Entities && lone && !repeatsTitle(m) && !namesTable:
		return "for " + m.Series[0].Name
	}
	return within
}

func sharesKey(all []model.Series) bool {
	return !slices.ContainsFunc(all, func(series model.Series) bool { return series.Key != all[0].Key })
}

func pairWords(m *model.Model) string {
	second := classificationWords(m, m.ThenBy)
	switch {
	case m.Request.Grouping == facets.Groups:
		return classificationWords(m, m.By) + " and " + second
	case m.OneEntity, m.ForReaders() && m.EntityName == "":
		return second
	}
	return entityWords(m) + " and " + second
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

func targetInUnit(m *model.Model, target kpi.Target, text string) string {
	if unit := units.Parse(text); unit.Carried() && m.ForReaders() {
		return unit.Target(target)
	}
	return join(" ", words.Target(target), text)
}

// inUnit is empty where each number carries the unit, as it may then be in another multiple.
func inUnit(m *model.Model, unit string) string {
	if m.ForReaders() {
		unit = units.Said(unit)
	}
	if unit == "" {
		return ""
	}
	return "in " + unit
}

// zoneName is empty for dates, which are the same in every zone.
func zoneName(m *model.Model) string {
	if m.Metric.Dates {
		return ""
	}
	return m.Zone.String()
}

// newestNote is empty where the period's end tells the same.
func newestNote(m *model.Model, period string) string {
	when := newest(m)
	if when == "" || period == when || strings.HasSuffix(period, " "+when) {
		return ""
	}
	return "Newest data " + when
}

// newest names a whole month, quarter or year where the metric has one value for each.
func newest(m *model.Model) string {
	if m.Newest.Empty() {
		return ""
	}
	if unit := m.Metric.Cadence.Unit; m.Metric.Dates && isRegular(m) && unit >= kpi.Month && unit != kpi.All {
		if whole := m.Calendar().Bucket(m.Newest.From, kpi.One(unit)); whole.From == m.Newest.From {
			return words.Range(whole, m.Calendar())
		}
	}
	return words.Moment(m.Newest.From.Floor(kpi.OneSecond), m.Metric.Dates, m.Calendar())
}
