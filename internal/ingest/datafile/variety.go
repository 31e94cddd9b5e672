package datafile

import "maps"

// variety says how often a column's cells repeat, over a whole file and in
// little memory. It counts a share of the different texts, chosen by their hash.
type variety struct {
	counts  map[uint64]int
	mask    uint64 // texts whose hash has any of these bits are not counted
	counted int    // the sum of counts
	filled  int    // cells that are not empty
	longest int    // in bytes
	settled bool   // the cells repeat so much that counting has stopped
}

func (v *variety) add(text string) {
	const mostTexts, enoughCells = 1024, 10_000
	v.longest = max(v.longest, len(text))
	if v.settled || text == "" {
		return
	}
	v.filled++
	sum := hash(0, text)
	if sum&v.mask != 0 {
		return
	}
	if v.counts == nil {
		v.counts = map[uint64]int{}
	}
	v.counts[sum]++
	v.counted++
	if len(v.counts) > mostTexts {
		v.thin()
	}
	v.settled = v.filled > enoughCells && v.repeatsOften() && !v.isConstant()
}

// thin stops counting about half of the texts.
func (v *variety) thin() {
	v.mask = v.mask<<1 | 1
	maps.DeleteFunc(v.counts, func(sum uint64, _ int) bool { return sum&v.mask != 0 })
	v.counted = 0
	for _, count := range v.counts {
		v.counted += count
	}
}

// repeats reports whether some text comes twice.
func (v *variety) repeats() bool { return len(v.counts) < v.counted }

// repeatsOften reports whether the texts come twice or more on average.
func (v *variety) repeatsOften() bool { return len(v.counts)*2 <= v.counted }

func (v *variety) isConstant() bool { return len(v.counts) == 1 }
