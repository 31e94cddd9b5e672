package datafile

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"time"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/internal/query/stray"
	"kpiserver/kpi"
)

// emitter is the last pass, which sends the measurements.
type emitter struct {
	*keys
	roster       *roster
	rows         *rowReader
	periods      []*column
	moment       *cell.Moment // of the latest row
	clock        *clock
	zones        *rowZones    // nil unless a column gives them
	coverage     coverage     // nil unless the rows have periods of several lengths
	tables       *tableWriter // nil unless the file has dimensions or a count
	counts       *metricSet   // that holds the count, if there is one
	nextYear     int
	future       witness // the first year of two digits that was put after nextYear
	weightColumn *column
	batch        *batch
	glanced      []entity // of its rows
	place        int      // of the latest row in it
	entity       entity   // of the latest row with a value
	weight       float64  // of that row
	time         kpi.Time // of the latest row
	span         kpi.Range
	years        stray.Tally
	measurements int
	gaps         int // cells with a word or a number for no value
}

func emit(ctx context.Context, l *layout, source *catalog) (Report, error) {
	e := &emitter{keys: newKeys(l, source), roster: newRoster(l, source), rows: newRowReader(l), clock: newClock(l)}
	e.weightColumn = l.one(roleWeight)
	e.periods = l.withRole(rolePeriod)
	e.zones, e.nextYear = newRowZones(l, e.clock), time.Now().Year()+1
	if bits.OnesCount8(l.lengths) > 1 && len(e.periods) == 0 {
		e.coverage = coverage{}
	}
	if l.count != "" || len(l.dimensions) > 0 {
		e.tables = newTableWriter(l, source.sink)
	}
	if l.count != "" {
		e.counts = cmp.Or(e.wide, &metricSet{metrics: make([]*metric, 1)})
	}
	if err := e.rows.eachBatch(ctx, numberers(l), e.sendBatch); err != nil {
		return Report{}, err
	}
	if e.measurements == 0 || len(e.valueColumns) > 0 && len(e.ordered) == 1 && e.ordered[0].key == l.count {
		return Report{}, errors.New("it holds no measurements: every value is empty or missing")
	}
	e.notePlaceholders()
	return e.report(), nil
}

// numberers are in the order of a feed's numbers.
func numberers(l *layout) []*numberer {
	all := []*numberer{newEntityNumberer(l)}
	for _, c := range l.dimensions {
		all = append(all, newLabelNumberer(c))
	}
	return all
}

func (e *emitter) sendBatch(b *batch) error {
	e.batch = b
	e.glanced = e.roster.glance(e.glanced[:0], b.numbers[0])
	for e.place = range b.rows {
		if err := e.sendRow(&b.rows[e.place]); err != nil {
			return err
		}
	}
	return nil
}

func (e *emitter) sendRow(timed *timedRow) error {
	row := &timed.Row
	e.moment = &timed.moment
	// Rows without values take their turn in a repeated hour too, but need no time that exists.
	var timeErr error
	if len(e.periods) == 0 {
		e.time, timeErr = e.instant(row, e.moment, e.layout.time[len(e.layout.time)-1])
	}
	var set *metricSet // nil until the row has shown a value
	for i, c := range e.valueColumns {
		value, unit, err := e.value(row, c)
		if err != nil {
			return err
		}
		if math.IsNaN(value) {
			continue
		}
		if set == nil {
			if err := e.startRow(row, e.weightColumn); err != nil || timeErr != nil {
				return errors.Join(timeErr, err)
			}
			set = e.metricsOf(row)
		}
		if err := e.send(row, c, set, min(i, len(set.metrics)-1), value, unit); err != nil {
			return err
		}
	}
	if e.counts != nil && set == nil {
		if err := e.startRow(row, nil); err != nil || timeErr != nil {
			return errors.Join(timeErr, err)
		}
	}
	return e.endRow(row, set)
}

func (e *emitter) value(row *table.Row, c *column) (value float64, unit string, err error) {
	if c.notation.isPlain() {
		return e.number(row, c)
	}
	return e.spelledValue(row, c)
}

// startRow finds the entity, the weight and the labels of a row that has a value or is counted.
func (e *emitter) startRow(row *table.Row, weights *column) (err error) {
	if e.entity, err = e.roster.entityOf(row, e.batch.numbers[0][e.place], e.glanced[e.place]); err != nil {
		return err
	}
	e.weight = 1
	if weights != nil {
		if e.weight, _, err = e.number(row, weights); err != nil {
			return err
		}
		if !(e.weight >= 0) {
			return weights.errorAt(row.Line, "%q is no weight; a row with values needs one of 0 or more", clip(row.Cell(weights.index)))
		}
	}
	if len(e.periods) == 0 {
		e.years.Add(e.time, row.Line)
	}
	if e.tables == nil {
		return nil
	}
	e.tables.row.Entity = e.roster.appendKey(e.tables.row.Entity[:0], row, e.entity)
	for i, numbers := range e.batch.numbers {
		e.tables.row.Numbers[i] = numbers[e.place]
	}
	e.tables.row.Weight = e.weight
	return e.tables.readLabels(row)
}

// endRow sends a table's row: its values, if set is not nil, and its count.
func (e *emitter) endRow(row *table.Row, set *metricSet) (err error) {
	if e.tables == nil || len(e.periods) > 0 {
		return nil
	}
	if set != nil && set != e.counts {
		if err := e.tables.write(set, e.time); err != nil {
			return err
		}
	}
	if e.counts == nil {
		return nil
	}
	last := len(e.counts.metrics) - 1
	if e.counts.metrics[last] == nil {
		if e.counts.metrics[last], err = e.announce(row, kpi.RowCount(e.count, e.dates)); err != nil {
			return err
		}
	}
	e.counts.metrics[last].pending = 1
	e.tallyMeasurement()
	return e.tables.write(e.counts, e.time)
}

func (e *emitter) tallyMeasurement() {
	if !e.span.Contains(e.time) {
		e.span = e.span.Hull(kpi.Range{From: e.time, To: e.time + 1})
	}
	e.measurements++
}

// send takes the value of the metric at one place in the set.
func (e *emitter) send(row *table.Row, c *column, set *metricSet, place int, value float64, unit string) (err error) {
	if c.role == rolePeriod {
		moment := e.moment.Plus(c.period)
		if e.time, err = e.instant(row, &moment, c); err != nil {
			return err
		}
	}
	if unit == "" && c.unitColumn != nil && !cell.IsMissing(row.Cell(c.unitColumn.index)) {
		unit = row.Cell(c.unitColumn.index)
	}
	if set.metrics[place] == nil {
		if set.metrics[place], err = e.announceMetric(row, c, unit); err != nil {
			return err
		}
	}
	m := set.metrics[place]
	if unit != "" && unit != m.unit {
		if m.unit != "" {
			return c.errorAt(row.Line, "this value is in %q, but earlier ones of %q are in %q; convert them to one unit", clip(unit), m.key, clip(m.unit))
		}
		m.unit = strings.Clone(unit)
	}
	if c.notation.mixed {
		if err := m.checkOneNotation(row, c, value); err != nil {
			return err
		}
	}
	if e.coverage != nil {
		if err := e.coverage.add(seriesKey{m.key, e.roster.keys[e.entity.id]}, e.layout.time[0], e.moment, row); err != nil {
			return err
		}
	}
	m.extremes.add(value)
	if !e.events && m == e.ordered[0] {
		e.roster.sums[e.entity.id] += value
	}
	e.tallyMeasurement()
	if e.tables == nil {
		entity := e.roster.keys[e.entity.id]
		return e.source.sink.Measurement(kpi.Measurement{Metric: m.key, Entity: entity, Time: e.time, Value: value, Weight: e.weight})
	}
	m.pending = value
	if c.role == rolePeriod { // each cell has a time of its own
		return e.tables.write(set, e.time)
	}
	return nil
}

// number gives NaN for a cell without a value.
func (e *emitter) number(row *table.Row, c *column) (value float64, unit string, err error) {
	text := row.Cell(c.index)
	if text == "" {
		return math.NaN(), "", nil
	}
	number, ok := cell.ParseNumber(text)
	value = number.With(c.mark)
	if row.Type(c.index) == table.Number {
		value = number.Point
	}
	switch {
	case e.missing.hasText(text), ok && slices.Contains(e.missing.numbers, value), !ok && cell.IsMissing(text):
		e.gaps++
		return math.NaN(), "", nil
	case !ok:
		return 0, "", notANumber(c, row.Line, text)
	case math.IsNaN(value) && e.options.Decimal != "":
		return 0, "", c.errorAt(row.Line, "%q is not a number under --decimal %q", clip(text), e.options.Decimal)
	case math.IsNaN(value):
		other := c.cells.marks.point
		if c.mark == ',' {
			other = c.cells.marks.comma
		}
		return 0, "", c.errorAt(row.Line, "%q has another decimal mark than %q in %s; write all numbers one way (--decimal names it)",
			clip(text), other.text, e.noun.at(other.line))
	}
	return value, number.Unit, nil
}

// instant places a moment in time; c is the column to blame if it can't.
func (e *emitter) instant(row *table.Row, m *cell.Moment, c *column) (kpi.Time, error) {
	if m.YearKind != cell.CalendarYear {
		inCalendar, err := m.InCalendar(e.options.YearStart)
		if err != nil && c.role == rolePeriod {
			return 0, c.errorAt(e.headerLine, "%v", err)
		} else if err != nil {
			return 0, c.errorAt(row.Line, "%q: %v", clip(row.Cell(c.index)), err)
		}
		m = &inCalendar
	}
	if m.ShortYear && m.Year > e.nextYear && e.future.line == 0 {
		e.future = witness{line: row.Line, text: strconv.Itoa(m.Year)}
		if c.role == rolePeriod {
			e.future.line = e.headerLine
		}
	}
	if e.zones != nil && !m.HasOffset {
		var err error
		if m, err = e.zones.apply(row, m); err != nil {
			return 0, err
		}
	}
	early, late, err := e.clock.instants(m)
	if err != nil {
		return 0, c.errorAt(row.Line, "%v", err)
	}
	if early == late {
		return early, nil
	}
	series := string(appendCells(nil, row, slices.Concat(e.roster.columns, e.metricColumns)))
	return e.clock.choose(series, row.Line, early, late), nil
}
