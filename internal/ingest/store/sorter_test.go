package store

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"kpiserver/kpi"
)

func TestSorterIsAStableSortWhateverItSpills(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	for _, runLength := range []int{7, 100, 1000, 5000} {
		random := rand.New(rand.NewPCG(1, uint64(runLength)))
		var metrics, entities keyNumbers
		number := func(keys *keyNumbers, choices int) uint32 { // new keys keep coming, between the old ones
			key := fmt.Sprint(random.IntN(choices))
			if _, found := keys.find(key); !found {
				keys.add(key)
			}
			return keys.numbers[key]
		}
		s := &sorter{metrics: &metrics, entities: &entities, runLength: runLength}
		var want, got []record
		for i := range 3000 {
			want = append(want, record{number(&metrics, 2+i/300), number(&entities, 1+i/200), kpi.Time(random.IntN(9) - 4), reading{float64(i), 0.5, strings.Repeat("x", i%3)}})
			check(t, s.add(want[i]))
		}
		slices.SortStableFunc(want, func(a, b record) int {
			return cmp.Or(cmp.Compare(metrics.keys[a.metric], metrics.keys[b.metric]),
				cmp.Compare(entities.keys[a.entity], entities.keys[b.entity]), cmp.Compare(a.time, b.time))
		})
		check(t, s.each(func(r record) error {
			got = append(got, r)
			return nil
		}))
		check(t, s.close())
		if !slices.Equal(got, want) {
			t.Errorf("with runs of %d, the records come in another order", runLength)
		}
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
