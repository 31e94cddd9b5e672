package datafile

import (
	"slices"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/kpi"
)

// holdsEvents tells rows such as orders from a regular series, which has one
// row for each entity and time, at a fixed step.
func (l *layout) holdsEvents(found *survey) bool {
	const fewestRows = 4 // that can show a step
	keys := l.withRole(roleMetric, roleEntity)
	rows := len(found.sample.rows)
	repeats := rows - found.sample.distinctAtTimes(keys...)
	switch {
	case l.one(rolePeriod) != nil:
		return false
	case l.one(roleValue) == nil || slices.ContainsFunc(l.columns, l.numbersEvents):
		return true
	case repeats*10 > rows:
		return true
	case l.one(roleMetric) != nil || found.rowCount < fewestRows || found.lengths&(1<<cell.OneDay) == 0:
		return false
	}
	isFull := rows*2 > found.sample.distinct(keys...)*found.sample.distinctAtTimes()
	isRegular := isFull && isFixedStep(stepsBetween(found.times.sorted())) || l.startsWithFixedSteps(keys)
	return !isRegular
}

// numbersEvents reports whether a column is one such as "order id" or "ticket".
func (l *layout) numbersEvents(c *column) bool {
	isSpare := c.role == roleLabel || c.role == roleEntity || c.reason == reasonIdentifier
	return isSpare && c.name.startsWith(eventWords) && l.isIdentifier(c)
}

// startsWithFixedSteps looks at each series in the first rows. It finds the
// regular ones that do not share their times, as hosts with their own clocks.
func (l *layout) startsWithFixedSteps(keys []*column) bool {
	reader := newRowReader(l)
	times := map[string][]kpi.Time{}
	for i := range l.head {
		row := &l.head[i]
		if reader.readTime(row) != nil {
			continue
		}
		wall, _ := reader.moment.Wall()
		series := string(appendCells(nil, row, keys))
		times[series] = append(times[series], wall)
	}
	var steps []kpi.Time
	for _, series := range times {
		slices.Sort(series)
		steps = append(steps, stepsBetween(series)...)
	}
	return len(steps) >= 2*len(times) && isFixedStep(steps)
}

func stepsBetween(sorted []kpi.Time) []kpi.Time {
	var steps []kpi.Time
	for i := 1; i < len(sorted); i++ {
		steps = append(steps, sorted[i]-sorted[i-1])
	}
	return steps
}

// isFixedStep reports whether two thirds of the steps are about the same, which
// allows for weekends, outages, jitter and the lengths of months.
func isFixedStep(steps []kpi.Time) bool {
	if len(steps) == 0 {
		return true
	}
	slices.Sort(steps)
	usual := steps[(len(steps)-1)/2]
	tolerance := min(usual/8, 3*kpi.OneDay)
	near := 0
	for _, step := range steps {
		if max(step-usual, usual-step) <= tolerance {
			near++
		}
	}
	return near*3 >= len(steps)*2
}

// timeWindow keeps all the different times around the first that it is given.
// They show a file's step however its rows are sorted.
type timeWindow struct {
	times  []kpi.Time
	first  kpi.Time
	bounds kpi.Range // empty until times have been dropped
}

func (w *timeWindow) add(at kpi.Time) {
	const kept = 1000
	if len(w.times) == 0 {
		w.first = at
	}
	if w.bounds.Length() > 0 && !w.bounds.Contains(at) {
		return
	}
	w.times = append(w.times, at)
	if len(w.times) < 8*kept {
		return
	}
	w.times = w.sorted()
	if len(w.times) > kept {
		middle, _ := slices.BinarySearch(w.times, w.first)
		from := min(max(middle-kept/2, 0), len(w.times)-kept)
		w.times = w.times[from : from+kept]
		w.bounds = kpi.Range{From: w.times[0], To: w.times[kept-1] + 1}
	}
}

func (w *timeWindow) sorted() []kpi.Time {
	slices.Sort(w.times)
	w.times = slices.Compact(w.times)
	return w.times
}
