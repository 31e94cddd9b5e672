package kpi

import (
	"math"
	"slices"
)

// InferCadence returns the usual time between measurements, given the times
// of some series, each in ascending order. It is the shortest step that makes
// up a fifth of all steps, so that gaps do not stretch it, or else the median
// step. It is zero if no series has two different times.
func InferCadence(series ...[]Time) Period {
	steps := stepsOf(series)
	if len(steps) == 0 {
		return Period{}
	}
	slices.Sort(steps)
	run, period := 0, Period{}
	for _, step := range steps {
		if next := nearestPeriod(step); next != period {
			run, period = 0, next
		}
		run++
		if run > 1 && run*5 >= len(steps) {
			return period
		}
	}
	return nearestPeriod(steps[(len(steps)-1)/2])
}

func stepsOf(series [][]Time) []Time {
	var steps []Time
	for _, times := range series {
		for i := 1; i < len(times); i++ {
			if step := times[i] - times[i-1]; step > 0 {
				steps = append(steps, step)
			}
		}
	}
	return steps
}

// KeepsCadence reports whether series have a cadence as their beat: two thirds of
// their steps are that long, or a multiple of it, as they are across a gap.
func KeepsCadence(cadence Period, series ...[]Time) bool {
	steps, onBeat := stepsOf(series), 0
	length := max(cadence.Length(), 1)
	slack := beatSlack(cadence, len(steps))
	for _, step := range steps {
		beats := max((step+length/2)/length, 1)
		if off := step - beats*length; max(off, -off) <= slack {
			onBeat++
		}
	}
	return 3*onBeat >= 2*len(steps)
}

// beatSlack is how far off the beat a step may be. A few steps get less, as they may keep one by chance.
func beatSlack(cadence Period, steps int) Time {
	const few = 8
	switch {
	case cadence.Unit >= Month:
		return 3 * OneDay
	case steps < few:
		return cadence.Length() / 50
	}
	return min(cadence.Length()/10, 3*OneDay)
}

// nearestPeriod names a step in the coarsest unit that it is nearly a multiple of.
func nearestPeriod(step Time) Period {
	for _, near := range []struct {
		unit  Unit
		slack Time // for short months, clock changes and late collectors
	}{{Month, 3 * OneDay}, {Day, 90 * OneMinute}, {Hour, 3 * OneMinute}, {Minute, 3 * OneSecond}} {
		length := One(near.unit).Length()
		count := (step + length/2) / length
		if off := step - count*length; count > 0 && max(off, -off) <= near.slack {
			return Period{Count: int(count), Unit: near.unit}.plainest()
		}
	}
	unit := Second
	for step/One(unit).Length() >= 100 && unit < Day {
		unit++
	}
	return Period{Count: max(1, int(math.Round(float64(step)/float64(One(unit).Length())))), Unit: unit}.plainest()
}
