package datafile

// shortText is up to 15 bytes, and last their number.
type shortText [16]byte

// textMap is a map for the lookup that every row makes among very many keys.
// It holds short keys in place, which saves a cache miss on each lookup and
// gives the garbage collector nothing to scan.
type textMap[V any] struct {
	short map[shortText]V
	long  map[string]V
}

func newTextMap[V any]() textMap[V] {
	return textMap[V]{short: map[shortText]V{}, long: map[string]V{}}
}

func shorten(text []byte) (short shortText, fits bool) {
	copy(short[:], text)
	short[len(short)-1] = byte(len(text))
	return short, len(text) < len(short)
}

func (m textMap[V]) get(text []byte) (value V, found bool) {
	if short, fits := shorten(text); fits {
		value, found = m.short[short]
	} else {
		value, found = m.long[string(text)]
	}
	return value, found
}

func (m textMap[V]) set(text []byte, value V) {
	if short, fits := shorten(text); fits {
		m.short[short] = value
	} else {
		m.long[string(text)] = value
	}
}
