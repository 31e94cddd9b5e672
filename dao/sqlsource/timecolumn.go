package sqlsource

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// storage is how a column holds its times.
type storage int

const (
	builtIn    storage = iota // as the built-in schema does
	wallClock                 // a database's own type, without a zone
	ownDate                   // a database's own type, without a time of day
	ownInstant                // a database's own type, which knows its zone
	isoText
	monthText
	number
)

// timeColumn converts between times and what a column holds.
type timeColumn struct {
	engine  database.Engine
	storage storage
	format  TimeFormat     // of a number
	dates   bool           // its times are calendar dates
	guessed bool           // the format comes from the first rows, and later ones may belie it
	zone    *time.Location // of times that have no offset; nil means UTC
	slashes bool           // text is spelt 2020/03/15
	cast    string         // the SQL around each bound; see [database.Argument.Each]
}

func (f TimeFormat) isNumber() bool {
	return f.nanoseconds() > 0 || f == FormatYear || f == FormatMonthKey || f == FormatDateKey
}

// nanoseconds is the unit of a count from 1970, and 0 for other formats.
func (f TimeFormat) nanoseconds() int64 {
	switch f {
	case FormatUnix:
		return 1e9
	case FormatUnixMilli:
		return 1e6
	case FormatUnixMicro:
		return 1e3
	case FormatUnixNano:
		return 1
	default:
		return 0
	}
}

// bounds returns :from and :to, between which the column holds at least all of
// span. They are of the column's own type, so that its index can be used.
func (c *timeColumn) bounds(span kpi.Range) []database.Argument {
	var from, to any
	switch c.storage {
	case number:
		from, to = c.format.numberAt(span.From)-1, c.format.numberAt(span.To)+1
	case isoText:
		from, to = c.textBounds(span)
	case monthText:
		from, to = c.monthAt(span.From), c.monthAt(span.To-1)+"9" // which sorts between that month and the next
	default:
		stored := c.storedSpan(span)
		from, to = c.ownTime(stored.From), c.ownTime(stored.To)
	}
	first, last := c.engine.Between(span)
	return []database.Argument{{Name: "from", Values: []any{from}, Each: c.cast}, {Name: "to", Values: []any{to}, Each: c.cast}, first, last}
}

// storedSpan covers span on the clock that the column keeps.
func (c *timeColumn) storedSpan(span kpi.Range) kpi.Range {
	if c.dates {
		span.To = span.To.Ceil(kpi.OneDay)
	}
	fromLeast, fromMost := c.offsetsNear(span.From)
	toLeast, toMost := c.offsetsNear(span.To)
	switch {
	case c.storage == ownInstant && c.dates:
		span = kpi.Range{From: span.From - fromMost, To: span.To - toLeast}
	case c.storage != ownInstant && !c.dates:
		span = kpi.Range{From: span.From + fromLeast, To: span.To + toMost}
	}
	if c.storage == ownDate {
		return kpi.Range{From: span.From.Floor(kpi.OneDay), To: span.To.Ceil(kpi.OneDay)}
	}
	return span
}

// offsetsNear gives the least and the greatest offset of the zone within a day of t.
func (c *timeColumn) offsetsNear(t kpi.Time) (least, most kpi.Time) {
	before, after := c.offsetAt(t-kpi.OneDay), c.offsetAt(t+kpi.OneDay)
	return min(before, after), max(before, after)
}

func (c *timeColumn) offsetAt(t kpi.Time) kpi.Time { return kpi.Calendar{Zone: c.zone}.Offset(t) }

func (c *timeColumn) ownTime(t kpi.Time) any {
	t = min(max(t, kpi.MinTime), kpi.MaxTime)
	if c.engine == database.PostgreSQL {
		return t.UTC()
	}
	return database.ShortestTime(t)
}

// textBounds gives whole days. Within a day text does not sort by time, as a
// row may have a T for a space, or any offset.
func (c *timeColumn) textBounds(span kpi.Range) (from, to string) {
	if !c.dates {
		const greatestOffset = 16 * kpi.OneHour
		span = kpi.Range{From: span.From - greatestOffset, To: span.To + greatestOffset}
	}
	from, to = database.ShortestTime(max(span.From, kpi.MinTime).Floor(kpi.OneDay)), "9999-99-99"
	if end := span.To.Ceil(kpi.OneDay); end <= kpi.MaxTime {
		to = database.ShortestTime(end)
	}
	if c.slashes {
		return strings.ReplaceAll(from, "-", "/"), strings.ReplaceAll(to, "-", "/")
	}
	return from, to
}

func (c *timeColumn) monthLayout() string {
	if c.slashes {
		return "2006/01"
	}
	return "2006-01"
}

func (c *timeColumn) monthAt(t kpi.Time) string {
	return min(max(t, kpi.MinTime), kpi.MaxTime).UTC().Format(c.monthLayout())
}

// monthOf gives the first day. It takes one spelling only, as another would sort out of range.
func (c *timeColumn) monthOf(value any) (kpi.Time, error) {
	text := strings.TrimRight(database.AsText(value), " ")
	month, err := time.Parse(c.monthLayout(), text)
	if err != nil || month.Year() < 1 {
		return 0, fmt.Errorf("%.40q is not a month such as %s", text, c.monthAt(0))
	}
	return kpi.TimeOf(month), nil
}

// numberAt rounds down.
func (f TimeFormat) numberAt(t kpi.Time) int64 {
	year, month, day := t.UTC().Date()
	switch f {
	case FormatYear:
		return int64(year)
	case FormatMonthKey:
		return int64(year*100 + int(month))
	case FormatDateKey:
		return int64(year*10000 + int(month)*100 + day)
	case FormatUnixNano:
		const most = math.MaxInt64 / 1000
		return min(max(int64(t), -most), most) * 1000
	default:
		unit := kpi.Time(f.nanoseconds() / 1000)
		return int64(t.Floor(unit) / unit)
	}
}

// timeOf reads a number in this format.
func (f TimeFormat) timeOf(value any) (kpi.Time, error) {
	var n database.Number
	if err := n.Scan(value); err != nil {
		return 0, err
	}
	whole, fraction := math.Modf(n.Value)
	count, exact := value.(int64)
	if !exact {
		count = int64(whole)
	}
	t, ok := kpi.Time(0), math.Abs(whole) < math.MaxInt64
	switch unit := f.nanoseconds() / 1000; f {
	case FormatYear, FormatMonthKey, FormatDateKey:
		if f == FormatYear {
			count = count*10000 + 101
		}
		if f == FormatMonthKey {
			count = count*100 + 1
		}
		clock, valid := database.ParseClock(fmt.Sprintf("%04d-%02d-%02d", count/10000, count/100%100, count%100))
		t, ok = clock.Time, ok && valid && fraction == 0
	case FormatUnixNano:
		t = kpi.Time(count).Floor(1000) / 1000
	default:
		t = kpi.Time(count*unit) + kpi.Time(math.Round(fraction*float64(unit)))
		ok = ok && math.Abs(whole)*float64(unit) < 2*float64(kpi.MaxTime)
	}
	if !ok || !database.AllTime().Contains(t) {
		return 0, fmt.Errorf("%s is no time in the format %s; use %s", strconv.FormatFloat(n.Value, 'f', -1, 64), f, formatNames)
	}
	return t, nil
}

// timeCell scans a time.
type timeCell struct {
	column  *timeColumn
	present bool
	time    kpi.Time
	stored  kpi.Time // before the zone is applied or the time of day dropped
}

func (c *timeCell) Scan(value any) (err error) {
	column := c.column
	c.present = !database.IsEmpty(value)
	if !c.present {
		return nil
	}
	if column.storage == monthText {
		c.time, err = column.monthOf(value)
		c.stored = c.time
		return err
	}
	if column.storage == number {
		c.time, err = column.format.timeOf(value)
		c.stored = c.time
		return err
	}
	clock, err := database.ClockOf(value)
	c.time, c.stored = clock.Time, clock.Time
	switch {
	case column.dates && column.storage == ownInstant:
		c.time = (c.time + column.offsetAt(c.time)).Floor(kpi.OneDay)
	case column.dates && column.guessed && (c.time+clock.Offset)%kpi.OneDay != 0:
		return fmt.Errorf("%.40q has a time of day, though the first rows have dates; give time the format date or datetime", database.AsText(value))
	case column.dates:
		c.time = (c.time + clock.Offset).Floor(kpi.OneDay)
	case column.zone != nil && !clock.Zoned && column.storage != ownInstant:
		c.time = column.instantOf(c.time)
	}
	return err
}

// instantOf reads a wall clock in the zone. A time that the clock shows twice
// is the first, and one that it skips is read as if it had not changed yet.
func (c *timeColumn) instantOf(wall kpi.Time) kpi.Time {
	instant, _, _ := kpi.Calendar{Zone: c.zone}.Instants(wall)
	return instant
}
