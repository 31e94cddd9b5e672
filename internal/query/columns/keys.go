package columns

import (
	"hash/maphash"
	"strings"
)

// keyList is keys by their codes, as one text. What it has never changes.
type keyList struct {
	text   string
	bounds []uint32 // in text: a key is from the bound of its code up to the next
}

func (l *keyList) len() int { return len(l.bounds) - 1 }

func (l *keyList) key(code uint32) string { return l.text[l.bounds[code]:l.bounds[code+1]] }

// KeySet numbers keys as they come. It takes a third of the memory of a map, and
// holds no pointers, which counts with millions of order numbers.
type KeySet struct {
	keyList
	builder strings.Builder
	seed    maphash.Seed
	// table has open addressing. An entry is 0, or else 1 + a code in the bits of mask
	// and a part of the key's hash in the others, which spares most comparisons.
	table []uint32
	mask  uint32
}

// NewKeySet returns a set in which [None] has the code 0.
func NewKeySet() *KeySet {
	const firstSize = 64
	s := &KeySet{keyList: keyList{bounds: []uint32{0}}, seed: maphash.MakeSeed(), table: make([]uint32, firstSize), mask: firstSize - 1}
	s.Add([]byte(None))
	return s
}

// Len is one more than the highest code.
func (s *KeySet) Len() int { return s.len() }

// Add returns a key's code, which is the next one if the key is new.
func (s *KeySet) Add(key []byte) uint32 { return s.add(key, s.hash(key)) }

// AddString is like Add.
func (s *KeySet) AddString(key string) uint32 {
	hash := uint32(maphash.String(s.seed, key))
	if entry := *find(s, key, hash); entry != 0 {
		return entry&s.mask - 1
	}
	return s.add([]byte(key), hash)
}

func (s *KeySet) hash(key []byte) uint32 { return uint32(maphash.Bytes(s.seed, key)) }

// code finds a key without adding it.
func (s *KeySet) code(key string) (code uint32, found bool) {
	entry := *find(s, key, uint32(maphash.String(s.seed, key)))
	return entry&s.mask - 1, entry != 0
}

// find returns a key's entry in the table, or the free one that it would take.
func find[Text string | []byte](s *KeySet, key Text, hash uint32) *uint32 {
	for i := hash; ; i++ {
		entry := &s.table[i&s.mask]
		if *entry == 0 || (*entry^hash)&^s.mask == 0 && s.key(*entry&s.mask-1) == string(key) {
			return entry
		}
	}
}

func (s *KeySet) add(key []byte, hash uint32) uint32 {
	entry := find(s, key, hash)
	if *entry != 0 {
		return *entry&s.mask - 1
	}
	code := uint32(s.len())
	s.builder.Write(key)
	s.text = s.builder.String()
	s.bounds = append(s.bounds, uint32(len(s.text)))
	*entry = hash&^s.mask | (code + 1)
	if 3*s.len() > 2*len(s.table) {
		s.grow()
	}
	return code
}

func (s *KeySet) grow() {
	s.table = make([]uint32, 2*len(s.table))
	s.mask = uint32(len(s.table) - 1)
	for code := range uint32(s.len()) {
		hash := uint32(maphash.String(s.seed, s.key(code)))
		i := hash
		for s.table[i&s.mask] != 0 {
			i++
		}
		s.table[i&s.mask] = hash&^s.mask | (code + 1)
	}
}

func (s *KeySet) bytes() int64 { return int64(s.builder.Cap() + 4*cap(s.bounds) + 4*len(s.table)) }

// KeyQueue is keys that wait for [KeySet.AddAll]. The zero value is empty.
type KeyQueue struct {
	text []byte
	ends []uint32 // of each key in text

	// Memory for AddAll.
	hashes, guesses []uint32
	fetched         uint32
}

// Push adds a key.
func (q *KeyQueue) Push(key []byte) {
	q.text = append(q.text, key...)
	q.ends = append(q.ends, uint32(len(q.text)))
}

// PushString is like Push.
func (q *KeyQueue) PushString(key string) {
	q.text = append(q.text, key...)
	q.ends = append(q.ends, uint32(len(q.text)))
}

// Len is the number of keys.
func (q *KeyQueue) Len() int { return len(q.ends) }

// AddAll appends the codes of a queue's keys, and empties it. In a set that is too
// large for the processor's cache, it is several times quicker than Add for some
// hundred keys, as their waits for memory overlap.
func (s *KeySet) AddAll(codes []uint32, q *KeyQueue) []uint32 {
	q.hashes = resized(q.hashes, q.Len())
	start := uint32(0)
	for i, end := range q.ends {
		q.hashes[i] = s.hash(q.text[start:end])
		start = end
	}
	q.guesses = resized(q.guesses, q.Len())
	q.fetched = s.guess(q.hashes, q.guesses)
	start = 0
	for i, end := range q.ends {
		code := q.guesses[i]
		if key := q.text[start:end]; s.key(code) != string(key) {
			code = s.add(key, q.hashes[i])
		}
		codes = append(codes, code)
		start = end
	}
	q.text, q.ends = q.text[:0], q.ends[:0]
	return codes
}

// guess finds a likely code for each hash, and brings its key into the processor's cache.
// The loops that wait for memory have no branch. Their sum is of no use but to keep them.
func (s *KeySet) guess(hashes, codes []uint32) (sum uint32) {
	table, mask := s.table, s.mask
	for _, hash := range hashes {
		sum += table[hash&mask]
	}
	for i, hash := range hashes {
		at := hash
		for table[at&mask] != 0 && (table[at&mask]^hash)&^mask != 0 {
			at++
		}
		codes[i] = max(table[at&mask]&mask, 1) - 1
	}
	for _, code := range codes {
		sum += s.bounds[code+1]
	}
	for _, code := range codes {
		sum += uint32(s.text[s.bounds[code+1]-1])
	}
	return sum
}
