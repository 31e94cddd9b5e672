package demo

import (
	"math"
	"math/rand/v2"
	"slices"

	"kpiserver/kpi"
)

// life is what happens to one station in the two years.
type life struct {
	station
	opened, today, now kpi.Time
	quirk              float64     // from -1 to 1: how it differs from others of its kind
	outages            []kpi.Range // it is off the air and reports nothing
}

func newLife(s station, index int, now kpi.Time) life {
	random := rand.New(rand.NewPCG(seed, uint64(index)))
	l := life{station: s, today: now.Floor(kpi.OneDay), now: now, quirk: 2*random.Float64() - 1}
	l.opened = kpi.Calendar{}.Add(l.today, -2, kpi.One(kpi.Year))
	if s.key == "suva" || s.key == "krakow" {
		l.opened += kpi.Time(200+index*4) * kpi.OneDay // they were built later
	}
	for range int(s.byKind(0.3, 0.8, 1.8) + random.Float64()) {
		start := l.today - kpi.Time(40+random.IntN(680))*kpi.OneDay
		l.outages = append(l.outages, kpi.Range{From: start, To: start + kpi.Time(s.byKind(6, 6, 12)+random.Float64()*s.byKind(0, 6, 30))*kpi.OneHour})
	}
	return l
}

func (l life) isDown(t kpi.Time) bool {
	return slices.ContainsFunc(l.outages, func(outage kpi.Range) bool { return outage.Contains(t) })
}

// moment is a station at one time.
type moment struct {
	life
	time   kpi.Time
	drift  float64
	random *rand.Rand
}

func (m moment) daysAgo() float64 { return float64(m.today-m.time) / float64(kpi.OneDay) }

// age runs from 0 two years ago to 1 today.
func (m moment) age() float64 { return 1 - m.daysAgo()/730 }

// winter is 1 in the depth of a polar winter, -1 in its summer, and 0 at the equator.
func (m moment) winter() float64 {
	return math.Cos(2*math.Pi*float64(m.time.UTC().YearDay()-18)/365.25) * m.latitude / 65
}

// busy is 1 at the local evening's peak and -1 twelve hours from it.
func (m moment) busy() float64 {
	return math.Cos(2 * math.Pi * (float64(m.time%kpi.OneDay)/float64(kpi.OneDay) + m.longitude/360 - 20.0/24))
}

// trouble, from 0 to 1, tells two stories. Ten weeks ago a cut cable hit São
// Paulo and, less, the stations that depend on it. And for the last two weeks
// the amplifier in Nairobi has been failing.
func (m moment) trouble() float64 {
	days := m.daysAgo()
	switch {
	case m.key == "nairobi" && days < 14:
		return min(1-days/14, 1) * 0.8
	case m.region != southern || days > 74 || days < 58:
		return 0
	case m.key == "sao-paulo":
		return min((days-58)/9, 1)
	case m.key == "manaus" || m.key == "lima":
		return min((days-58)/9, 1) * 0.35
	}
	return 0.04
}

func (m moment) noise() float64 { return m.random.NormFloat64() }
