package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
)

const defaultCount = "rows"

// shareEvents takes all files with the same columns for events if one holds
// events, as the export of a quiet month may look like a series.
func shareEvents(files []*layout) {
	events := map[string]bool{}
	for _, l := range files {
		events[l.signature] = events[l.signature] || l.events
	}
	for _, l := range files {
		l.events = events[l.signature]
	}
}

// signatureOf is the same for files with the same headers, in any order and letter case.
func signatureOf(columns []*column) string {
	var headers []string
	for _, c := range columns {
		headers = append(headers, strings.ToLower(c.title()))
	}
	slices.Sort(headers)
	return strings.Join(headers, "\x00")
}

// nameCounts names the metric that counts the rows of each file that gets one.
func nameCounts(files []*layout, asked string) error {
	asked = cell.Key(asked)
	taken, signatures := map[string]bool{}, map[string]bool{}
	var counted []*layout
	for _, l := range files {
		for _, key := range l.metricNames {
			taken[key] = true
		}
		if l.events || asked != "" && l.one(rolePeriod) == nil {
			counted = append(counted, l)
			signatures[l.signature] = true
		}
	}
	switch {
	case asked != "" && len(counted) == 0:
		return errors.New("--count: rows with dates as columns have no one time at which to count them; leave the flag out")
	case asked != "" && taken[asked]:
		return fmt.Errorf("--count: there is a metric %q already; choose another name", asked)
	}
	for _, l := range counted {
		l.count = cmp.Or(asked, defaultCount)
		if len(signatures) > 1 {
			l.count = stem(l.path) + " " + l.count
		}
		for taken[l.count] {
			l.count += " counted"
		}
	}
	return nil
}

// likelyMetricNames are the headers over values, and the names in the sample of a long file.
func (l *layout) likelyMetricNames(s *sample) []string {
	var names []string
	for _, c := range l.withRole(roleValue) {
		names = append(names, c.title())
	}
	for _, c := range l.withRole(roleMetric) {
		names = append(names, s.labelsOf(c)...)
	}
	slices.Sort(names)
	return slices.Clone(slices.Compact(names))
}
