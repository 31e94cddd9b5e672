// Package stray finds the few times that lie so far from the rest that they
// would flatten a chart, such as the placeholder 9999-12-31 or a mistyped year.
package stray

import (
	"maps"
	"slices"

	"kpiserver/kpi"
)

const (
	// Times are tallied in bins of about a year, which is less than any gap that matters.
	binLength = 1 << 45

	// MinGap is the least distance of a stray time from the rest.
	MinGap = 5 * 365 * kpi.OneDay
	// The gap is also this many times the length of the rest, and this many of its steps.
	gapLengths, gapSteps = 3, 100
)

// Tally takes times in any order, in little memory. The zero value is empty.
type Tally struct {
	bins   map[kpi.Time]*bin
	latest *bin
}

type bin struct {
	key   kpi.Time
	span  kpi.Range
	times int // that widened the span, so at most the number of distinct ones
	first Time
}

// Time is a time with the line that it came from.
type Time struct {
	Time kpi.Time
	Line int
}

// Add counts a time. The line is only handed back by Split.
func (t *Tally) Add(at kpi.Time, line int) {
	if t.latest != nil && t.latest.span.Contains(at) {
		return
	}
	if key := at.Floor(binLength); t.latest == nil || t.latest.key != key {
		t.latest = t.binOf(key, Time{Time: at, Line: line})
	}
	if b := t.latest; !b.span.Contains(at) {
		b.span = b.span.Hull(kpi.Range{From: at, To: at + 1})
		b.times++
	}
}

func (t *Tally) binOf(key kpi.Time, first Time) *bin {
	if t.bins == nil {
		t.bins = map[kpi.Time]*bin{}
	}
	if t.bins[key] == nil {
		t.bins[key] = &bin{key: key, first: first}
	}
	return t.bins[key]
}

// Split returns the range of the times that belong together, and the first of
// the others in each year or so. Strays are at most one in fifty, or two in a short series.
func (t *Tally) Split() (rest kpi.Range, strays []Time) {
	if len(t.bins) == 0 {
		return kpi.Range{}, nil
	}
	var bins []*bin
	before := []int{0} // the times before each bin
	for _, key := range slices.Sorted(maps.Keys(t.bins)) {
		bins = append(bins, t.bins[key])
		before = append(before, before[len(before)-1]+t.bins[key].times)
	}
	total := before[len(bins)]
	allowed := max(total/50, min(total/4, 2))
	from, to := 0, len(bins)
	for i := 0; i < len(bins) && before[i] <= allowed; i++ {
		for j := len(bins); j > i && total-(before[j]-before[i]) <= allowed; j-- {
			if j-i < to-from && standsApart(bins, i, j, before[j]-before[i]) {
				from, to = i, j
			}
		}
	}
	for _, b := range slices.Concat(bins[:from], bins[to:]) {
		strays = append(strays, b.first)
	}
	return bins[from].span.Hull(bins[to-1].span), strays
}

// standsApart reports whether bins[from:to], which hold so many times, are far from the bins on either side.
func standsApart(bins []*bin, from, to, times int) bool {
	span := bins[from].span.Hull(bins[to-1].span)
	step := float64(span.Length()) / float64(max(times-1, 1))
	least := max(float64(MinGap), gapLengths*float64(span.Length()), gapSteps*step)
	return (from == 0 || float64(span.From-bins[from-1].span.To) > least) &&
		(to == len(bins) || float64(bins[to].span.From-span.To) > least)
}
