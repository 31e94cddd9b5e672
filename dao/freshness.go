package dao

import (
	"math"
	"time"

	"kpiserver/kpi"
)

// The ends of time, for ranges that are open.
const (
	startOfTime kpi.Time = math.MinInt64 / 4
	endOfTime   kpi.Time = math.MaxInt64 / 4
)

func allTime() kpi.Range { return kpi.Range{From: startOfTime, To: endOfTime} }

// stamp says when cached measurements were read.
type stamp struct {
	generation uint64
	version    string
	readAt     time.Time // or when the source last said that nothing had changed
	// history is the time before which they were history then. It is not worked out
	// later, as a late row must be found even if the newest has moved on since.
	history kpi.Time
}

// stamp is for measurements that are about to be read. newest is the time of the
// newest that is known.
func (g *generation) stamp(newest kpi.Time) stamp {
	s := stamp{generation: g.number, version: g.version, readAt: time.Now(), history: startOfTime}
	if g.recent > 0 {
		recent := kpi.Time(g.recent.Microseconds())
		granule := max(recent/16, 1) // so that history does not grow by a sliver at each refresh
		s.history = (min(newest, kpi.TimeOf(s.readAt)) - recent).Floor(granule)
	}
	return s
}

// alongWith is the stamp of fresh measurements that are joined with older ones, which lie before end.
func (s stamp) alongWith(older stamp, end kpi.Time) stamp {
	if older.readAt.Before(s.readAt) {
		s.readAt = older.readAt
	}
	if older.version != s.version {
		s.version = ""
	}
	if end > older.history { // they are more than history
		s.generation = min(s.generation, older.generation)
		s.history = min(s.history, older.history)
	}
	return s
}

// currentBefore says which measurements with a stamp may be served: those before
// the time that it returns. That is all of them, their history, or none.
func (g *generation) currentBefore(s stamp) kpi.Time {
	switch {
	case g.accepts(s.generation), g.version != "" && s.version == g.version:
		return endOfTime
	case g.recent > 0 && s.readAt.Add(g.historyRefresh).After(g.expires):
		return s.history
	}
	return startOfTime
}

// ahead is the generation as it will be when history that is read now has to be in place.
func (g *generation) ahead() *generation {
	later := *g
	later.expires = g.expires.Add(g.refresh + g.historyRefresh/3)
	return &later
}
