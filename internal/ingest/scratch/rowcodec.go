package scratch

import (
	"bytes"
	"encoding/binary"
	"math"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// codec writes the rows of one fed table as bytes, and reads them back. A row is
// its time, its entity, its labels, its values, and its weight unless that is 1.
type codec struct {
	entities   dictionary
	dimensions []dictionary
}

func newCodec(dimensions int) codec {
	return codec{dimensions: make([]dictionary, dimensions)}
}

// The byte after a row's values.
const (
	weightIsOne byte = iota
	weightFollows
)

func (c *codec) appendRow(out []byte, row *dao.Row) ([]byte, error) {
	out = binary.LittleEndian.AppendUint64(out, uint64(row.Time))
	out, err := c.entities.appendKey(out, row.Entity)
	if err != nil {
		return nil, err
	}
	for i, label := range row.Labels {
		out, err = c.dimensions[i].appendKey(out, label)
		if err != nil {
			return nil, err
		}
	}
	for _, value := range row.Values {
		out = appendNumber(out, value)
	}
	if row.Weight == 1 {
		return append(out, weightIsOne), nil
	}
	return appendNumber(append(out, weightFollows), row.Weight), nil
}

// readRow fills row from the start of in, and returns the rest. The row's keys may point into in.
func (c *codec) readRow(in []byte, at places, row *dao.Row) []byte {
	row.Time = kpi.Time(binary.LittleEndian.Uint64(in))
	row.Entity, in = c.entities.readKey(in[8:])
	for i, place := range at.dimensions {
		row.Labels[place], in = c.dimensions[i].readKey(in)
	}
	for _, place := range at.metrics {
		row.Values[place], in = readNumber(in)
	}
	if in[0] == weightIsOne {
		row.Weight = 1
		return in[1:]
	}
	row.Weight, in = readNumber(in[1:])
	return in
}

func appendNumber(out []byte, number float64) []byte {
	if number == 0 {
		number = 0 // an import drops the sign of a zero too
	}
	return binary.LittleEndian.AppendUint64(out, math.Float64bits(number))
}

func readNumber(in []byte) (number float64, rest []byte) {
	return math.Float64frombits(binary.LittleEndian.Uint64(in)), in[8:]
}

// spelledOut is the byte that stands before a key's length and text. Each lower byte is a code.
const spelledOut = 255

// dictionary gives one-byte codes to the keys of a column, until it has too many.
// From then on each row spells its key out. So a column of a million order numbers
// takes no more memory than one of regions, and no look-up at all.
type dictionary struct {
	keys  [][]byte    // by code
	slots [1024]uint8 // open addressing: 1 + a code, or 0
}

func (d *dictionary) appendKey(out, key []byte) ([]byte, error) {
	if len(d.keys) == spelledOut {
		out = binary.AppendUvarint(append(out, spelledOut), uint64(len(key)))
		return append(out, key...), feed.CheckLabel(key)
	}
	slot := firstSlot(key)
	for ; d.slots[slot] != 0; slot = (slot + 1) % len(d.slots) {
		code := d.slots[slot] - 1
		if bytes.Equal(d.keys[code], key) {
			return append(out, code), nil
		}
	}
	code := byte(len(d.keys))
	d.keys = append(d.keys, bytes.Clone(key))
	d.slots[slot] = code + 1
	return append(out, code), feed.CheckLabel(key)
}

// firstSlot is a hash of 10 bits. It reads only the ends of a key, which is quick.
// Keys that it cannot tell apart cost little, as a dictionary has so few.
func firstSlot(key []byte) int {
	const multiplier = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	hash := uint64(len(key))
	switch n := len(key); {
	case n >= 8:
		hash += binary.LittleEndian.Uint64(key)*multiplier + binary.BigEndian.Uint64(key[n-8:])
	case n >= 4:
		hash += uint64(binary.LittleEndian.Uint32(key))<<32 + uint64(binary.BigEndian.Uint32(key[n-4:]))<<3
	case n > 0:
		hash += uint64(key[0])<<24 + uint64(key[n/2])<<16 + uint64(key[n-1])<<8
	}
	return int(hash * multiplier >> (64 - 10))
}

func (d *dictionary) readKey(in []byte) (key, rest []byte) {
	if in[0] != spelledOut {
		return d.keys[in[0]], in[1:]
	}
	length, lengthBytes := binary.Uvarint(in[1:])
	in = in[1+lengthBytes:]
	return in[:length:length], in[length:]
}
