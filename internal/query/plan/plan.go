// Package plan cuts a long read into batches of a bounded size. It goes by the
// data alone, never by a cache, so equal reads make equal batches and can share them.
package plan

import "kpiserver/kpi"

// Batch is what is read at one time: whole series, or a part of one.
type Batch struct {
	Parts []Part
	Range kpi.Range // covers them all

	start  cursor
	length float64 // of all parts together, in microseconds
}

// Part is some of the range of one series. Its range is not empty.
type Part struct {
	Series int // the index in Options.Ranges
	Range  kpi.Range
}

// Splittable reports whether a smaller batch could take its place.
func (b Batch) Splittable() bool { return len(b.Parts) > 1 || b.Parts[0].Range.Length() > 1 }

// Options describe a read.
type Options struct {
	Ranges []kpi.Range // what is wanted of each series; any may be empty
	Step   float64     // about the microseconds from one measurement of a series to the next
	Size   float64     // the measurements to aim for in the first batch

	// Fits, if not nil, is a further condition for adding a whole part to a batch.
	Fits func(b Batch, next Part) bool
	// Cut, if not nil, says where to end a part that does not fit an empty batch.
	// It aims for length, and must give a time after the part's start.
	Cut func(long Part, length kpi.Time) kpi.Time
}

// Planner gives the batches of one read, in order. It is not safe for concurrent use.
type Planner struct {
	options Options
	next    cursor
	reach   float64 // the microseconds of series that the next batch may hold
}

// cursor is where a batch starts.
type cursor struct {
	series  int
	resumed bool     // an earlier batch has the start of the series
	from    kpi.Time // where that batch ended
}

const (
	// mostParts keeps the keys of a batch to about one list in a query.
	mostParts = 1000
	// mostGrowth bounds the step from one batch to the next, and is also the step back after an overflow.
	mostGrowth = 8
	// fewMeasurements is a batch that is not worth making smaller.
	fewMeasurements = 1 << 16
)

// New returns a planner at the start of a read.
func New(options Options) *Planner {
	return &Planner{options: options, reach: options.Step * options.Size}
}

// Reach is the length of time that the next batch may cover, over all its parts.
func (p *Planner) Reach() float64 { return p.reach }

// IsOneBatch reports whether the first batch would hold the whole read.
func IsOneBatch(options Options) bool {
	p := New(options)
	p.Next()
	_, more := p.Next()
	return !more
}

func (p *Planner) done() bool { return p.next.series == len(p.options.Ranges) }

// Next returns the batch after the last, which need not have been read yet.
func (p *Planner) Next() (Batch, bool) {
	batch := Batch{start: p.next}
	for !p.done() {
		part := Part{Series: p.next.series, Range: p.options.Ranges[p.next.series]}
		resumed := p.next.resumed
		if resumed {
			part.Range.From = p.next.from
		}
		switch {
		case part.Range.Empty():
			p.next = cursor{series: part.Series + 1}
			continue
		case p.fits(batch, part):
			batch.add(part)
			p.next = cursor{series: part.Series + 1}
		case len(batch.Parts) == 0:
			part.Range.To = p.cut(part)
			batch.add(part)
			p.next = cursor{series: part.Series, resumed: true, from: part.Range.To}
			return batch, true
		default:
			return batch, true
		}
		if resumed {
			break // the rest of a series has a range of its own, which others would widen
		}
	}
	return batch, len(batch.Parts) > 0
}

func (b *Batch) add(part Part) {
	b.Parts = append(b.Parts, part)
	b.Range = b.Range.Hull(part.Range)
	b.length += float64(part.Range.Length())
}

func (p *Planner) fits(batch Batch, next Part) bool {
	if len(batch.Parts) == mostParts || batch.length+float64(next.Range.Length()) > p.reach {
		return false
	}
	return p.options.Fits == nil || p.options.Fits(batch, next)
}

func (p *Planner) cut(long Part) kpi.Time {
	length := max(kpi.Time(min(p.reach, float64(long.Range.Length()))), 1)
	if p.options.Cut == nil {
		return min(long.Range.From+length, long.Range.To)
	}
	return min(p.options.Cut(long, length), long.Range.To)
}

// Resize aims later batches at a number of measurements, by the estimated step.
func (p *Planner) Resize(size float64) { p.reach = p.options.Step * size }

// Learn aims later batches at a number of measurements, from how many one batch truly had.
func (p *Planner) Learn(batch Batch, had, size int) {
	fitting := batch.length * float64(size) / float64(had+1)
	if fitting > p.reach || had > fewMeasurements {
		p.reach = min(fitting, p.reach*mostGrowth)
	}
}

// Retry goes back to the start of a batch that proved too large. Later batches must be discarded.
func (p *Planner) Retry(batch Batch) {
	p.next = batch.start
	p.reach = batch.length / mostGrowth
}
