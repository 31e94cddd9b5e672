package columns

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"kpiserver/internal/text/names"
	"kpiserver/kpi"
)

// None is the key of the rows whose label is blank. Its code is 0.
const None = "(none)"

// Dictionary gives each group of a column a code. Codes never change, so slices
// that were read at different times agree. It is safe for concurrent use.
type Dictionary struct {
	mutex     sync.Mutex
	keys      *KeySet
	names     []name // by code; shorter than keys if the last have none
	nameBytes int64
	renames   int

	orderMutex sync.Mutex // guards the rest
	order      []uint32   // the first so many codes, by name
	orderOf    int        // the renames that order has seen
}

// name is what the newest row of a group calls it.
type name struct {
	text string
	time kpi.Time
}

const bytesPerName = 24 // without its text

// NewDictionaries returns empty ones for so many columns.
func NewDictionaries(columns int) []*Dictionary {
	all := make([]*Dictionary, columns)
	for i := range all {
		all[i] = &Dictionary{keys: NewKeySet()}
	}
	return all
}

// Groups is a dictionary as it was at one time.
type Groups struct {
	keys    keyList
	names   []name
	renames int
}

// Groups returns those that have a code by now.
func (d *Dictionary) Groups() Groups {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return Groups{keys: d.keys.keyList, names: d.names, renames: d.renames}
}

// Len is one more than the highest code.
func (g Groups) Len() int { return g.keys.len() }

// Key returns that of a code.
func (g Groups) Key(code uint32) string { return g.keys.key(code) }

// Name is the key unless rows gave another.
func (g Groups) Name(code uint32) string {
	if int(code) < len(g.names) && g.names[code].text != "" {
		return g.names[code].text
	}
	return g.Key(code)
}

func (g Groups) naming(code uint32) (name, key string) { return g.Name(code), g.Key(code) }

// Code finds a key that some row has had, or [None].
func (d *Dictionary) Code(key string) (code uint32, found bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.keys.code(key)
}

// Bytes is the memory that the dictionary takes.
func (d *Dictionary) Bytes() int64 {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.keys.bytes() + d.nameBytes + int64(cap(d.names))*bytesPerName
}

// merge adds the groups of the reading of a range, and returns the code here of each of its own codes.
func (d *Dictionary) merge(keys *KeySet, given []name, within kpi.Range) []uint32 {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	known := d.keys.len()
	codes := make([]uint32, 0, keys.len())
	var queue KeyQueue
	for own := range keys.len() {
		queue.PushString(keys.key(uint32(own)))
		if queue.Len() == keysAtOnce || own == keys.len()-1 {
			codes = d.keys.AddAll(codes, &queue)
		}
	}
	if len(given) == 0 && len(d.names) == 0 {
		return codes
	}
	all := make([]name, d.keys.len()) // a copy, as readers hold the old ones
	copy(all, d.names)
	for code := range all {
		if within.Contains(all[code].time) { // the row that gave it may be gone
			all[code].time = math.MinInt64
		}
	}
	for own, next := range given {
		old := &all[codes[own]]
		if next.text == "" || old.text != "" && next.time < old.time {
			continue
		}
		if next.text == old.text {
			old.time = next.time
			continue
		}
		if int(codes[own]) < known {
			d.renames++
		}
		d.nameBytes += int64(len(next.text) - len(old.text))
		*old = next
	}
	d.names = all
	return codes
}

// Sort puts distinct codes in the order of their names, with [None] last.
func (d *Dictionary) Sort(codes []uint32) {
	const few = 2000 // to sort anew
	if none := slices.Index(codes, 0); none >= 0 {
		codes[none], codes[len(codes)-1] = codes[len(codes)-1], 0
		codes = codes[:len(codes)-1]
	}
	if len(codes) <= few {
		names.Sort(codes, d.Groups().naming)
		return
	}
	order := d.fullOrder()
	wanted := make([]bool, len(order))
	for _, code := range codes {
		wanted[code] = true
	}
	codes = codes[:0]
	for _, code := range order {
		if wanted[code] {
			codes = append(codes, code)
		}
	}
}

// fullOrder returns all codes by name. Sorting many names is slow, so new ones are merged in.
func (d *Dictionary) fullOrder() []uint32 {
	d.orderMutex.Lock()
	defer d.orderMutex.Unlock()
	groups := d.Groups()
	if d.orderOf != groups.renames || groups.Len()-len(d.order) > len(d.order)/16 {
		d.order, d.orderOf = nil, groups.renames
	}
	added := make([]uint32, 0, groups.Len()-len(d.order))
	for code := len(d.order); code < groups.Len(); code++ {
		added = append(added, uint32(code))
	}
	if len(added) > 0 {
		d.order = names.Merge(d.order, added, groups.naming)
	}
	return d.order
}

// newer returns the name of the later row. Of two at one time it takes the greater, whichever came first.
func (n name) newer(text []byte, t kpi.Time) name {
	if string(text) == n.text {
		return name{text: n.text, time: max(n.time, t)}
	}
	if n.text == "" || cmp.Or(cmp.Compare(t, n.time), cmp.Compare(string(text), n.text)) > 0 {
		return name{text: string(text), time: t}
	}
	return n
}
