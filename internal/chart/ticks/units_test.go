package ticks

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"kpiserver/internal/text/units"
)

func TestTicksAreRoundInTheirUnit(t *testing.T) {
	for _, c := range []struct {
		unit      string
		low, high float64
		log       bool
		want      string
	}{
		{"USD", 0, 1.9e6, false, "$0|$0.5M|$1M|$1.5M|$2M"},
		{"EUR", -900, 900, false, "−€1,000|−€500|€0|€500|€1,000"},
		{"s", 0, 3500, false, "0|15 min|30 min|45 min|1 h"},
		{"min", 0, 115, false, "0|30 min|1 h|1 h 30 min|2 h"},
		{"ms", 0, 1900, false, "0|0.5 s|1 s|1.5 s|2 s"},
		{"KiB", 0, 760 * 1024, false, "0|256 MiB|512 MiB|768 MiB"},
		{"MB", 0, 7800, false, "0|2 GB|4 GB|6 GB|8 GB"},
		{"MiB", 20, 4000, true, "16 MiB|64 MiB|256 MiB|1 GiB|4 GiB"},
		{"s", 1, 3600, true, "1 s|10 s|1 min|10 min|1 h"},
		{"B", 1e5, 1e9, true, "100 kB|1 MB|10 MB|100 MB|1 GB"},
	} {
		var labels []string
		for _, tick := range (Values{Low: c.low, High: c.high, Log: c.log, Intervals: 4, Unit: units.Parse(c.unit)}).Axis().Ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, "|"); got != c.want {
			t.Errorf("%v: got %s", c, got)
		}
	}
}

func TestTicksInUnitsDifferAtAnySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, unit := range []string{"$", "M€", "CHF", "B", "GiB", "Mbps", "ns", "s", "min", "h", "days"} {
		for range 3000 {
			decades := []float64{8, 30, 300}[random.IntN(3)]
			low := math.Pow(10, decades*(2*random.Float64()-1))
			v := Values{Low: low, High: low * (1 + math.Pow(10, 20*random.Float64()-14)), Intervals: 2 + random.IntN(9),
				Log: random.IntN(3) == 0, Whole: random.IntN(4) == 0, Unit: units.Parse(unit)}
			if !v.Log && random.IntN(3) == 0 {
				v.Low = -v.Low
			}
			axis, seen := v.Axis(), map[string]bool{}
			if axis.Min > v.Low || axis.Max < v.High || len(axis.Ticks) == 0 || len(axis.Ticks) > 24 {
				t.Fatalf("%g to %g %s: %+v", v.Low, v.High, unit, axis)
			}
			for _, tick := range axis.Ticks {
				if tick.Label == "" || seen[tick.Label] {
					t.Fatalf("%g to %g %s: %+v", v.Low, v.High, unit, axis)
				}
				seen[tick.Label] = true
			}
		}
	}
}
