package dao

import (
	"slices"

	"kpiserver/kpi"
)

// Chunks start small, as a picture may want the first few series only, and then
// grow. The sizes count measurements.
const (
	firstChunk   = 1 << 17
	largestChunk = 1 << 20 // a database sums this many well within any time limit
	mostChunks   = 256     // about; chunks grow to keep to it, as an estimate can be far too high

	summariesPerChunk = 1 << 15
)

// summaryPlan cuts a roll-up into chunks. It goes by the request and the data
// alone, and not by how many of the series are wanted, so that a picture and
// its table make the same calls and get the same numbers.
type summaryPlan struct {
	bounds []kpi.Time // of stretches, each of which lies within one bucket
	// The first or the last stretch ends the range at an odd time, which is
	// likely to move with the clock.
	oddStart, oddEnd bool
	chunks           []chunk
	work             Work
}

// chunk is whole series, or some stretches of one.
type chunk struct {
	first, end int // of the series
	from, to   int // of the stretches
}

func newSummaryPlan(r Rolling, step, estimate float64) *summaryPlan {
	p, largest := &summaryPlan{work: Work{Measurements: estimate}}, max(largestChunk, estimate/mostChunks)
	p.cutStretches(r, powerOfTwo(step*largest/2))
	var open chunk
	room, used := float64(firstChunk), 0.0
	closeChunk := func() {
		if open.to > open.from {
			p.chunks, room = append(p.chunks, open), min(2*room, largest)
			p.work.Stretches += float64(open.to - open.from)
		}
		open, used = chunk{}, 0
	}
	for i, series := range r.Series {
		wanted := series.Extent.Intersect(r.Range)
		if wanted.Empty() {
			continue
		}
		own, size := chunk{first: i, end: i + 1, from: p.stretchAt(wanted.From), to: p.stretchAt(wanted.To-1) + 1}, float64(wanted.Length())/step
		p.work.Summaries += float64(own.to - own.from)
		if joined := open.with(own); used+size <= room && joined.end-joined.first <= batchEntities && joined.summaries() <= summariesPerChunk {
			open, used = joined, used+size
			continue
		}
		for closeChunk(); own.from < own.to; own.from = open.to {
			closeChunk()
			open = own
			open.to = min(own.to, own.from+summariesPerChunk, max(own.from+1, p.stretchAt(p.bounds[own.from]+kpi.Time(min(step*largest, 1<<60)))))
			used = size
		}
		if open.from > p.stretchAt(wanted.From) {
			closeChunk() // others would widen it to stretches of this series that are done
		}
	}
	closeChunk()
	return p
}

func (c chunk) with(next chunk) chunk {
	if c == (chunk{}) {
		return next
	}
	return chunk{first: c.first, end: next.end, from: min(c.from, next.from), to: max(c.to, next.to)}
}

func (c chunk) summaries() int { return (c.end - c.first) * (c.to - c.from) }

// cutStretches cuts the range at each bucket, and at each multiple of longest.
func (p *summaryPlan) cutStretches(r Rolling, longest kpi.Time) {
	within := newRoster(r.Series).Extent.Intersect(r.Range)
	cuts := []kpi.Time{within.From}
	for i := range r.Buckets.Len() {
		cuts = append(cuts, r.Buckets.At(i).From)
	}
	longest = max(longest, powerOfTwo(float64(within.Length()/(4*mostChunks))))
	for t := within.From.Ceil(longest); t < within.To; t += longest {
		cuts = append(cuts, t)
	}
	const round = 15 * kpi.OneMinute // which every zone's midnight is a multiple of
	granule := powerOfTwo(float64(within.Length() / 64))
	if p.oddStart = within.From == r.Range.From && within.From%round != 0; p.oddStart {
		cuts = append(cuts, within.From.Ceil(granule))
	}
	if p.oddEnd = within.To == r.Range.To && within.To%round != 0; p.oddEnd {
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

// calls returns the bounds of each call for a chunk. An odd end has a call of
// its own, so that the rest is still found in the cache a moment later.
func (p *summaryPlan) calls(c chunk) [][]kpi.Time {
	var calls, last [][]kpi.Time
	if p.oddStart && c.from == 0 {
		calls, c.from = append(calls, p.bounds[:2]), 1
	}
	if p.oddEnd && c.to == len(p.bounds)-1 && c.from < c.to {
		last, c.to = append(last, p.bounds[c.to-1:]), c.to-1
	}
	if c.from < c.to {
		calls = append(calls, p.bounds[c.from:c.to+1])
	}
	return append(calls, last...)
}
