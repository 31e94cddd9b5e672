package sqlsource

import (
	"fmt"
	"strconv"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// stretchFinder writes the SQL for the number of a row's stretch. It goes by their bounds, which
// suits any calendar and zone, as the database's own functions of dates would not.
type stretchFinder struct {
	time string
	// clocks are the bounds as a column of MariaDB or MySQL holds them, and nil for other columns.
	clocks []kpi.Time
}

// newStretchFinder takes the stored value of each bound.
func (t *mappedTable) newStretchFinder(bounds []any) stretchFinder {
	finder := stretchFinder{time: t.time.compare}
	if t.engine != database.MySQL {
		return finder
	}
	for _, bound := range bounds {
		clock, err := database.ClockOf(bound)
		if err != nil { // it is a number
			return stretchFinder{time: finder.time}
		}
		finder.clocks = append(finder.clocks, clock.Time)
	}
	return finder
}

// among is a binary search, from the stretch first up to end. Among those of
// one length it divides, as MariaDB is slow to compare times.
func (f stretchFinder) among(first, end int) string {
	const daysBefore1970 = 719_528 // as TO_DAYS and TO_SECONDS count
	if end-first == 1 {
		return strconv.Itoa(first)
	}
	switch step := f.evenStep(first, end); {
	case step == kpi.OneDay && f.clocks[first]%kpi.OneDay == 0:
		return fmt.Sprintf("TO_DAYS(%s) - %d", f.time, daysBefore1970+int(f.clocks[first]/kpi.OneDay)-first)
	case step > 0:
		start := (daysBefore1970*kpi.OneDay + f.clocks[first]) / kpi.OneSecond
		return fmt.Sprintf("%d + (TO_SECONDS(%s) - %d) DIV %d", first, f.time, start, step/kpi.OneSecond)
	}
	middle := (first + end) / 2
	return "CASE WHEN " + f.time + " < :" + boundName(middle) + " THEN " + f.among(first, middle) + " ELSE " + f.among(middle, end) + " END"
}

// evenStep is the length of some stretches if they all have the same, and start on whole seconds. Else it is 0.
func (f stretchFinder) evenStep(first, end int) kpi.Time {
	if f.clocks == nil {
		return 0
	}
	step := f.clocks[first+1] - f.clocks[first]
	for i := first; i < end; i++ {
		if f.clocks[i+1]-f.clocks[i] != step || f.clocks[i]%kpi.OneSecond != 0 {
			return 0
		}
	}
	return step
}

// boundName spells a number in letters, as the name of a parameter has no digits.
func boundName(i int) string {
	return "bound_" + strings.Map(func(digit rune) rune { return digit - '0' + 'a' }, strconv.Itoa(i))
}
