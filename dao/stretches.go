package dao

import (
	"slices"

	"kpiserver/internal/query/plan"
	"kpiserver/kpi"
)

// Batches of summaries start at firstBatch too, as a picture may want the first
// few series only, and then double.
const (
	largestSummaryBatch = 1 << 20 // measurements, which a database sums well within any time limit
	mostSummaryBatches  = 256     // about; batches grow to keep to it, as an estimate can be far too high
	summariesPerBatch   = 1 << 15
)

// summaryPlan cuts a roll-up into stretches of time and then into batches. It
// goes by the request and the data alone, and not by how many of the series are
// wanted, so that a picture and its table make the same calls and get the same numbers.
type summaryPlan struct {
	bounds []kpi.Time // of stretches, each of which lies within one bucket
	// The first or the last stretch ends the range at an odd time, which is
	// likely to move with the clock.
	oddStart, oddEnd bool

	batches []plan.Batch
	work    Work
}

func newSummaryPlan(r Rolling, step, estimate float64) *summaryPlan {
	largest := max(largestSummaryBatch, estimate/mostSummaryBatches)
	p := &summaryPlan{work: Work{Measurements: estimate}}
	p.cutStretches(r, powerOfTwo(step*largest/2))

	size := float64(firstBatch)
	planner := plan.New(plan.Options{Ranges: wantedRanges(r.Series, r.Range), Step: step, Size: size, Fits: p.fits, Cut: p.cut})
	for {
		batch, more := planner.Next()
		if !more {
			return p
		}
		p.batches = append(p.batches, batch)
		p.work.Stretches += float64(p.count(batch.Range))
		for _, part := range batch.Parts {
			p.work.Summaries += float64(p.count(part.Range))
		}
		size = min(2*size, largest)
		planner.Resize(size)
	}
}

// cutStretches cuts the range at each bucket, and at each multiple of longest.
func (p *summaryPlan) cutStretches(r Rolling, longest kpi.Time) {
	within := newRoster(r.Series).Extent.Intersect(r.Range)
	cuts := []kpi.Time{within.From}
	for i := range r.Buckets.Len() {
		cuts = append(cuts, r.Buckets.At(i).From)
	}
	longest = max(longest, powerOfTwo(float64(within.Length()/(4*mostSummaryBatches))))
	for t := within.From.Ceil(longest); t < within.To; t += longest {
		cuts = append(cuts, t)
	}

	const round = 15 * kpi.OneMinute // which every zone's midnight is a multiple of
	granule := powerOfTwo(float64(within.Length() / 64))
	p.oddStart = within.From == r.Range.From && within.From%round != 0
	if p.oddStart {
		cuts = append(cuts, within.From.Ceil(granule))
	}
	p.oddEnd = within.To == r.Range.To && within.To%round != 0
	if p.oddEnd {
		cuts = append(cuts, within.To.Floor(granule))
	}

	cuts = slices.DeleteFunc(cuts, func(t kpi.Time) bool { return !within.Contains(t) })
	slices.Sort(cuts)
	p.bounds = append(slices.Compact(cuts), within.To)
}

// stretchAt returns the stretch that holds t, or the number of them if t is later.
func (p *summaryPlan) stretchAt(t kpi.Time) int {
	after, _ := slices.BinarySearch(p.bounds, t+1)
	return after - 1
}

// stretches returns those that a range touches, from first up to end.
func (p *summaryPlan) stretches(r kpi.Range) (first, end int) {
	return p.stretchAt(r.From), p.stretchAt(r.To-1) + 1
}

func (p *summaryPlan) count(r kpi.Range) int {
	first, end := p.stretches(r)
	return end - first
}

// fits bounds the summaries of a batch, which has each stretch for each series.
func (p *summaryPlan) fits(batch plan.Batch, next plan.Part) bool {
	return (len(batch.Parts)+1)*p.count(batch.Range.Hull(next.Range)) <= summariesPerBatch
}

// cut ends a long part at the end of a stretch, after one at least.
func (p *summaryPlan) cut(long plan.Part, length kpi.Time) kpi.Time {
	first := p.stretchAt(long.Range.From)
	end := p.stretchAt(long.Range.From + length)
	return p.bounds[min(max(end, first+1), first+summariesPerBatch)]
}

// calls returns the bounds of each call for a batch. An odd end has a call of
// its own, so that the rest is still found in the cache a moment later.
func (p *summaryPlan) calls(batch plan.Batch) [][]kpi.Time {
	first, end := p.stretches(batch.Range)
	var calls, last [][]kpi.Time
	if p.oddStart && first == 0 {
		calls = append(calls, p.bounds[:2])
		first++
	}
	if p.oddEnd && end == len(p.bounds)-1 && first < end {
		last = append(last, p.bounds[end-1:])
		end--
	}
	if first < end {
		calls = append(calls, p.bounds[first:end+1])
	}
	return append(calls, last...)
}
