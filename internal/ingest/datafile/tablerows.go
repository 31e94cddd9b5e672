package datafile

import (
	"fmt"
	"math"

	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// tableWriter sends the rows of a file that has dimensions or a count.
type tableWriter struct {
	sink       feed.Sink
	noun       noun
	dimensions []*labeller
	leading    int
	entityName string
	row        feed.Row
}

func newTableWriter(l *layout, sink feed.Sink) *tableWriter {
	w := &tableWriter{sink: sink, noun: l.noun, leading: l.leading}
	if entity := l.withRole(roleEntity); len(entity) == 1 {
		w.entityName = entity[0].title()
	}
	for _, c := range l.dimensions {
		w.dimensions = append(w.dimensions, newLabeller(l, c))
	}
	w.row.Labels = make([][]byte, len(w.dimensions))
	w.row.Numbers = make([]uint32, 1+len(w.dimensions))
	return w
}

// readLabels takes the row's number in each dimension from w.row.
func (w *tableWriter) readLabels(row *table.Row) error {
	for i, dimension := range w.dimensions {
		key := dimension.bytesOf(row.Cell(dimension.index), w.row.Numbers[1+i])
		if len(key) > feed.MaxKeyBytes {
			return dimension.errorAt(row.Line, "%v", checkKey("group", string(key)))
		}
		w.row.Labels[i] = key
	}
	return nil
}

// write sends the values that the metrics hold, and empties them.
func (w *tableWriter) write(set *metricSet, at kpi.Time) error {
	w.row.Time = at
	w.row.Values = w.row.Values[:0]
	for _, m := range set.metrics {
		if m != nil {
			w.row.Values = append(w.row.Values, m.pending)
			m.pending = math.NaN()
		}
	}
	if len(w.row.Values) != set.tableWidth {
		if err := w.open(set); err != nil {
			return err
		}
	}
	return set.table(&w.row)
}

// open starts a table of the metrics that have had a value so far. A metric is
// announced with its first value, which may give its unit, so one that starts
// late starts a wider table.
func (w *tableWriter) open(set *metricSet) error {
	described := feed.Table{Leading: w.leading, EntityName: w.entityName}
	for _, m := range set.metrics {
		if m != nil {
			described.Metrics = append(described.Metrics, m.key)
		}
	}
	for _, dimension := range w.dimensions {
		if err := checkKey("classification", dimension.title()); err != nil {
			return fmt.Errorf("%s: %w", w.noun.at(0), err)
		}
		described.Dimensions = append(described.Dimensions, dimension.title())
	}
	var err error
	set.table, err = w.sink.Table(described)
	set.tableWidth = len(described.Metrics)
	return err
}
