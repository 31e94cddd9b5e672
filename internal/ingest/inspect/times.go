package inspect

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// evidence is how well a column of numbers whose name says nothing of time passes for times.
type evidence int

const (
	notTimes  evidence = iota
	doubtful           // in the range of times, but so are phone numbers and amounts
	plausible          // recent and close together, but a counter could be so too
	strong             // they keep to a clock or a calendar, or are named for an event
)

// findTimes takes numbers for times by their values, where names and types gave
// the table no time, or only one such as created_at.
func (t *table) findTimes() {
	if t.first(func(c *column) bool { return c.timeFormat != "" && !asideTimeName.MatchString(c.words()) }) != nil {
		return
	}
	found := t.where(func(c *column) bool { return c.timeEvidence() == strong })
	if t.hasTimes() {
		found = slices.DeleteFunc(found, func(c *column) bool { return !measuredName.MatchString(c.words()) })
	} else if len(found) == 0 {
		// Just one, so that a counter beside it stays a metric.
		guess := best(t.where(func(c *column) bool { return c.timeEvidence() == plausible }), func(c *column) int {
			return points(2, c.indexedWith(c)) + points(1, c.numberFormat != "unix")
		})
		if guess != nil {
			found = append(found, guess)
		}
	}
	for _, c := range found {
		c.timeFormat, c.timeByValue = c.numberFormat, true
	}
}

// withoutLookups drops a table whose time is only a guess, if measurements refer to it.
func withoutLookups(plans []*plan) []*plan {
	return slices.DeleteFunc(slices.Clone(plans), func(p *plan) bool {
		refersToIt := func(c *column) bool { return c.target != nil && c.target.table == p.table }
		return p.time.timeByValue && slices.ContainsFunc(plans, func(other *plan) bool { return other.table.first(refersToIt) != nil })
	})
}

func (t *table) hasTimes() bool {
	return t.first(func(c *column) bool { return c.timeFormat != "" }) != nil
}

func (c *column) timeEvidence() evidence {
	words := c.words()
	switch {
	case c.numberFormat == "" || c.numberFormat == "year" || c.timeFormat != "":
		return notTimes
	case c.target != nil:
		if calendarName.MatchString(wordsOf(c.target.table.name)) {
			return strong
		}
		return notTimes
	case identifierName.MatchString(words) || wholeEntityName.MatchString(words) || quantityName.MatchString(words) || notTimeName.MatchString(words):
		return notTimes
	case eventName.MatchString(words):
		return strong
	case c.numberFormat != "yyyymmdd":
		return c.epochEvidence()
	case slices.ContainsFunc(c.samples, func(text string) bool { return text != c.samples[0] }):
		return strong // few other numbers are all valid dates
	}
	return doubtful
}

// unitsPerSecond is for a format that counts from 1970.
func unitsPerSecond(format string) float64 {
	switch format {
	case "unix_ms":
		return 1e3
	case "unix_us":
		return 1e6
	case "unix_ns":
		return 1e9
	}
	return 1
}

// epochEvidence judges numbers that could all be times since 1970.
func (c *column) epochEvidence() evidence {
	const (
		year2000   = 946_684_800
		widestSpan = 5 * 365 * 86_400 // amounts of one size differ by more than this tenth
	)
	unit := unitsPerSecond(c.numberFormat)
	var inRowOrder []float64 // in seconds
	for _, text := range c.samples {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return notTimes
		}
		inRowOrder = append(inRowOrder, number/unit)
	}
	seconds := slices.Compact(slices.Sorted(slices.Values(inRowOrder)))
	first, last, steps := seconds[0], seconds[len(seconds)-1], stepsOf(seconds)
	isSerial := mostAre(steps, func(step float64) bool { return math.Round(step*unit) == 1 })
	switch {
	case len(steps) == 0, allMultiplesOf(10_000, seconds): // round amounts
		return doubtful
	case isSerial && (!isMultipleOf(60, first) || isMultipleOf(100_000, first)):
		return doubtful
	case allMultiplesOf(60, seconds), first >= year2000 && len(steps) > 1 && mostAre(steps, isCadence):
		return strong
	case first < year2000, last > float64(time.Now().AddDate(0, 0, 1).Unix()), last-first > widestSpan, c.allMatch(moneyText):
		return doubtful
	case unit > 1 && allMultiplesOf(1, seconds):
		return strong
	case unit > 1, !allMultiplesOf(1, seconds), len(steps) > 1 && isMostlyOrdered(inRowOrder):
		return plausible
	}
	return doubtful
}

func stepsOf(numbers []float64) []float64 {
	var steps []float64
	for i := 1; i < len(numbers); i++ {
		steps = append(steps, numbers[i]-numbers[i-1])
	}
	return steps
}

// isCadence reports whether a step in seconds is one that a collector is set to, give or take its jitter.
func isCadence(step float64) bool {
	cadences := []float64{1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 604_800}
	return slices.ContainsFunc(cadences, func(cadence float64) bool { return math.Abs(step-cadence) <= min(cadence/20, 60) })
}

// isMostlyOrdered allows for a new start with each series, and for the samples
// from a table's end, which are read backwards.
func isMostlyOrdered(numbers []float64) bool {
	steps := slices.DeleteFunc(stepsOf(numbers[:min(len(numbers), sampledRows)]), func(step float64) bool { return step == 0 })
	return mostAre(steps, func(step float64) bool { return step > 0 }) || mostAre(steps, func(step float64) bool { return step < 0 })
}

// mostAre reports whether three in four numbers pass a test.
func mostAre(numbers []float64, test func(float64) bool) bool {
	passed := 0
	for _, number := range numbers {
		passed += points(1, test(number))
	}
	return passed > 0 && 4*passed >= 3*len(numbers)
}

// isMultipleOf allows for the rounding of nanoseconds in a float.
func isMultipleOf(divisor, seconds float64) bool {
	return math.Abs(math.Remainder(seconds, divisor)) < 1e-6
}

func allMultiplesOf(divisor float64, seconds []float64) bool {
	return !slices.ContainsFunc(seconds, func(s float64) bool { return !isMultipleOf(divisor, s) })
}
