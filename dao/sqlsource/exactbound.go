package sqlsource

import "kpiserver/kpi"

// exactBound returns the value that the column reaches in just those rows whose time
// is t or later. There is none for text, which does not sort by time within a day, or
// for a time that a change of the clocks makes doubtful.
func (c *timeColumn) exactBound(t kpi.Time) (stored any, exact bool) {
	if t <= kpi.MinTime || t > kpi.MaxTime-2*kpi.OneDay {
		return nil, false
	}
	switch {
	case c.storage == number:
		return c.format.exactNumber(t)
	case c.storage == isoText, c.storage == monthText:
		return nil, false
	case c.dates && c.storage == ownInstant:
		instant := c.instantOf(t.Ceil(kpi.OneDay))
		return c.ownTime(instant), c.isSteadyAt(instant)
	case c.dates:
		return c.ownTime(t.Ceil(kpi.OneDay)), true
	case c.storage == ownInstant:
		return c.ownTime(t), true
	case c.storage == ownDate:
		return c.ownTime((t + c.offsetAt(t)).Ceil(kpi.OneDay)), c.isSteadyAt(t)
	}
	return c.ownTime(t + c.offsetAt(t)), c.isSteadyAt(t)
}

// isSteadyAt reports whether an instant is clear of the hours that the zone's clocks skip or repeat.
func (c *timeColumn) isSteadyAt(t kpi.Time) bool {
	least, most := c.offsetsNear(t)
	shift := most - least
	return shift == 0 || c.offsetAt(t-shift) == c.offsetAt(t+shift-1)
}

func (f TimeFormat) exactNumber(t kpi.Time) (stored int64, exact bool) {
	switch nanoseconds := kpi.Time(f.nanoseconds()); nanoseconds {
	case 0:
		return f.numberAt(t-1) + 1, true
	case 1:
		return f.numberAt(t), true
	default: // a column of seconds may have fractions, which a whole number cannot divide
		return f.numberAt(t), t%(nanoseconds/1000) == 0
	}
}
