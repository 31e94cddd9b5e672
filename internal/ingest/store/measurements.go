package store

import (
	"cmp"
	"context"
	"database/sql"
	"slices"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// chunkRecords is about how many records are compared with the database at once.
const chunkRecords = 1 << 14

// merger takes sorted records, and stores them chunk by chunk. A chunk is of
// one metric, and never ends between records that share an entity and a time.
type merger struct {
	*writer
	input   *intake
	options ImportOptions
	rows    *measurementInserter

	chunk    []record
	entities []string   // those in chunk
	fresh    []numbered // the rows to insert for one series; kept for its memory
	counts   Imported
}

// moment is one time of one entity, in the metric of a chunk.
type moment struct {
	entity uint32
	time   kpi.Time
}

// storedRows is what the database holds for a moment.
type storedRows struct {
	readings  []reading // without the rows that are no measurements
	spellings []any     // of the time, as the driver gave them; SQLite can hold several
	nextSeq   int64
}

func sameMoment(a, b record) bool { return a.sameSeries(b) && a.time == b.time }

func (m *merger) add(ctx context.Context, r record) error {
	if len(m.chunk) > 0 {
		last := m.chunk[len(m.chunk)-1]
		full := len(m.chunk) >= chunkRecords && !sameMoment(r, last) ||
			len(m.entities) >= database.MaxListLength && r.entity != last.entity
		if full || r.metric != last.metric {
			if err := m.storeChunk(ctx); err != nil {
				return err
			}
		}
	}
	if len(m.chunk) == 0 || r.entity != m.chunk[len(m.chunk)-1].entity {
		m.entities = append(m.entities, m.input.entities[r.entity].Key)
	}
	m.chunk = append(m.chunk, r)
	return nil
}

func (m *merger) storeChunk(ctx context.Context) error {
	if len(m.chunk) == 0 {
		return nil
	}
	stored, err := m.readStored(ctx)
	if err != nil {
		return err
	}
	for rest := m.chunk; len(rest) > 0; {
		series := rest[:prefixLength(rest, record.sameSeries)]
		if err := m.storeSeries(ctx, series, stored); err != nil {
			return err
		}
		rest = rest[len(series):]
	}
	m.chunk, m.entities = m.chunk[:0], m.entities[:0]
	m.options.Progress(m.counts.Added + m.counts.Unchanged + m.counts.Replaced)
	return nil
}

// readStored returns what the database holds for the chunk's moments.
func (m *merger) readStored(ctx context.Context) (map[moment]*storedRows, error) {
	var span kpi.Range
	for _, r := range m.chunk {
		span = span.Hull(kpi.Range{From: r.time, To: r.time + 1})
	}
	first, last := m.engine.Between(span)
	stored := map[moment]*storedRows{}
	var (
		entity        database.Text
		spelling      any
		seq           int64
		value, weight database.Number
	)
	err := m.query(ctx, "stored_measurements", func(row *sql.Rows) error {
		if err := row.Scan(&entity, &spelling, &seq, &value, &weight); err != nil {
			return err
		}
		clock, err := database.ClockOf(spelling)
		number, known := m.input.entityKeys.find(string(entity))
		at := moment{number, clock.Time}
		if err != nil || !known || !m.chunkHas(at) {
			return err
		}
		rows := stored[at]
		if rows == nil {
			rows = &storedRows{}
			stored[at] = rows
		}
		if n := len(rows.spellings); n == 0 || database.AsText(rows.spellings[n-1]) != database.AsText(spelling) {
			rows.spellings = append(rows.spellings, spelling)
		}
		rows.nextSeq = max(rows.nextSeq, seq+1)
		if value.Finite() {
			rows.readings = append(rows.readings, reading{value.Value, weight.Weight()})
		}
		return nil
	}, database.Value("metric", m.input.metrics[m.chunk[0].metric].Key), database.List("entities", m.entities), first, last)
	return stored, err
}

func (m *merger) chunkHas(at moment) bool {
	ranks := m.input.entityKeys.rank()
	_, found := slices.BinarySearchFunc(m.chunk, at, func(r record, at moment) int {
		return cmp.Or(cmp.Compare(ranks[r.entity], ranks[at.entity]), cmp.Compare(r.time, at.time))
	})
	return found
}

// numbered is a record with its place among those of its moment.
type numbered struct {
	record
	seq int64
}

func (m *merger) storeSeries(ctx context.Context, series []record, stored map[moment]*storedRows) error {
	metric, entity := m.input.metrics[series[0].metric], m.input.entities[series[0].entity].Key
	var obsolete []any
	m.fresh = m.fresh[:0]
	for rest := series; len(rest) > 0; {
		records := rest[:prefixLength(rest, sameMoment)]
		rest = rest[len(records):]
		held, seq := stored[moment{records[0].entity, records[0].time}], int64(0)
		switch settle(records, held, m.options.OnConflict) {
		case refused:
			return conflictError(metric, entity, records, held.readings)
		case unchanged:
			m.counts.Unchanged += int64(len(records))
			continue
		case replaced:
			m.counts.Replaced += int64(len(records))
			obsolete = append(obsolete, held.spellings...)
		case added:
			m.counts.Added += int64(len(records))
			if held != nil {
				seq = held.nextSeq
			}
		}
		for i, r := range records {
			m.fresh = append(m.fresh, numbered{r, seq + int64(i)})
		}
	}
	for times := range slices.Chunk(obsolete, database.MaxListLength) {
		err := m.exec(ctx, "delete_times",
			database.Value("metric", metric.Key), database.Value("entity", entity), database.List("times", times))
		if err != nil {
			return err
		}
	}
	return m.rows.addSeries(ctx, metric, entity, m.fresh)
}
