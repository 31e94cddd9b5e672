package pivot

import (
	"math/bits"

	"kpiserver/internal/query/columns"
)

// distincts counts the places on an axis that the rows of each slot have. It keeps a
// bit for each slot and place while that is small and quick to clear, and else a set.
type distincts struct {
	cells
	of        *placer
	omitsNone bool
	mostWords int // of bits

	bits   []uint64 // stride words for each slot
	stride int
	set    map[Pair]struct{} // of slots and places; nil while bits serve
	places [chunkRows]uint32
}

const (
	mostBitWords        = 4 << 20   // at one time
	mostClearedBitWords = 256 << 20 // over all buckets, which takes about a tenth of a second
	valuesPerPair       = 3         // what an element of the set weighs against a held value
)

func newDistincts(cells cells, rows columns.Rows, plan Plan, buckets int) *distincts {
	return &distincts{
		cells: cells, of: newPlacer(rows, plan.Of), omitsNone: plan.OmitNone,
		mostWords: min(mostBitWords, mostClearedBitWords/max(buckets, 1)),
	}
}

func (d *distincts) held() int { return valuesPerPair * len(d.set) }

func (d *distincts) add(rows chunk, slots []uint32, slotCount int) {
	d.count(rows, slots, slotCount)
	places := d.places[:rows.length]
	for layer := range d.of.layerCount() {
		d.of.place(rows, layer, places)
		d.makeRoom(len(d.open), d.of.places)
		if d.set == nil {
			setBits(d.bits, d.stride, slots, places)
			continue
		}
		for i, slot := range slots {
			if slot != 0 && places[i] >= d.firstPlace() {
				d.set[Pair{First: slot, Second: places[i]}] = struct{}{}
			}
		}
	}
}

func setBits(words []uint64, stride int, slots, places []uint32) {
	places = places[:len(slots)]
	for i, slot := range slots {
		words[int(slot)*stride+int(places[i]/64)] |= 1 << (places[i] % 64)
	}
}

// firstPlace is the lowest that counts.
func (d *distincts) firstPlace() uint32 {
	if d.omitsNone {
		return 2
	}
	return 1
}

// makeRoom lays the bits out anew if there are more slots or places, or gives them up for the set.
func (d *distincts) makeRoom(slots, places int) {
	stride := max(d.stride, places/64+1)
	if d.set != nil || stride == d.stride && slots*stride <= len(d.bits) {
		return
	}
	if slots*stride > d.mostWords {
		d.moveToSet()
		return
	}
	wider := make([]uint64, max(slots*stride, len(d.bits)/max(d.stride, 1)*stride))
	for slot := 0; slot*d.stride < len(d.bits); slot++ {
		copy(wider[slot*stride:], d.bitsOf(slot))
	}
	d.bits, d.stride = wider, stride
}

func (d *distincts) bitsOf(slot int) []uint64 { return d.bits[slot*d.stride:][:d.stride] }

func (d *distincts) moveToSet() {
	d.set = map[Pair]struct{}{}
	for i, word := range d.bits {
		for ; word != 0; word &= word - 1 {
			pair := Pair{First: uint32(i / d.stride), Second: uint32(i%d.stride*64 + bits.TrailingZeros64(word))}
			if pair.First != 0 && pair.Second >= d.firstPlace() {
				d.set[pair] = struct{}{}
			}
		}
	}
	d.bits = nil
}

func (d *distincts) flush() []Cell {
	for pair := range d.set {
		d.open[pair.First].Value++
	}
	clear(d.set)
	for slot := 0; d.set == nil && slot < len(d.open); slot++ {
		if d.open[slot].Count == 0 {
			continue
		}
		words, count := d.bitsOf(slot), 0
		words[0] >>= d.firstPlace()
		for _, word := range words {
			count += bits.OnesCount64(word)
		}
		clear(words)
		d.open[slot].Value = float64(count)
	}
	return d.take()
}
