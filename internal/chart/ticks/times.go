package ticks

import (
	"strconv"
	"time"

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
		label, context := t.words(wall, unit)
		changed := context != previous
		switch previous = context; {
		case !t.OneLine && changed:
			ticks[i].Context = context
		case t.OneLine && context != "" && startsContext(wall, unit):
			label = context
		}
		ticks[i].Label = label
	}
	return ticks
}

func (t Times) words(wall time.Time, unit kpi.Unit) (label, context string) {
	year := strconv.Itoa(wall.Year())
	switch {
	case unit == kpi.Second:
		return wall.Format("15:04:05"), wall.Format("2 Jan")
	case unit < kpi.Day:
		return wall.Format("15:04"), wall.Format("2 Jan")
	case unit < kpi.Month:
		return wall.Format("2 Jan"), year
	case unit == kpi.Year:
		return year, ""
	case t.Finest.Unit == kpi.Quarter:
		return "Q" + strconv.Itoa(int(wall.Month()+2)/3), year
	}
	return wall.Format("Jan"), year
}

// startsContext reports whether a tick is the very start of its day or year.
func startsContext(wall time.Time, unit kpi.Unit) bool {
	if unit < kpi.Day {
		return wall.Hour()+wall.Minute()+wall.Second() == 0
	}
	return unit >= kpi.Month && wall.YearDay() == 1
}

// BucketName names the bucket of a size that starts at a time.
func BucketName(start kpi.Time, size kpi.Period, calendar kpi.Calendar) string {
	wall := calendar.Wall(start).UTC()
	name := wall.Format("2 Jan 2006")
	switch {
	case size.Unit < kpi.Day:
		name = wall.Format("2 Jan 2006 15:04")
	case size == kpi.One(kpi.Quarter):
		name = "Q" + strconv.Itoa(int(wall.Month()+2)/3) + wall.Format(" 2006")
	case size.Unit == kpi.Month:
		name = wall.Format("January 2006")
	case size.Unit == kpi.Year:
		name = wall.Format("2006")
	}
	if size.Count > 1 || size.Unit == kpi.Week {
		return "the " + size.Words() + " from " + name
	}
	return name
}
