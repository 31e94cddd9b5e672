package dao

import (
	"cmp"
	"slices"
	"time"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// timeline is what the cache holds of a table in one form.
type timeline struct {
	*form
	cache        *tableCache
	dictionaries []*columns.Dictionary

	// The cache's mutex guards the rest.
	size    TableSize
	sized   bool       // else the size is to be asked for
	sizing  *sizing    // nil unless that is under way
	cuts    []kpi.Time // where batches end
	pieces  []piece    // in ascending time, with no overlap
	loads   []*load    // under way, with no overlap
	changed chan struct{}
	bytes   int64
	used    time.Time
	pace    pace

	noScanUntil time.Time // since one has failed

	refusedAt time.Time // when it was found too large; zero if it was not
	rowBytes  float64   // for each row that size tells of, if a reading has been given up; else 0
}

func (t *timeline) tooLarge() bool { return !t.refusedAt.IsZero() }

// pace is how long all loads so far took together, for about how many rows.
type pace struct {
	took time.Duration
	rows float64
}

// with adds a load that has read so many rows by now.
func (p pace) with(l *load, rows float64) pace {
	took := time.Since(l.began)
	if l.scan == nil {
		took /= batchesAtOnce
	}
	return pace{took: p.took + took, rows: p.rows + rows}
}

// piece is all rows of a range, from one call to the source.
type piece struct {
	kpi.Range
	stamp
	slices []*columns.Slice
	bytes  int64
}

func newPiece(within kpi.Range, read stamp, all []*columns.Slice) piece {
	p := piece{Range: within, stamp: read, slices: all}
	for _, slice := range all {
		p.bytes += slice.Bytes()
	}
	return p
}

// part returns some of a piece, and lets the rest be freed.
func (p piece) part(within kpi.Range) piece {
	var kept []*columns.Slice
	for _, slice := range p.slices {
		switch rows := slice.Within(within).Len(); {
		case rows == slice.Len():
			kept = append(kept, slice)
		case rows > 0:
			kept = append(kept, slice.CopyWithin(within))
		}
	}
	return newPiece(within, p.stamp, kept)
}

// missing returns what has to be read of a range, in ascending time.
func (t *timeline) missing(g *generation, wanted kpi.Range) []kpi.Range {
	missing := []kpi.Range{wanted}
	for _, p := range t.pieces {
		current := kpi.Range{From: p.From, To: min(p.To, g.currentBefore(p.stamp))}
		if current.To == p.To || !t.indivisible {
			missing = subtract(missing, current)
		}
	}
	return slices.DeleteFunc(missing, kpi.Range.Empty)
}

func subtract(ranges []kpi.Range, taken kpi.Range) []kpi.Range {
	if taken.Empty() {
		return ranges
	}
	var left []kpi.Range
	for _, r := range ranges {
		left = append(left, kpi.Range{From: r.From, To: min(r.To, taken.From)}, kpi.Range{From: max(r.From, taken.To), To: r.To})
	}
	return slices.DeleteFunc(left, kpi.Range.Empty)
}

// covered returns the ranges that have been read, whenever that was.
func (t *timeline) covered() []kpi.Range {
	var ranges []kpi.Range
	for _, p := range t.pieces {
		if last := len(ranges) - 1; last >= 0 && ranges[last].To == p.From {
			ranges[last].To = p.To
		} else {
			ranges = append(ranges, p.Range)
		}
	}
	return ranges
}

// held returns the slices of the pieces that a range touches.
func (t *timeline) held(within kpi.Range) []*columns.Slice {
	var all []*columns.Slice
	for _, p := range t.pieces {
		if !p.Intersect(within).Empty() {
			all = append(all, p.slices...)
		}
	}
	return all
}

// replace puts a piece in the place of what was known of its range.
func (t *timeline) replace(fresh piece) {
	pieces := []piece{fresh}
	for _, p := range t.pieces {
		switch {
		case p.Intersect(fresh.Range).Empty():
			pieces = append(pieces, p)
		case !t.indivisible:
			for _, rest := range subtract([]kpi.Range{p.Range}, fresh.Range) {
				pieces = append(pieces, p.part(rest))
			}
		}
	}
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.From, b.From) })
	t.pieces, t.bytes = pieces, 0
	for _, p := range pieces {
		t.bytes += p.bytes
	}
	for _, dictionary := range t.dictionaries {
		t.bytes += dictionary.Bytes()
	}
}

// newest is the time of the newest row that is known, or a little before it.
func (t *timeline) newest() kpi.Time {
	newest := startOfTime
	if !t.size.Extent.Empty() {
		newest = t.size.Extent.To - 1
	}
	for _, p := range slices.Backward(t.pieces) {
		if len(p.slices) > 0 {
			last := p.slices[len(p.slices)-1]
			return max(newest, last.Time(last.Len()-1))
		}
	}
	return newest
}

// stampNow is for a batch that is about to be read.
func (t *timeline) stampNow(g *generation) stamp {
	s := g.stamp(t.newest())
	if s.history > kpi.MinTime {
		s.history = t.round(s.history)
	}
	return s
}

// progress is about which share of a range needs no reading, from 0 to 1.
func (t *timeline) progress(g *generation, wanted kpi.Range) float64 {
	all, left := t.size.estimate(wanted), t.size.estimateAll(t.missing(g, wanted))
	if all == 0 {
		return 0
	}
	for _, l := range t.loads {
		if l.scan != nil {
			left -= float64(l.scan.rows.Load())
		}
	}
	return min(max(1-left/all, 0), 1)
}

// outrun reports whether the first rows of a range would be too old before the last are read.
func (t *timeline) outrun(g *generation, wanted kpi.Range) bool {
	pace := t.pace
	for _, l := range t.loads {
		if l.scan != nil {
			pace = pace.with(l, float64(l.scan.rows.Load()))
		}
	}
	if g.recent > 0 || g.version != "" || pace.rows == 0 {
		return false
	}
	return pace.took.Seconds()*t.size.estimate(wanted)/pace.rows > g.refresh.Seconds()
}
