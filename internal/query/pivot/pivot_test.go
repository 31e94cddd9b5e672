package pivot

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// The rows are enough for two cores to share them.
func TestManyRowsGiveThePlainSumsAndMeans(t *testing.T) {
	const count, days = 140_003, 3
	values := map[string]func(*rand.Rand) (value, weight float64){
		"decimals": func(r *rand.Rand) (float64, float64) { return float64(r.IntN(1e7)-1e6) / 100, 1 },
		"floats":   func(r *rand.Rand) (float64, float64) { return r.ExpFloat64(), 1 },
		"weighted": func(r *rand.Rand) (float64, float64) { return r.ExpFloat64(), float64(1 + r.IntN(3)) },
		"huge":     func(r *rand.Rand) (float64, float64) { return r.Float64() * 1e302, 1 },
	}
	type total struct {
		count                 int64
		sum, weighted, weight float64
	}
	for name, draw := range values {
		for _, groups := range []int{5, 3000} {
			random := rand.New(rand.NewPCG(1, uint64(groups)))
			builder, byDay := columns.NewBuilder([]bool{true}, 1), map[string][days]total{}
			for i := range count {
				value, weight := draw(random)
				at, key := kpi.Time(i)*days*kpi.OneDay/count, strconv.Itoa(random.IntN(groups))
				builder.Add(at, []float64{value}, weight)
				builder.Label(0, []byte(key), nil)
				all := byDay[key]
				one := &all[at/kpi.OneDay]
				*one = total{one.count + 1, one.sum + value, one.weighted + value*weight, one.weight + weight}
				byDay[key] = all
			}
			rows := columns.Rows{Dictionaries: columns.NewDictionaries(1)}
			rows.Held = builder.Finish(kpi.Range{}, rows.Dictionaries, false)

			for _, every := range []kpi.Unit{kpi.Day, kpi.All} {
				buckets, _ := kpi.Calendar{}.Buckets(kpi.Range{To: days * kpi.OneDay}, kpi.One(every), 0, days)
				for _, function := range []kpi.Function{kpi.Sum, kpi.Mean} {
					grid, err := Run(t.Context(), rows, Plan{Statistic: kpi.Statistic{Function: function}, Axes: []Axis{{}}}, buckets)
					if err != nil {
						t.Fatal(err)
					}
					for key, all := range byDay {
						code, _ := rows.Dictionaries[0].Code(key)
						var want total
						for _, day := range all[:days/buckets.Len()] {
							want = total{want.count + day.count, want.sum + day.sum, want.weighted + day.weighted, want.weight + day.weight}
						}
						if function == kpi.Mean {
							want.sum = want.weighted / want.weight
						}
						if got := grid.At(0, code+1); got.Count != want.count || math.Abs(got.Value-want.sum) > 1e-9*math.Abs(want.sum) {
							t.Fatalf("%s: group %s has %+v, want %+v", fmt.Sprint(name, groups, every, function), key, got, want)
						}
					}
				}
			}
		}
	}
}

// BenchmarkFilteredSum adds up a million rows by one label, for one group in eight of another.
func BenchmarkFilteredSum(b *testing.B) {
	const count = 1_000_000
	random, builder := rand.New(rand.NewPCG(1, 2)), columns.NewBuilder([]bool{true, true}, 1)
	for i := range count {
		builder.Add(kpi.Time(i)*kpi.OneMinute, []float64{float64(random.IntN(50_000)) / 100}, 1)
		builder.Label(0, []byte{'a' + byte(random.IntN(4))}, nil)
		builder.Label(1, []byte{'a' + byte(random.IntN(8))}, nil)
	}
	rows := columns.Rows{Dictionaries: columns.NewDictionaries(2)}
	rows.Held = builder.Finish(kpi.Range{}, rows.Dictionaries, false)
	buckets, _ := kpi.Calendar{}.Buckets(rows.Extent(), kpi.One(kpi.Month), 0, 100)
	inGroup := Test{Column: 1, Allows: func(key string) bool { return key == "a" }}
	for b.Loop() {
		if _, err := Run(b.Context(), rows, Plan{Statistic: kpi.Statistic{Function: kpi.Sum}, Axes: []Axis{{}}, Tests: []Test{inGroup}}, buckets); err != nil {
			b.Fatal(err)
		}
	}
}
