package plan

import (
	"math/rand/v2"
	"testing"

	"kpiserver/kpi"
)

func TestBatchesCoverEachRangeOnceInOrderWhateverIsLearnt(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 500 {
		ranges := make([]kpi.Range, random.IntN(1<<random.IntN(12)))
		for i := range ranges {
			ranges[i] = kpi.Range{From: kpi.Time(random.IntN(2000) - 1000), To: kpi.Time(random.IntN(2000) - 1000)}
		}
		planner := New(Options{Ranges: ranges, Step: 10, Size: float64(1 + random.IntN(1<<random.IntN(20)))})
		covered, last := make([]kpi.Range, len(ranges)), 0
		for {
			reach := planner.Reach()
			batch, more := planner.Next()
			if !more {
				break
			}
			if batch.length > max(reach, 1) || len(batch.Parts) > mostParts {
				t.Fatalf("trial %d: %d parts of length %v pass the reach %v", trial, len(batch.Parts), batch.length, reach)
			}
			if batch.Splittable() && random.IntN(5) == 0 {
				planner.Retry(batch)
				continue
			}
			planner.Learn(batch, random.IntN(100), 100)
			for _, part := range batch.Parts {
				before := covered[part.Series]
				if part.Series < last || !batch.Range.Covers(part.Range) || !before.Empty() && before.To != part.Range.From {
					t.Fatalf("trial %d: %+v follows %v of its series, and series %d", trial, part, before, last)
				}
				covered[part.Series], last = before.Hull(part.Range), part.Series
			}
		}
		for i, wanted := range ranges {
			if covered[i] != wanted && (!wanted.Empty() || !covered[i].Empty()) {
				t.Fatalf("trial %d: series %d is covered in %v, want %v", trial, i, covered[i], wanted)
			}
		}
	}
}

func TestBatchesFollowTheTrueDensity(t *testing.T) {
	const size = 100_000
	for had, want := range map[int]kpi.Time{2*size - 1: size / 2, size/2 - 1: 2 * size, 0: mostGrowth * size} {
		planner := New(Options{Ranges: []kpi.Range{{To: 1e9}}, Step: 1, Size: size})
		first, _ := planner.Next()
		planner.Learn(first, had, size)
		if second, _ := planner.Next(); second.Range != (kpi.Range{From: size, To: size + want}) {
			t.Errorf("after a batch of %d, the next is %v", had, second.Range)
		}
	}
}

func TestOneBatchHoldsAReadOnlyIfAllFits(t *testing.T) {
	ranges := []kpi.Range{{To: 60}, {}, {To: 40}, {}}
	if !IsOneBatch(Options{Ranges: ranges, Step: 1, Size: 100}) || IsOneBatch(Options{Ranges: ranges, Step: 1, Size: 99}) {
		t.Error("a read of 100 is not told from a batch of 99")
	}
}
