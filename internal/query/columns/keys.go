package columns

import (
	"hash/maphash"
	"strings"
)

// keyList is keys by their codes, as one text. What it has never changes.
type keyList struct {
	text string
	ends []uint32 // of each key in text
}

func (l keyList) key(code uint32) string {
	if code == 0 {
		return l.text[:l.ends[0]]
	}
	return l.text[l.ends[code-1]:l.ends[code]]
}

// keySet numbers keys as they come. It takes a third of the memory of a map, and
// holds no pointers, which counts with millions of order numbers.
type keySet struct {
	keyList
	builder strings.Builder
	seed    maphash.Seed
	table   []uint32 // open addressing: 1 + a code, or 0
}

// newKeySet returns a set in which [None] has the code 0.
func newKeySet() *keySet {
	s := &keySet{seed: maphash.MakeSeed(), table: make([]uint32, 64)}
	s.add([]byte(None))
	return s
}

// find returns a key's place in the table, or the free one that it would take.
func (s *keySet) find(key []byte) *uint32 {
	mask := uint64(len(s.table) - 1)
	for i := maphash.Bytes(s.seed, key) & mask; ; i = (i + 1) & mask {
		if entry := &s.table[i]; *entry == 0 || s.key(*entry-1) == string(key) {
			return entry
		}
	}
}

// add returns a key's code, which is the next one if the key is new.
func (s *keySet) add(key []byte) uint32 {
	entry := s.find(key)
	if *entry != 0 {
		return *entry - 1
	}
	s.builder.Write(key)
	s.text = s.builder.String()
	s.ends = append(s.ends, uint32(len(s.text)))
	*entry = uint32(len(s.ends))
	if 3*len(s.ends) > 2*len(s.table) {
		s.grow()
	}
	return uint32(len(s.ends) - 1)
}

func (s *keySet) grow() {
	s.table = make([]uint32, 2*len(s.table))
	mask := uint64(len(s.table) - 1)
	for code := range uint32(len(s.ends)) {
		i := maphash.String(s.seed, s.key(code)) & mask
		for s.table[i] != 0 {
			i = (i + 1) & mask
		}
		s.table[i] = code + 1
	}
}

func (s *keySet) bytes() int64 { return int64(s.builder.Cap() + 4*cap(s.ends) + 4*len(s.table)) }
