package presentations

import (
	"fmt"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// The words in this file keep a reader from taking a wrong total.

func hasOther(m *model.Model) bool {
	kept, _ := m.SeriesCount()
	return kept < len(m.Series)
}

// stacksPart reports whether the style may stack series that a limit has made less than the whole.
func stacksPart(m *model.Model) bool {
	stacks := m.Request.Style == facets.Area || m.Request.Style == facets.Bars
	return stacks && m.Cut > 0 && !hasOther(m) && m.Additive()
}

// part gives "top 5 of 20" where a stack would else pass for the whole.
func part(m *model.Model) string {
	if !stacksPart(m) {
		return ""
	}
	which := "first"
	switch m.Request.Order() {
	case facets.ByValueDescending:
		which = "top"
	case facets.ByValue:
		which = "bottom"
	}
	kept, all := m.SeriesCount()
	return fmt.Sprintf("%s %s of %s", which, words.Count(kept), words.Count(all))
}

// limitNote says how many series a limit cut. A picture, which may leave out more, counts for itself.
func limitNote(m *model.Model, things string) string {
	if m.Cut == 0 {
		return ""
	}
	kept, all := m.SeriesCount()
	pooled := 0
	if hasOther(m) {
		pooled = m.Cut
	}
	return words.Showing(kept, pooled, all, things)
}

// sharesCounts reports whether one thing may count in several series.
func sharesCounts(m *model.Model) bool {
	if len(m.Series) < 2 {
		return false
	}
	return m.Overlap || computes(m, kpi.Distinct) && !countsOwnGroups(m)
}

// countsOwnGroups reports whether a distinct count is of what makes the series, so that they share none.
func countsOwnGroups(m *model.Model) bool {
	of := m.Request.Of
	if of == m.EntityName {
		of = ""
	}
	if m.Request.Grouping == facets.Entities && of == "" {
		return m.ThenBy == ""
	}
	if of == "" {
		return !slices.Contains(m.Dimensions, m.By) && !slices.Contains(m.Dimensions, m.ThenBy)
	}
	return m.Request.Grouping == facets.Groups && of == m.By && m.ThenBy == ""
}

// doubleCounting says why the series do not add up, if a reader would try to add them.
func doubleCounting(m *model.Model) string {
	asArea := m.Request.Style == facets.Area
	switch {
	case !sharesCounts(m):
		return ""
	case m.Overlap && (asArea || computes(m, kpi.Sum, kpi.Count, kpi.SumOfLast, kpi.Distinct)):
		return "Groups overlap, so they do not add up"
	case asArea:
		return "Not stacked, as distinct counts do not add up"
	}
	return ""
}

// showsSuspectTotal reports whether what looks like a total has series of its own in the reply.
func showsSuspectTotal(m *model.Model) bool {
	suspect := m.SuspectTotal
	if suspect.Name == "" || suspect.Pooled {
		return false
	}
	return m.ThenBy != "" || slices.ContainsFunc(m.Series, func(series model.Series) bool { return series.Name == suspect.Name })
}

// hidesSuspectTotal reports whether a series adds what looks like a total to its parts.
func hidesSuspectTotal(m *model.Model) bool {
	suspect := m.SuspectTotal
	return suspect.Pooled || suspect.Name != "" && hasOther(m) && !showsSuspectTotal(m)
}

func suspectWarning(suspect rules.SuspectTotal) string {
	return fmt.Sprintf("%s looks like a total of the others, which would then count twice. To leave it out, add without=%s.",
		suspect.Name, suspect.Without)
}
