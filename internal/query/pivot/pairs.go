package pivot

import "errors"

// ErrTooManyPairs says that more pairs occur than [NewPairs] was told to take.
var ErrTooManyPairs = errors.New("too many pairs")

// Pairs numbers the pairs of places that occur, from 1. Several runs may use one
// in turn, and then agree on the slots.
type Pairs struct {
	most   int
	list   []Pair
	few    *[fewPlaces][fewPlaces]uint32 // the numbers of pairs of low places
	others map[Pair]uint32
}

// Pair is a place on each of two axes.
type Pair struct {
	First, Second uint32
}

const fewPlaces = 128

// NewPairs returns a numbering of at most so many.
func NewPairs(most int) *Pairs {
	return &Pairs{most: most, few: new([fewPlaces][fewPlaces]uint32), others: map[Pair]uint32{}}
}

// Len is the highest number so far.
func (p *Pairs) Len() int { return len(p.list) }

// Pair returns the one that has a number.
func (p *Pairs) Pair(number uint32) Pair { return p.list[number-1] }

// Number returns that of a pair, which it gives one if it has not occurred.
func (p *Pairs) Number(pair Pair) (uint32, error) {
	numbers := []uint32{pair.First}
	err := p.number(numbers, []uint32{pair.Second})
	return numbers[0], err
}

// number replaces each first place by the number of its pair, or by 0 if either place is 0.
func (p *Pairs) number(firsts, seconds []uint32) error {
	for i, first := range firsts {
		pair := Pair{First: first, Second: seconds[i]}
		switch {
		case pair.First == 0 || pair.Second == 0:
			firsts[i] = 0
		case pair.First < fewPlaces && pair.Second < fewPlaces:
			number := &p.few[pair.First][pair.Second]
			if *number == 0 {
				*number = p.add(pair)
			}
			firsts[i] = *number
		default:
			number := p.others[pair]
			if number == 0 {
				number = p.add(pair)
				p.others[pair] = number
			}
			firsts[i] = number
		}
	}
	if len(p.list) > p.most {
		return ErrTooManyPairs
	}
	return nil
}

func (p *Pairs) add(pair Pair) uint32 {
	p.list = append(p.list, pair)
	return uint32(len(p.list))
}
