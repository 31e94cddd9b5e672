package facets

import (
	"time"

	"kpiserver/kpi"
)

// Moment is the value of from, to or now: a period of the calendar, a clock
// time, or a time relative to now or latest. The zero value means that none
// is given.
type Moment struct {
	text   string
	anchor anchor
	wall   kpi.Time // as written, if the anchor is the calendar
	offset kpi.Time // ahead of UTC, if zoned
	zoned  bool
	steps  []step   // from a relative anchor
	whole  kpi.Unit // the period that is meant whole; 0 for an instant
}

type anchor uint8

const (
	onCalendar anchor = iota
	atNow
	atLatest
	inFiscalYear // wall is in the calendar year in which that ends, as far into it
)

type step struct {
	count int
	unit  kpi.Unit
}

// MomentAt returns the moment that is exactly t, written on the clock of zone.
func MomentAt(t kpi.Time, zone *time.Location) Moment {
	t = min(max(t, kpi.MinTime), kpi.MaxTime)
	offset := kpi.Calendar{Zone: zone}.Offset(t)
	if offset%kpi.OneMinute != 0 || t+offset < kpi.MinTime || t+offset > kpi.MaxTime {
		offset, zone = 0, time.UTC // RFC 3339 cannot write these
	}
	return Moment{text: t.In(zone).Format(time.RFC3339Nano), wall: t + offset, offset: offset, zoned: true}
}

// MomentOn returns the whole day in which the wall clock reads wall.
func MomentOn(wall kpi.Time) Moment {
	day := min(max(wall, kpi.MinTime), kpi.MaxTime).Floor(kpi.OneDay)
	return Moment{text: day.UTC().Format(time.DateOnly), wall: day, whole: kpi.Day}
}

func (m Moment) String() string { return m.text }

// IsZero reports whether no moment is given.
func (m Moment) IsZero() bool { return m.text == "" }

// Relative reports whether m counts from now or from latest.
func (m Moment) Relative() bool { return m.anchor == atNow || m.anchor == atLatest }

// FromLatest reports whether m counts from latest.
func (m Moment) FromLatest() bool { return m.anchor == atLatest }

// Clock is what moments are resolved against.
type Clock struct {
	Calendar    kpi.Calendar
	Now, Latest kpi.Time
	// Dates says that the metric has calendar dates. The calendar is then
	// that of UTC, and a written offset is ignored: a date has no zone.
	Dates bool
}

// Resolve returns the period that m names. As from it means the period's
// start and as to its end; the two are the same for an instant.
func (m Moment) Resolve(clock Clock) kpi.Range {
	calendar := clock.Calendar
	if m.anchor == inFiscalYear {
		year, month, _ := m.wall.UTC().Date()
		m.wall = kpi.Calendar{}.Add(calendar.YearStart.FirstDay(year), int(month)-1, kpi.One(kpi.Month))
	}
	switch {
	case m.Relative():
		return m.resolveRelative(clock)
	case m.zoned && !clock.Dates:
		return kpi.Range{From: m.wall - m.offset, To: m.wall - m.offset}
	case m.whole == 0:
		return kpi.Range{From: calendar.Instant(m.wall), To: calendar.Instant(m.wall)}
	}
	end := kpi.Calendar{}.Add(m.wall, 1, kpi.One(m.whole))
	return kpi.Range{From: calendar.Instant(m.wall), To: calendar.Instant(end)}
}

func (m Moment) resolveRelative(clock Clock) kpi.Range {
	t := clock.Now
	if m.anchor == atLatest {
		t = clock.Latest
	}
	for _, step := range m.steps {
		t = min(max(clock.Calendar.Add(t, step.count, kpi.One(step.unit)), kpi.MinTime), kpi.MaxTime)
	}
	if m.whole == 0 {
		return kpi.Range{From: t, To: t}
	}
	return clock.Calendar.Bucket(t, kpi.One(m.whole))
}
