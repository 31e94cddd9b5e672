package ticks

import (
	"strconv"
	"time"

	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// Times describes the time axis that is wanted.
type Times struct {
	From, To kpi.Time // both may have a tick
	Calendar kpi.Calendar
	Finest   kpi.Period // ticks fall only where such periods start, if any can; may be zero
	OneLine  bool       // no room for a tick's Context
	Most     int        // gaps between ticks
	// Fits reports whether the labels can be read when ticks are this far apart.
	Fits func(ticks []TimeTick, apart kpi.Time) bool
}

// TimeTick is a round time on the wall clock.
type TimeTick struct {
	Time    kpi.Time
	Label   string
	Context string // the day or year, where it starts or changes
}

// halfMonth stands for the 1st and the 15th.
func halfMonth() kpi.Period { return kpi.Period{Count: 2, Unit: kpi.Week} }

func timeSteps() (steps []kpi.Period) {
	add := func(unit kpi.Unit, counts ...int) {
		for _, count := range counts {
			steps = append(steps, kpi.Period{Count: count, Unit: unit})
		}
	}
	add(kpi.Second, 1, 2, 5, 10, 15, 30)
	add(kpi.Minute, 1, 2, 5, 10, 15, 30)
	add(kpi.Hour, 1, 2, 3, 6, 12)
	add(kpi.Day, 1, 2)
	add(kpi.Week, 1, 2)
	add(kpi.Month, 1, 2, 3, 6)
	add(kpi.Year, 1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2000, 5000)
	return steps
}

// Ticks returns the closest ticks that fit; none if even one is too many.
func (t Times) Ticks() []TimeTick {
	for _, step := range timeSteps() {
		if !t.suits(step) || int((t.To-t.From)/step.Length()) > t.Most {
			continue
		}
		if ticks := t.every(step); len(ticks) <= 1 || t.Fits(ticks, step.Length()) {
			if len(ticks) == 0 {
				return t.label([]TimeTick{{Time: t.From}}, t.unitOfStart())
			}
			return ticks
		}
	}
	return nil
}

// unitOfStart is precise enough to name From, for an axis with no round time.
func (t Times) unitOfStart() kpi.Unit {
	switch wall := t.Calendar.Wall(t.From); wall {
	case wall.Floor(kpi.OneDay):
		return kpi.Day
	case wall.Floor(kpi.OneMinute):
		return kpi.Minute
	}
	return kpi.Second
}

func (t Times) suits(step kpi.Period) bool {
	finest := t.Finest.Length()
	switch {
	case finest == 0:
		return true
	case step == halfMonth():
		return t.Finest.Unit < kpi.Week
	case t.Finest.Unit < kpi.Week && step.Unit >= kpi.Day, t.Finest.Unit == kpi.Week:
		return step.Length() >= finest
	}
	return step.Length()%finest == 0 && (t.Finest.Unit < kpi.Month || step.Unit >= kpi.Month) || step.Length() > 50*finest
}

func (t Times) every(step kpi.Period) (ticks []TimeTick) {
	walk := step
	if step == halfMonth() {
		walk = kpi.One(kpi.Month)
	}
	add := func(at kpi.Time) {
		if at >= t.From && at <= t.To {
			ticks = append(ticks, TimeTick{Time: at})
		}
	}
	for bucket := t.Calendar.Bucket(t.From, walk); bucket.From <= t.To; bucket = t.Calendar.Bucket(bucket.To, walk) {
		add(bucket.From)
		if step == halfMonth() {
			add(t.Calendar.Add(bucket.From, 2, kpi.One(kpi.Week)))
		}
	}
	return t.label(ticks, step.Unit)
}

func (t Times) label(ticks []TimeTick, unit kpi.Unit) []TimeTick {
	previous := ""
	for i := range ticks {
		wall := t.Calendar.Wall(ticks[i].Time).UTC()
		label, context := t.words(ticks[i].Time, unit)
		changed := context != previous
		switch previous = context; {
		case !t.OneLine && changed:
			ticks[i].Context = context
		case t.OneLine && context != "" && startsContext(wall, unit, t.Calendar):
			label = context
			if unit >= kpi.Month {
				label = yearName(ticks[i].Time, t.Calendar)
			}
		}
		ticks[i].Label = label
	}
	return ticks
}

func (t Times) words(at kpi.Time, unit kpi.Unit) (label, context string) {
	wall := t.Calendar.Wall(at).UTC()
	year := strconv.Itoa(wall.Year())
	switch {
	case unit == kpi.Second:
		return wall.Format("15:04:05"), wall.Format("2 Jan")
	case unit < kpi.Day:
		return wall.Format("15:04"), wall.Format("2 Jan")
	case unit < kpi.Month:
		return wall.Format("2 Jan"), year
	case unit == kpi.Year:
		return yearName(at, t.Calendar), ""
	case t.Finest.Unit == kpi.Quarter:
		return words.Quarter(at, t.Calendar), yearName(at, t.Calendar)
	}
	return wall.Format("Jan"), year
}

// yearName gives "2024/25" where years do not start in January.
func yearName(at kpi.Time, calendar kpi.Calendar) string {
	if calendar.YearStart.IsFiscal() {
		return words.Year(at, calendar)
	}
	return strconv.Itoa(calendar.Wall(at).UTC().Year())
}

// startsContext reports whether a tick is the very start of its day or year.
func startsContext(wall time.Time, unit kpi.Unit, calendar kpi.Calendar) bool {
	if unit < kpi.Day {
		return wall.Hour()+wall.Minute()+wall.Second() == 0
	}
	return unit >= kpi.Month && wall.Day() == 1 && wall.Month() == calendar.YearStart.Month()
}

// BucketName names the bucket of a size that starts at a time.
func BucketName(start kpi.Time, size kpi.Period, calendar kpi.Calendar) string {
	wall := calendar.Wall(start).UTC()
	name := wall.Format("2 Jan 2006")
	switch {
	case size.Unit < kpi.Day:
		name = wall.Format("2 Jan 2006 15:04")
	case size == kpi.One(kpi.Quarter):
		name = words.Quarter(start, calendar) + " " + words.Year(start, calendar)
	case size.Unit == kpi.Month:
		name = wall.Format("January 2006")
	case size.Unit == kpi.Year:
		name = words.Year(start, calendar)
	}
	if size.Count > 1 || size.Unit == kpi.Week {
		return "the " + size.Words() + " from " + name
	}
	return name
}
