package dao

import (
	"kpiserver/internal/text/names"
	"kpiserver/kpi"
)

func metricName(m kpi.Metric) (name, key string) { return m.Name, m.Key }
func entityName(e kpi.Entity) (name, key string) { return e.Name, e.Key }
func groupName(g kpi.Group) (name, key string)   { return g.Name, g.Key }
func seriesName(s Series) (name, key string)     { return s.Name, s.Key }

// SortSeries puts series in the order of their names, as the DAO returns them.
func SortSeries(series []Series) {
	names.Sort(series, seriesName)
}
