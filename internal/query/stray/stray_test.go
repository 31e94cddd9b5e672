package stray

import (
	"slices"
	"testing"
	"time"

	"kpiserver/kpi"
)

func TestSplit(t *testing.T) {
	on := func(year, day int) kpi.Time {
		return kpi.Time(time.Date(year, 1, day, 0, 0, 0, 0, time.UTC).UnixMicro())
	}
	days := func(year, count int) (times []kpi.Time) {
		for day := range count {
			times = append(times, on(year, day+1))
		}
		return times
	}
	for name, c := range map[string]struct {
		times []kpi.Time
		want  []int // the strays' years
	}{
		"a placeholder":    {append(days(2024, 3), on(9999, 365), on(9999, 365)), []int{9999}},
		"both ends":        {append(days(2020, 2000), on(1, 1), on(1970, 1), on(2204, 1)), []int{1, 1970, 2204}},
		"a pause":          {append(days(2024, 30), on(2021, 1)), nil},
		"two campaigns":    {slices.Concat(days(1990, 20), days(2020, 100)), nil},
		"a base year":      {[]kpi.Time{on(1990, 1), on(2020, 1), on(2021, 1), on(2022, 1), on(2023, 1)}, nil},
		"too few to judge": {[]kpi.Time{on(1900, 1), on(2020, 1)}, nil},
	} {
		var tally Tally
		for _, at := range c.times {
			tally.Add(at, at.UTC().Year())
		}
		rest, strays := tally.Split()
		var got []int
		for _, s := range strays {
			got = append(got, s.Line)
		}
		if !slices.Equal(got, c.want) || !rest.Contains(c.times[0]) {
			t.Errorf("%s: got %v beside %v, want %v", name, got, rest, c.want)
		}
	}
}
