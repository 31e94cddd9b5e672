package store

import (
	"context"
	"slices"

	"kpiserver/internal/database"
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
	labels  *labelInserter

	chunk    []record
	entities []string   // those in chunk
	fresh    []numbered // the rows to insert for one series; kept for its memory
	counts   Imported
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
		arguments := []database.Argument{database.Value("metric", metric.Key), database.Value("entity", entity), database.List("times", times)}
		for _, query := range []string{"delete_times", "delete_label_times"} {
			if err := m.exec(ctx, query, arguments...); err != nil {
				return err
			}
		}
	}
	if err := m.labels.addSeries(ctx, metric, entity, m.fresh); err != nil {
		return err
	}
	return m.rows.addSeries(ctx, metric, entity, m.fresh)
}
