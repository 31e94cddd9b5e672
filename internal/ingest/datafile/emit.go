package datafile

import (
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

// emitter is the second pass, which sends the measurements.
type emitter struct {
	*keys
	rows         *rowReader
	clock        *clock
	zones        *rowZones // nil unless a column gives them
	coverage     coverage  // nil unless the rows have periods of several lengths
	nextYear     int
	future       witness // the first year of two digits that was put after nextYear
	weightColumn *column
	entity       *entity  // of the latest row with a value
	time         kpi.Time // of the latest row
	span         kpi.Range
	years        stray.Tally
	measurements int
	gaps         int // cells with a word or a number for no value
}

func emit(ctx context.Context, l *layout, found *survey, source *catalog) (Report, error) {
	e := &emitter{keys: newKeys(l, source, !found.instants), rows: newRowReader(l), clock: newClock(l, found), weightColumn: l.one(roleWeight)}
	e.zones, e.nextYear = newRowZones(l, found, e.clock), time.Now().Year()+1
	if bits.OnesCount8(found.lengths) > 1 && len(e.rows.periods) == 0 {
		e.coverage = coverage{}
	}
	if err := e.rows.each(ctx, e.sendRow); err != nil {
		return Report{}, err
	}
	if e.measurements == 0 {
		return Report{}, errors.New("it holds no measurements: every value is empty or missing")
	}
	return e.report(found.rows), nil
}

func (e *emitter) sendRow(row *table.Row) error {
	// Rows without values take their turn in a repeated hour too, but need no time that exists.
	var timeErr error
	if len(e.rows.periods) == 0 {
		e.time, timeErr = e.instant(row, &e.rows.moment, e.layout.time[len(e.layout.time)-1])
	}
	var slots []*metric
	weight := 1.0
	for i, c := range e.valueColumns {
		var value float64
		var unit string
		var err error
		if c.notation.isPlain() {
			value, unit, err = e.number(row, c)
		} else {
			value, unit, err = e.spelledValue(row, c)
		}
		if err != nil {
			return err
		}
		if math.IsNaN(value) {
			continue
		}
		if slots == nil {
			if weight, err = e.startRow(row); err != nil || timeErr != nil {
				return errors.Join(timeErr, err)
			}
			slots = e.metricsOf(row)
			if c.role != rolePeriod {
				e.years.Add(e.time, row.Line)
			}
		}
		if err := e.send(row, c, &slots[min(i, len(slots)-1)], value, weight, unit); err != nil {
			return err
		}
	}
	return nil
}

// startRow finds the entity and the weight of a row that has a value.
func (e *emitter) startRow(row *table.Row) (weight float64, err error) {
	if e.entity, err = e.entityOf(row, e.entity); err != nil || e.weightColumn == nil {
		return 1, err
	}
	if weight, _, err = e.number(row, e.weightColumn); err == nil && !(weight >= 0) {
		err = e.weightColumn.errorAt(row.Line, "%q is no weight; a row with values needs one of 0 or more", clip(row.Cell(e.weightColumn.index)))
	}
	return weight, err
}

func (e *emitter) send(row *table.Row, c *column, slot **metric, value, weight float64, unit string) (err error) {
	if c.role == rolePeriod {
		moment := e.rows.moment.Plus(c.period)
		if e.time, err = e.instant(row, &moment, c); err != nil {
			return err
		}
	}
	if unit == "" && c.unitColumn != nil && !cell.IsMissing(row.Cell(c.unitColumn.index)) {
		unit = row.Cell(c.unitColumn.index)
	}
	if *slot == nil {
		if *slot, err = e.announceMetric(row, c, unit); err != nil {
			return err
		}
	}
	m := *slot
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
		if err := e.coverage.add(seriesKey{m.key, e.entity.key}, e.rows, row); err != nil {
			return err
		}
	}
	m.extremes.add(value)
	if !e.span.Contains(e.time) {
		e.span = e.span.Hull(kpi.Range{From: e.time, To: e.time + 1})
	}
	e.measurements++
	return e.source.sink.Measurement(kpi.Measurement{Metric: m.key, Entity: e.entity.key, Time: e.time, Value: value, Weight: weight})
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
	series := string(e.textOf(row, e.entityColumns))
	series += string(e.textOf(row, e.metricColumns))
	return e.clock.choose(series, row.Line, early, late), nil
}
