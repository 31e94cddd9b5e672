package rules

import (
	"strings"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// LikelySubject is what a reader would first want of a metric that has no rule
// set: facets.Sum if its name and unit say that it adds up, else facets.Average.
// events says that it belongs to a table of rows, such as orders.
func LikelySubject(metric kpi.Metric, events bool) facets.Subject {
	name := strings.ToLower(metric.Key)
	if strings.Contains(name, "price") || strings.Contains(name, "discount") || metric.Unit == "%" || !events {
		return facets.Average
	}
	return facets.Sum
}

// LooksLikeTotal reports whether the name of an entity or a group suggests that
// it is the total of the others.
func LooksLikeTotal(name string) bool {
	return strings.EqualFold(name, "total") || strings.EqualFold(name, "world")
}
