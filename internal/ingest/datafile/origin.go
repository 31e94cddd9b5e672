package datafile

import (
	"path/filepath"
	"slices"
	"strings"

	"kpiserver/internal/ingest/feed"
)

// originOf says what the files of one metric have in common.
func originOf(files []*layout) feed.Origin {
	origin := feed.Origin{Files: baseNames(files), EntityColumn: files[0].entityColumn(), StandIn: true}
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
