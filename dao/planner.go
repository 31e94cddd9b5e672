package dao

import (
	"math"

	"kpiserver/kpi"
)

// batch is what one query can read: whole series, or a stretch of one.
type batch struct {
	parts      []part
	splittable bool
	bytes      int64 // about what reading it and the batches after it takes at one time
	keep       bool  // add what is read to the cache

	from    cursor
	covered float64 // the microseconds of series in it
}

// part is a stretch of one series.
type part struct {
	index  int // in Reading.Series; -1 for a spare series
	entity string
	wanted kpi.Range
	end    kpi.Time // of the series' extent
	span   kpi.Time // the length of the series' blocks, which start at its multiples
	// granule is what a read is rounded out to, so that a range that creeps
	// along with the clock is still found in the cache.
	granule kpi.Time
}

// planner cuts a reading into batches. It goes by the data alone, never by the
// cache, so that equal readings make equal batches and can share them.
type planner struct {
	reading Reading
	span    kpi.Time
	reach   float64 // the microseconds of series that fit in the next batch

	at cursor
}

// cursor is where a batch starts.
type cursor struct {
	series int
	from   kpi.Time
}

const (
	measurementsPerBlock = 4096
	blocksPerSeries      = 1024 // at most, however sparse the series is
)

func newPlanner(reading Reading, step, firstSize float64) *planner {
	return &planner{
		reading: reading, span: powerOfTwo(step * measurementsPerBlock), reach: step * firstSize,
		at: cursor{from: reading.Range.From},
	}
}

// powerOfTwo rounds up, so that a small change in the data leaves blocks where they are.
func powerOfTwo(length float64) kpi.Time {
	return 1 << int(min(max(math.Ceil(math.Log2(length)), 6), 59))
}

func (p *planner) part(index int, series Series, from kpi.Time) part {
	return part{
		index: index, entity: series.Key, end: series.Extent.To,
		wanted:  series.Extent.Intersect(kpi.Range{From: from, To: p.reading.Range.To}),
		span:    max(p.span, powerOfTwo(float64(series.Extent.Length()/blocksPerSeries))),
		granule: min(p.span, powerOfTwo(p.reach)) / 64,
	}
}

// next returns the batch after the last, which need not have been read yet.
func (p *planner) next() (batch, bool) {
	b := batch{from: p.at}
	for p.at.series < len(p.reading.Series) {
		next := p.part(p.at.series, p.reading.Series[p.at.series], p.at.from)
		resumed := p.at.from > p.reading.Range.From
		if !p.add(&b, next) {
			if len(b.parts) == 0 {
				next.wanted.To = p.cut(next)
				b.parts, p.at.from, b.covered = []part{next}, next.wanted.To, float64(next.wanted.Length())
			}
			break
		}
		p.at = cursor{series: p.at.series + 1, from: p.reading.Range.From}
		if resumed && len(b.parts) > 0 {
			break // the rest of a series has a range of its own
		}
	}
	if len(b.parts) == 0 {
		return b, false
	}
	if b.from == (cursor{from: p.reading.Range.From}) && p.at.series == len(p.reading.Series) {
		p.addSpare(&b)
	}
	b.splittable = len(b.parts) > 1 || b.parts[0].wanted.Length() > 1
	return b, true
}

func (p *planner) add(b *batch, next part) (fits bool) {
	length := float64(next.wanted.Length())
	if length == 0 {
		return true
	}
	if len(b.parts) == batchEntities || b.covered+length > p.reach {
		return false
	}
	b.parts, b.covered = append(b.parts, next), b.covered+length
	return true
}

// addSpare adds all spare series or none, as the next request would otherwise
// need a query anyway.
func (p *planner) addSpare(b *batch) {
	wanted, covered := len(b.parts), b.covered
	for _, series := range p.reading.Spare {
		if !p.add(b, p.part(-1, series, p.reading.Range.From)) {
			b.parts, b.covered = b.parts[:wanted], covered
			return
		}
	}
}

// cut ends a stretch that is within reach, at the end of a block if it can.
func (p *planner) cut(long part) kpi.Time {
	end := long.wanted.From + kpi.Time(p.reach)
	for _, unit := range []kpi.Time{long.span, long.granule} {
		if end.Floor(unit) > long.wanted.From {
			return end.Floor(unit)
		}
	}
	return min((long.wanted.From + 1).Ceil(long.granule), long.wanted.To)
}

// learn aims the next batches at a number of measurements, from the true size of one.
func (p *planner) learn(b batch, blocks [][]kpi.Block, size int) {
	read := 1
	for _, series := range blocks {
		for _, block := range series {
			read += block.Len()
		}
	}
	if fitting := b.covered * float64(size) / float64(read); fitting < p.reach && read > measurementsPerBlock*16 || fitting > p.reach {
		p.reach = min(fitting, p.reach*8)
	}
}

// retrySmaller goes back to the start of a batch.
func (p *planner) retrySmaller(b batch) { p.at, p.reach = b.from, b.covered/8 }
