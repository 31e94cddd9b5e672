package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// clock turns what a file's clock read into instants.
type clock struct {
	home        *time.Location // the zone of rows that name none
	calendar    kpi.Calendar
	newestFirst bool
	steady      kpi.Range // readings that all have the offset
	offset      kpi.Time
	used        bool // some time had no offset of its own

	folds     map[string]fold // by series
	repeated  int             // rows in a repeated hour
	firstLine int             // of those
}

// fold is a series' way through the hour that repeats when clocks go back.
type fold struct {
	previous kpi.Time
	turned   bool // its readings have started over
}

func newClock(l *layout) *clock {
	c := &clock{calendar: kpi.Calendar{Zone: time.UTC}, newestFirst: l.newestFirst, folds: map[string]fold{}}
	if l.instants && l.options.Zone != nil && !slices.ContainsFunc(l.time, saysUTC) {
		c.calendar.Zone = l.options.Zone
	}
	c.home = c.calendar.Zone
	return c
}

func (c *clock) moveTo(zone *time.Location) {
	if zone != c.calendar.Zone {
		c.calendar.Zone, c.steady = zone, kpi.Range{}
	}
}

// saysUTC accepts "time (UTC)" and "gmt_time", but not "time (UTC+1)".
func saysUTC(c *column) bool {
	header := strings.NewReplacer("(", " ", "[", " ").Replace(c.header)
	return nameOf(header).has(utcWords) && !strings.ContainsAny(header, "+-0123456789")
}

// instants gives the same instant twice, but for a reading in a repeated hour.
func (c *clock) instants(m *cell.Moment) (early, late kpi.Time, err error) {
	wall, ok := m.Wall()
	switch {
	case !ok:
		return 0, 0, errors.New("the calendar has no such date; correct it or empty the row")
	case m.HasOffset:
		early, late = wall-m.Offset, wall-m.Offset
	case c.steady.Contains(wall) && m.ZoneName == "":
		early, late = wall-c.offset, wall-c.offset
	default:
		early, late, err = c.lookUp(wall, m.ZoneName)
	}
	if err == nil && (early < kpi.MinTime || late > kpi.MaxTime) {
		err = errors.New("the time is outside the years 1 to 9999")
	}
	return early, late, err
}

func (c *clock) lookUp(wall kpi.Time, zoneName string) (early, late kpi.Time, err error) {
	c.used = true
	day := wall.Floor(kpi.OneDay)
	if offset := c.calendar.Offset(day - kpi.OneDay); offset == c.calendar.Offset(day+2*kpi.OneDay) {
		c.steady, c.offset = kpi.Range{From: day, To: day + kpi.OneDay}, offset
	}
	early, late, shown := c.calendar.Instants(wall)
	fits := func(instant kpi.Time) bool {
		name, _ := instant.In(c.calendar.Zone).Zone()
		return shown && (zoneName == "" || zoneName == name)
	}
	switch earlyFits, lateFits := fits(early), fits(late); {
	case earlyFits && lateFits:
		return early, late, nil
	case earlyFits:
		return early, early, nil
	case lateFits:
		return late, late, nil
	case zoneName != "":
		return 0, 0, c.abbreviationError(zoneName)
	}
	return 0, 0, fmt.Errorf("clocks in %s skipped %s; if the file's clock ignores daylight saving, "+
		"give a fixed zone such as --source-timezone UTC or Etc/GMT-1", c.calendar.Zone, wall.UTC().Format("2006-01-02 15:04"))
}

func (c *clock) abbreviationError(abbreviation string) error {
	if c.calendar.Zone == time.UTC {
		return fmt.Errorf("the abbreviation %s does not say for certain which time zone is meant; "+
			"name the zone with --source-timezone, such as America/Chicago for CST or Asia/Kolkata for IST", abbreviation)
	}
	return fmt.Errorf("%s does not call its time %s on that date; name the zone that does with --source-timezone", c.calendar.Zone, abbreviation)
}

// choose goes by the order of the rows: a reading belongs to the second round
// of the hour if it repeats the one before, or once the readings have started over.
func (c *clock) choose(series string, line int, early, late kpi.Time) kpi.Time {
	if c.repeated++; c.repeated == 1 {
		c.firstLine = line
	}
	state, seen := c.folds[series]
	step := early - state.previous
	if c.newestFirst {
		early, late, step = late, early, -step
	}
	if seen = seen && step > -kpi.OneDay && step < kpi.OneDay; !seen {
		state.turned = false
	}
	state.previous, state.turned = min(early, late), state.turned || seen && step < 0
	c.folds[series] = state
	if state.turned || seen && step == 0 {
		return late
	}
	return early
}
