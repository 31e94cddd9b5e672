package presentations

import (
	"cmp"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// The words in this file name things. Pictures and pages use the reader's nouns, or
// none. Data types keep the words that programs know.

// entityWords names the column of entities within a sentence.
func entityWords(m *model.Model) string {
	if m.ForReaders() {
		return words.Thing(m.EntityName)
	}
	return words.Spaced(cmp.Or(m.EntityName, "entity"))
}

// classificationWords leaves a classification of entities as data types have always spelled it.
func classificationWords(m *model.Model, classification string) string {
	switch {
	case m.ForReaders():
		return words.Phrase(classification)
	case slices.Contains(m.Dimensions, classification):
		return words.Spaced(classification)
	}
	return classification
}

// counted says what a distinct count counts. It is empty if readers have no word for that.
func counted(m *model.Model) string {
	of := cmp.Or(m.Request.Of, m.EntityName)
	switch {
	case m.ForReaders() && of == "":
		return ""
	case m.ForReaders():
		return cmp.Or(words.Things(of), words.Several(words.Phrase(of)))
	case of == "":
		return "entities"
	}
	return words.Several(words.Spaced(of))
}

// membersWords says how many entities a lone series pools.
func membersWords(m *model.Model) string {
	count := words.Count(m.Series[0].Members)
	if !m.ForReaders() {
		return "over " + count + " entities"
	}
	if things := words.Things(m.EntityName); things != "" {
		return "across " + count + " " + things
	}
	return ""
}

// seriesNoun says what the series are, such as "customers". It is empty if they have no one noun.
func seriesNoun(m *model.Model) string {
	switch {
	case m.ThenBy != "" || len(m.Figures) > 1:
		return ""
	case m.Request.Grouping == facets.Groups:
		return words.Things(m.By)
	}
	return words.Things(m.EntityName)
}

// repeatsTitle reports whether a lone series is named as its metric is, or as the metric's key.
func repeatsTitle(m *model.Model) bool {
	name := m.Series[0].Name
	return name == m.Metric.Name || m.Metric.Unnamed && name == m.Metric.Key
}

// isRegular reports whether all metrics have one cadence, and a value for each step of it.
func isRegular(m *model.Model) bool {
	for _, figure := range m.AllFigures() {
		metric := figure.Metric
		if metric.Irregular || metric.EmptyIsZero || metric.Holds || metric.Cadence != m.Metric.Cadence {
			return false
		}
	}
	return !hasRows(m)
}

// measuredName is for measurements as they were taken: "Daily values" if they come once a day.
func measuredName(m *model.Model) string {
	cadence := m.Metric.Cadence
	if !m.ForReaders() || !isRegular(m) || cadence.IsZero() {
		return "Measured values"
	}
	if adjective := periodAdjective(cadence); adjective != "" {
		return words.Capital(adjective) + " values"
	}
	return "Values every " + cadence.Words()
}

// periodAdjective is "daily", "monthly" and so on, or empty for a period that has none.
func periodAdjective(period kpi.Period) string {
	if period.Count != 1 {
		return ""
	}
	adjectives := map[kpi.Unit]string{
		kpi.Hour: "hourly", kpi.Day: "daily", kpi.Week: "weekly", kpi.Month: "monthly", kpi.Quarter: "quarterly", kpi.Year: "yearly",
	}
	return adjectives[period.Unit]
}
