package store

import (
	"fmt"
	"strings"

	"kpiserver/internal/database"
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
	switch {
	case stored == nil || len(stored.readings) == 0:
		return added
	case holdsAll(stored.readings, records) && (onConflict != Replace || len(stored.readings) == len(records)):
		return unchanged
	case onConflict == Replace:
		return replaced
	case onConflict == Append:
		return added
	}
	return refused
}

// holdsAll reports whether each record has a stored reading of its own.
func holdsAll(stored []reading, records []record) bool {
	if len(stored) == 1 {
		return len(records) == 1 && records[0].reading == stored[0]
	}
	unmatched := make(map[reading]int, len(stored))
	for _, r := range stored {
		unmatched[r]++
	}
	for _, r := range records {
		if unmatched[r.reading]--; unmatched[r.reading] < 0 {
			return false
		}
	}
	return true
}

func conflictError(metric kpi.Metric, entity string, records []record, stored []reading) error {
	offered := make([]reading, len(records))
	for i, r := range records {
		offered[i] = r.reading
	}
	when := database.AsText(database.SQLite.StoredTime(records[0].time, metric.Dates))
	if !metric.Dates {
		when += " UTC"
	}
	return fmt.Errorf("nothing was changed, as other values are already stored: %q of %q at %s is %s in the database and %s in this import; "+
		"use --replace to overwrite what is stored at such times, or --append to keep both",
		metric.Key, entity, when, describeReadings(stored), describeReadings(offered))
}

func describeReadings(readings []reading) string {
	const most = 5
	var texts []string
	for _, r := range readings[:min(len(readings), most)] {
		text := kpi.AppendNumber(nil, r.value)
		if r.weight != 1 {
			text = append(kpi.AppendNumber(append(text, " (weight "...), r.weight), ')')
		}
		texts = append(texts, string(text))
	}
	if len(readings) > most {
		texts = append(texts, fmt.Sprintf("… (%d values)", len(readings)))
	}
	return strings.Join(texts, ", ")
}
