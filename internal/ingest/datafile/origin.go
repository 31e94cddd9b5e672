package datafile

import (
	"path/filepath"
	"slices"
	"strings"

	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// origin says what the files of the metric have in common.
func (m metricOrigin) origin() feed.Origin {
	files := m.files
	origin := feed.Origin{
		Files: baseNames(files), EntityColumn: files[0].entityColumn(), StandIn: true,
		Place: kpi.BoundAt(float64(m.place)), LowPlaceholder: m.lowPlaceholder, HighPlaceholder: m.highPlaceholder,
	}
	for _, l := range files {
		if l.entityColumn() != origin.EntityColumn {
			origin.EntityColumn = ""
		}
		if len(l.withRole(roleEntity)) > 0 || stem(l.path) != stem(files[0].path) {
			origin.StandIn = false
		}
	}
	return origin
}

// notePlaceholders is called after a file's last row.
func (e *emitter) notePlaceholders() {
	for _, m := range e.ordered {
		origin := e.source.metrics[m.key]
		for _, suspect := range m.extremes.suspects(e.events) {
			if suspect.value == m.extremes.low.value {
				origin.lowPlaceholder = kpi.BoundAt(suspect.value)
			} else {
				origin.highPlaceholder = kpi.BoundAt(suspect.value)
			}
		}
		e.source.metrics[m.key] = origin
	}
}

// entityColumn is empty unless one column alone names the entities.
func (l *layout) entityColumn() string {
	if columns := l.withRole(roleEntity); len(columns) == 1 {
		return columns[0].header
	}
	return ""
}

// baseNames gives "a.csv, b.csv", or for many "a.csv and 11 more files".
func baseNames(files []*layout) string {
	const mostListed = 3
	names := make([]string, len(files))
	for i, l := range files {
		names[i] = filepath.Base(l.path)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	if len(names) > mostListed {
		return names[0] + " and " + count(len(names)-1, "more file", "more files")
	}
	return strings.Join(names, ", ")
}
