package store

import (
	"cmp"
	"context"
	"database/sql"
	"slices"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// moment is one time of one entity, in the metric of a chunk.
type moment struct {
	entity uint32
	time   kpi.Time
}

// storedRows is what the database holds for a moment.
type storedRows struct {
	readings  []reading // without the rows that are no measurements
	spellings []any     // of the time, as the driver gave them; SQLite can hold several
	nextSeq   int64     // is also past any labels that have lost their measurement
	hasLabels bool
}

// storedKey scans the key of a row of kpi_measurements or kpi_labels.
type storedKey struct {
	entity   database.Text
	spelling any
	seq      int64
}

// labelsKey is how a measurement finds its labels.
type labelsKey struct {
	entity, spelling string
	seq              int64
}

func (k *storedKey) ofLabels() labelsKey {
	return labelsKey{entity: string(k.entity), spelling: database.AsText(k.spelling), seq: k.seq}
}

// storedChunk is what the database holds for the moments of a merger's chunk.
type storedChunk struct {
	merger  *merger
	moments map[moment]*storedRows
	labels  map[labelsKey]string
}

// readStored returns what the database holds for the chunk's moments.
func (m *merger) readStored(ctx context.Context) (map[moment]*storedRows, error) {
	var span kpi.Range
	for _, r := range m.chunk {
		span = span.Hull(kpi.Range{From: r.time, To: r.time + 1})
	}
	first, last := m.engine.Between(span)
	metric := m.input.metrics[m.chunk[0].metric].Key
	arguments := []database.Argument{database.Value("metric", metric), database.List("entities", m.entities), first, last}

	stored := storedChunk{merger: m, moments: map[moment]*storedRows{}, labels: map[labelsKey]string{}}
	if err := stored.readLabels(ctx, arguments); err != nil {
		return nil, err
	}
	return stored.moments, stored.readMeasurements(ctx, arguments)
}

func (c *storedChunk) readLabels(ctx context.Context, arguments []database.Argument) error {
	var key storedKey
	var labels database.Text
	return c.merger.query(ctx, "stored_labels", func(row *sql.Rows) error {
		if err := row.Scan(&key.entity, &key.spelling, &key.seq, &labels); err != nil {
			return err
		}
		rows, err := c.note(&key)
		if err != nil || rows == nil {
			return err
		}
		rows.hasLabels = true
		c.labels[key.ofLabels()] = string(labels)
		return nil
	}, arguments...)
}

func (c *storedChunk) readMeasurements(ctx context.Context, arguments []database.Argument) error {
	var key storedKey
	var value, weight database.Number
	return c.merger.query(ctx, "stored_measurements", func(row *sql.Rows) error {
		if err := row.Scan(&key.entity, &key.spelling, &key.seq, &value, &weight); err != nil {
			return err
		}
		rows, err := c.note(&key)
		if err != nil || rows == nil || !value.Finite() {
			return err
		}
		stored := reading{value: value.Value, weight: weight.Weight()}
		if rows.hasLabels {
			stored.labels = c.labels[key.ofLabels()]
		}
		rows.readings = append(rows.readings, stored)
		return nil
	}, arguments...)
}

// note records that a key is taken. It returns nil if the chunk lacks the key's moment.
func (c *storedChunk) note(key *storedKey) (*storedRows, error) {
	clock, err := database.ClockOf(key.spelling)
	if err != nil {
		return nil, err
	}
	entity, known := c.merger.input.entityKeys.find(string(key.entity))
	at := moment{entity, clock.Time}
	if !known || !c.merger.chunkHas(at) {
		return nil, nil
	}
	rows := c.moments[at]
	if rows == nil {
		rows = &storedRows{}
		c.moments[at] = rows
	}
	if n := len(rows.spellings); n == 0 || database.AsText(rows.spellings[n-1]) != database.AsText(key.spelling) {
		rows.spellings = append(rows.spellings, key.spelling)
	}
	rows.nextSeq = max(rows.nextSeq, key.seq+1)
	return rows, nil
}

func (m *merger) chunkHas(at moment) bool {
	ranks := m.input.entityKeys.rank()
	_, found := slices.BinarySearchFunc(m.chunk, at, func(r record, at moment) int {
		return cmp.Or(cmp.Compare(ranks[r.entity], ranks[at.entity]), cmp.Compare(r.time, at.time))
	})
	return found
}
