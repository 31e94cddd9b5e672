package dao

import (
	"math/rand/v2"
	"testing"

	"kpiserver/kpi"
)

func TestBatchesOfSummariesCoverEachSeriesOnceAndInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 3))
	someTime := func() kpi.Time { return kpi.Time(random.Int64N(int64(400 * kpi.OneDay))) }
	for trial := range 300 {
		r := Rolling{Range: kpi.Range{From: someTime() / 2, To: 200*kpi.OneDay + someTime()}}
		unit := []kpi.Unit{kpi.Hour, kpi.Day, kpi.Month, kpi.All}[random.IntN(4)]
		r.Buckets, _ = kpi.Calendar{}.Buckets(r.Range, kpi.One(unit), 0, 1e6)
		step, estimate := []float64{1e3, 1e6, 6e7, 4e9}[random.IntN(4)], 0.0
		r.Series = []Series{{Extent: r.Range}}
		for range random.IntN(1 << random.IntN(12)) {
			r.Series = append(r.Series, Series{Extent: kpi.Range{From: someTime(), To: someTime()}})
		}
		for _, series := range r.Series {
			estimate += float64(series.Extent.Intersect(r.Range).Length()) / step
		}
		plan := newSummaryPlan(r, step, estimate)
		covered, previous := make([]kpi.Range, len(r.Series)), 0
		for _, batch := range plan.batches {
			if len(batch.Parts)*plan.count(batch.Range) > summariesPerBatch || batch.Parts[0].Series < previous {
				t.Fatalf("trial %d: the batch %+v follows series %d", trial, batch, previous)
			}
			previous = batch.Parts[len(batch.Parts)-1].Series
			for _, bounds := range plan.calls(batch) {
				for _, part := range batch.Parts {
					i := part.Series
					if !covered[i].Empty() && covered[i].To != bounds[0] {
						t.Fatalf("trial %d: series %d is covered up to %d, and next from %d", trial, i, covered[i].To, bounds[0])
					}
					covered[i] = covered[i].Hull(kpi.Range{From: bounds[0], To: bounds[len(bounds)-1]})
				}
			}
		}
		for i, series := range r.Series {
			if wanted := series.Extent.Intersect(r.Range); !wanted.Empty() && (!covered[i].Covers(wanted) || !r.Range.Covers(covered[i])) {
				t.Fatalf("trial %d: series %d is covered in %v, want %v", trial, i, covered[i], wanted)
			}
		}
		if most := 8*mostSummaryBatches + int(4*plan.work.Summaries/summariesPerBatch); len(plan.batches) > most {
			t.Errorf("trial %d: %d batches, want at most %d", trial, len(plan.batches), most)
		}
	}
}
