package store

import (
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// outcome is what becomes of the records of one moment.
type outcome int

const (
	added outcome = iota
	unchanged
	replaced
	refused
)

// settle compares the records of one moment with what is stored, which may be
// nil. Their order does not matter, so a file that was sorted anew is the same.
func settle(records []record, stored *storedRows, onConflict Conflict) outcome {
	if stored == nil || len(stored.readings) == 0 {
		return added
	}
	match := compare(stored.readings, records)
	sameRows := match.held && len(stored.readings) == len(records)
	switch {
	case sameRows && match.addsDimensions:
		return replaced // which only fills labels in
	case sameRows && !match.lacksDimensions:
		return unchanged
	case onConflict == Replace:
		return replaced
	case match.held:
		return unchanged
	case onConflict == Append:
		return added
	}
	return refused
}

// comparison is how the records of a moment relate to its stored readings.
type comparison struct {
	held            bool // each record has a stored reading of its own
	addsDimensions  bool // the records have some that the readings lack
	lacksDimensions bool // and the other way round
}

// compare looks only at the dimensions that both sides have, as a file may have
// gained or lost a column since it was imported. If it did both, its rows count as others.
func compare(stored []reading, records []record) comparison {
	if len(stored) == 1 && len(records) == 1 && stored[0] == records[0].reading {
		return comparison{held: true}
	}
	offered := readingsOf(records)
	if holdsAll(stored, offered) {
		return comparison{held: true}
	}
	storedLabels, storedDimensions := parseLabels(stored)
	offeredLabels, offeredDimensions := parseLabels(offered)
	var shared []string
	for dimension := range storedDimensions {
		if offeredDimensions[dimension] {
			shared = append(shared, dimension)
		}
	}
	match := comparison{addsDimensions: len(offeredDimensions) > len(shared), lacksDimensions: len(storedDimensions) > len(shared)}
	if match.addsDimensions && match.lacksDimensions {
		return match
	}
	match.held = holdsAll(withOnly(shared, stored, storedLabels), withOnly(shared, offered, offeredLabels))
	return match
}

func readingsOf(records []record) []reading {
	readings := make([]reading, len(records))
	for i, r := range records {
		readings[i] = r.reading
	}
	return readings
}

// parseLabels returns those of each reading, and all their dimensions.
// Labels that cannot be read are none, as they are for a server.
func parseLabels(readings []reading) (labels []map[string]string, dimensions map[string]bool) {
	labels, dimensions = make([]map[string]string, len(readings)), map[string]bool{}
	for i, r := range readings {
		parsed, err := feed.ParseLabels([]byte(r.labels))
		if err != nil {
			continue
		}
		labels[i] = parsed
		for dimension := range parsed {
			dimensions[dimension] = true
		}
	}
	return labels, dimensions
}

// withOnly returns the readings with their labels in some dimensions, in a form to compare.
func withOnly(dimensions []string, readings []reading, labels []map[string]string) []reading {
	reduced := slices.Clone(readings)
	kept := make([][]byte, len(dimensions))
	for i := range reduced {
		for place, dimension := range dimensions {
			kept[place] = []byte(labels[i][dimension])
		}
		reduced[i].labels = string(feed.AppendLabels(nil, dimensions, kept))
	}
	return reduced
}

// holdsAll reports whether each offered reading has a stored one of its own.
func holdsAll(stored, offered []reading) bool { return len(without(offered, stored)) == 0 }

// without returns the readings that are left when each of others has taken one equal to it away.
func without(readings, others []reading) []reading {
	unmatched := make(map[reading]int, len(others))
	for _, r := range others {
		unmatched[r]++
	}
	var left []reading
	for _, r := range readings {
		if unmatched[r] == 0 {
			left = append(left, r)
		} else {
			unmatched[r]--
		}
	}
	return left
}

func conflictError(metric kpi.Metric, entity string, records []record, stored []reading) error {
	when := database.AsText(database.SQLite.StoredTime(records[0].time, metric.Dates))
	if !metric.Dates {
		when += " UTC"
	}
	offered := readingsOf(records)
	return fmt.Errorf("nothing was changed, as other values are already stored: %q of %q at %s is %s in the database and %s in this import; "+
		"use --replace to overwrite what is stored at such times, or --append to keep both",
		metric.Key, entity, when, describeReadings(stored, offered), describeReadings(offered, stored))
}

// describeReadings names a few. Labels are long, so of readings that have them it
// names only one, which others lacks if there is such a one.
func describeReadings(readings, others []reading) string {
	shown := readings[:min(len(readings), 5)]
	if readings[0].labels != "" {
		shown = append(without(readings, others), readings[0])[:1]
	}
	var texts []string
	for _, r := range shown {
		texts = append(texts, r.describe())
	}
	if len(readings) > len(shown) {
		texts = append(texts, fmt.Sprintf("… (%d values)", len(readings)))
	}
	return strings.Join(texts, ", ")
}

func (r reading) describe() string {
	text := string(kpi.AppendNumber(nil, r.value))
	if r.weight != 1 {
		text += fmt.Sprintf(" (weight %s)", kpi.AppendNumber(nil, r.weight))
	}
	if r.labels != "" {
		text += fmt.Sprintf(" %.500s", r.labels)
	}
	return text
}
