package datafile

import (
	"slices"
	"strings"
	"time"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

var looseZoneWords = cell.Words("zone offset timezone tz")

// holdsZones goes by a clear header, or by a loose one over cells that can be nothing else.
func (l *layout) holdsZones(c *column) bool {
	if !c.name.has(zoneWords) && !c.name.has(looseZoneWords) {
		return false
	}
	texts := l.texts(c)
	if c.name.is(zoneWords) || len(texts) == 0 {
		return len(texts) > 0
	}
	return !slices.ContainsFunc(slices.Compact(texts), func(text string) bool {
		isOffset := strings.Contains(text, ":") && strings.ContainsAny(text, "+-")
		return !isOffset && !strings.Contains(text, "/") && text != "UTC" || !readRowZone(text).known
	})
}

// rowZone is a named zone, or else an offset or abbreviation in mark.
type rowZone struct {
	location *time.Location
	mark     cell.Moment
	known    bool
}

func readRowZone(text string) rowZone {
	var zone rowZone
	if zone.known = cell.ReadZone(text, &zone.mark); zone.known && zone.mark.HasOffset {
		return zone
	}
	if location, err := time.LoadLocation(text); err == nil && text != "" && text != "Local" {
		return rowZone{location: location, known: true}
	}
	return zone
}

// rowZones gives each row the zone that its cell names.
type rowZones struct {
	*layout
	clock   *clock
	byText  map[string]*rowZone
	moment  cell.Moment
	used    bool
	unknown witness // the first cell that --source-timezone stood in for
}

// newRowZones gives nil if no column has a say in the times.
func newRowZones(l *layout, c *clock) *rowZones {
	if l.zone == nil || !l.instants || slices.ContainsFunc(l.time, saysUTC) {
		return nil
	}
	return &rowZones{layout: l, clock: c, byText: map[string]*rowZone{}}
}

func (z *rowZones) lookUp(text string) *rowZone {
	const mostKept = 4096
	if zone := z.byText[text]; zone != nil {
		return zone
	}
	zone := readRowZone(strings.Clone(text))
	if len(z.byText) < mostKept {
		z.byText[strings.Clone(text)] = &zone
	}
	return &zone
}

// apply sets the clock for the row. The moment that it gives is valid until the next call.
func (z *rowZones) apply(row *table.Row, m *cell.Moment) (*cell.Moment, error) {
	text := row.Cell(z.zone.index)
	zone := z.lookUp(text)
	z.used = z.used || zone.known
	if zone.location != nil {
		z.clock.moveTo(zone.location)
		return m, nil
	}
	z.clock.moveTo(z.clock.home)
	switch {
	case zone.known:
		z.moment = m.Plus(zone.mark)
		return &z.moment, nil
	case z.clock.home == time.UTC: // the default, which nobody may have chosen
		return nil, z.zone.errorAt(row.Line, "%q is no time zone; write it like Europe/Oslo or +01:00, "+
			"or give the zone of such rows with --source-timezone (Etc/UTC for UTC)", clip(text))
	}
	z.unknown.keepFirst(row.Line, text)
	return m, nil
}
