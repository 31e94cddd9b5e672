package columns

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kpiserver/internal/test/seeded"
	"kpiserver/kpi"
)

type row struct {
	time          kpi.Time
	key           string
	value, weight float64
}

func randomRows(t *rapid.T) []row {
	unit := rapid.SampledFrom([]kpi.Time{1, kpi.OneSecond, kpi.OneDay}).Draw(t, "unit")
	reach := rapid.SampledFrom([]int64{3, 70_000, 2_000_000}).Draw(t, "reach")
	scale := rapid.SampledFrom([]float64{1, 100, 1e4, 1e5, 3, 1e-9}).Draw(t, "scale")
	decimals := rapid.Map(rapid.Int64Range(-1<<33, 1<<33), func(n int64) float64 { return float64(n) / scale })
	values := rapid.SampledFrom([]*rapid.Generator[float64]{decimals, rapid.Float64(), rapid.Just(0.1)}).Draw(t, "values")
	return rapid.SliceOf(rapid.Custom(func(t *rapid.T) row {
		return row{
			time:   unit * kpi.Time(rapid.Int64Range(-reach, reach).Draw(t, "time")),
			key:    rapid.OneOf(rapid.SampledFrom([]string{"", " ", "a", "A"}), rapid.String()).Draw(t, "key"),
			value:  rapid.OneOf(values, values, rapid.Just(math.NaN())).Draw(t, "value"),
			weight: rapid.SampledFrom([]float64{1, 1, 1, 0, 2.5}).Draw(t, "weight"),
		}
	})).Draw(t, "rows")
}

func unpacked(rows Rows) []row {
	var all []row
	groups := rows.Dictionaries[0].Groups()
	for _, slice := range rows.Held {
		for i := range slice.Len() {
			all = append(all, row{slice.Time(i), groups.Key(slice.Labels[0].At(i)), slice.Values[0].At(i), slice.Weights.At(i)})
		}
	}
	return all
}

func sameRow(a, b row) bool {
	return a.time == b.time && a.key == b.key && cmp.Compare(a.value, b.value) == 0 && a.weight == b.weight
}

func TestRowsComeBackExactlyAndInTheOrderOfTime(t *testing.T) {
	seeded.Check(t, 500, func(t *rapid.T) {
		want, builder := randomRows(t), NewBuilder([]bool{true}, 1)
		for i, r := range want {
			builder.Add(r.time, []float64{r.value}, r.weight)
			builder.Label(0, []byte(r.key), nil)
			if strings.TrimSpace(r.key) == "" {
				want[i].key = None
			}
		}
		rows := Rows{Dictionaries: NewDictionaries(1)}
		rows.Held = builder.Finish(kpi.Range{}, rows.Dictionaries, false)
		slices.SortStableFunc(want, func(a, b row) int { return cmp.Compare(a.time, b.time) })
		if got := unpacked(rows); !slices.EqualFunc(got, want, sameRow) {
			t.Fatalf("got %v, want %v", got, want)
		}

		for i := range want {
			want[i].time = max(want[i].time, 0)
		}
		if got := unpacked(rows.NotBefore(0)); !slices.EqualFunc(got, want, sameRow) {
			t.Fatalf("from 0 on, got %v, want %v", got, want)
		}
	})
}

func TestAGroupIsRenamedThoughItsNewestRowIsGone(t *testing.T) {
	dictionaries := NewDictionaries(1)
	read := func(within kpi.Range, name string, times ...kpi.Time) string {
		builder := NewBuilder([]bool{true}, 0)
		for _, at := range times {
			builder.Add(at, nil, 1)
			builder.Label(0, []byte("7"), []byte(name))
		}
		builder.Finish(within, dictionaries, false)
		return dictionaries[0].Groups().Name(1)
	}
	history, recent := kpi.Range{From: 0, To: 10}, kpi.Range{From: 10, To: 20}
	got := []string{read(recent, "Ann", 15), read(history, "Annie", 5), read(recent, ""), read(history, "Anna", 5)}
	if want := []string{"Ann", "Ann", "Ann", "Anna"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Each order is long enough for several slices, and has more keys than are looked up one by one.
func TestManyRowsComeBackWhateverTheirOrder(t *testing.T) {
	const count = 17*rowsPerSlice + 1000
	random := rand.New(rand.NewPCG(1, 2))
	orders := map[string]func(i int) int{
		"ascending":     func(i int) int { return i / 7 },
		"descending":    func(i int) int { return -i / 7 },
		"nearly sorted": func(i int) int { return i + random.IntN(50) },
		"shuffled":      func(int) int { return random.IntN(5000) },
		"one time":      func(int) int { return 3 },
	}
	for name, timeOf := range orders {
		t.Run(name, func(t *testing.T) {
			rows := Rows{Dictionaries: NewDictionaries(1)}
			rows.Dictionaries[0].keys.AddString("from an earlier reading")
			builder := NewBuilder([]bool{true}, 1)
			want := make([]row, count)
			for i := range want {
				r := row{time: kpi.Time(timeOf(i)), key: strconv.Itoa(random.IntN(3 * manyKeys)), value: float64(i) / 100, weight: 1}
				if i/rowsPerSlice == 1 {
					r.value, r.weight = float64(i)/3, 2
				}
				builder.Add(r.time, []float64{r.value}, r.weight)
				switch i % 1001 {
				case 0:
					builder.Label(0, nil, nil)
					r.key = None
				case 500:
					builder.ForgetNumbers()
					builder.Number(0, uint32(i%100), []byte(r.key))
					if builder.LabelByNumber(0, 100) || !builder.LabelByNumber(0, uint32(i%100)) {
						t.Fatal("the wrong number is known")
					}
				default:
					builder.Label(0, []byte(r.key), nil)
				}
				want[i] = r
			}
			rows.Held = builder.Finish(kpi.Range{}, rows.Dictionaries, false)
			slices.SortStableFunc(want, func(a, b row) int { return cmp.Compare(a.time, b.time) })
			if !slices.EqualFunc(unpacked(rows), want, sameRow) {
				t.Error("the rows are not those that were added")
			}
			if overlap(rows.Held) {
				t.Error("a time is in two slices")
			}
		})
	}
}
