package sqlsource

import (
	"cmp"
	"slices"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// entityCell scans which entity of a batch a row is of.
type entityCell struct {
	batch  []string // sorted
	only   bool     // every row is of the batch's one entity
	placed bool     // the column holds a place in the batch
	text   database.Text
	key    string // empty for an entity that was not asked for
}

func (c *entityCell) Scan(value any) error {
	if place, ok := value.(int64); ok && c.placed && place >= 0 && place < int64(len(c.batch)) {
		c.key = c.batch[place]
		return nil
	}
	if c.only {
		c.key = c.batch[0]
		return nil
	}
	err := c.text.Scan(value)
	if string(c.text) != c.key {
		c.key = ""
		if place, wanted := slices.BinarySearch(c.batch, string(c.text)); wanted {
			c.key = c.batch[place]
		}
	}
	return err
}

// measurementScan turns the rows of one query into measurements.
type measurementScan struct {
	reader *reader
	metric string
	span   kpi.Range
	emit   func(kpi.Measurement) error

	entity        entityCell
	time          timeCell
	value, weight database.Number

	ties   []kpi.Measurement
	tiedAt kpi.Time
}

func (s *measurementScan) row() error {
	if s.entity.key == "" || !s.value.Finite() || !s.time.present || !s.span.Contains(s.time.time) {
		return nil
	}
	m := kpi.Measurement{Metric: s.metric, Entity: s.entity.key, Time: s.time.time, Value: s.value.Value, Weight: s.weight.Weight()}
	if !s.reader.sortsTies {
		return database.Passed(s.emit(m))
	}
	if s.time.stored != s.tiedAt {
		if err := s.flushTies(); err != nil {
			return database.Passed(err)
		}
	}
	s.ties, s.tiedAt = append(s.ties, m), s.time.stored
	return nil
}

// flushTies emits the rows that share a time in the order of their values. An
// ORDER BY for that would keep the database from using its index.
func (s *measurementScan) flushTies() error {
	if len(s.ties) > 1 {
		slices.SortFunc(s.ties, func(a, b kpi.Measurement) int {
			return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.Weight, b.Weight))
		})
	}
	for _, m := range s.ties {
		if err := s.emit(m); err != nil {
			return err
		}
	}
	s.ties = s.ties[:0]
	return nil
}
