package scratch

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// codec writes the rows of one fed table as bytes, and reads them back. A row is
// its time, its entity, its labels, its values, and its weight unless that is 1.
type codec struct {
	entities   *dictionary
	dimensions []*dictionary
}

func newCodec(dimensions int) codec {
	c := codec{entities: newDictionary(), dimensions: make([]*dictionary, dimensions)}
	for i := range c.dimensions {
		c.dimensions[i] = newDictionary()
	}
	return c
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

// places says where each dimension and metric of a fed table is in a pooled one.
type places struct{ dimensions, metrics []int }

// readRow fills row from the start of in, and returns the rest. The row's keys may point into in.
func (c *codec) readRow(in []byte, at places, row *dao.Row) []byte {
	row.Time = timeOfRow(in)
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

func timeOfRow(in []byte) kpi.Time { return kpi.Time(binary.LittleEndian.Uint64(in)) }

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

// dictionary gives one-byte codes to the first keys of a column. Later keys are
// spelled out in each row. So a column of a million order numbers takes no more
// memory than one of regions, and no look-up leaves the processor's cache.
type dictionary struct {
	seed  maphash.Seed
	keys  [][]byte    // by code
	slots [1024]uint8 // open addressing: 1 + a code, or 0
}

func newDictionary() *dictionary {
	return &dictionary{seed: maphash.MakeSeed()}
}

func (d *dictionary) appendKey(out, key []byte) ([]byte, error) {
	if len(d.keys) == 1 && bytes.Equal(d.keys[0], key) { // a column with one key needs no hash
		return append(out, 0), nil
	}
	slot := maphash.Bytes(d.seed, key) % uint64(len(d.slots))
	for ; d.slots[slot] != 0; slot = (slot + 1) % uint64(len(d.slots)) {
		code := d.slots[slot] - 1
		if bytes.Equal(d.keys[code], key) {
			return append(out, code), nil
		}
	}
	if err := feed.CheckLabel(key); err != nil {
		return nil, err
	}
	if len(d.keys) == spelledOut {
		out = binary.AppendUvarint(append(out, spelledOut), uint64(len(key)))
		return append(out, key...), nil
	}
	code := byte(len(d.keys))
	d.keys = append(d.keys, bytes.Clone(key))
	d.slots[slot] = code + 1
	return append(out, code), nil
}

func (d *dictionary) readKey(in []byte) (key, rest []byte) {
	if in[0] != spelledOut {
		return d.keys[in[0]], in[1:]
	}
	length, lengthBytes := binary.Uvarint(in[1:])
	in = in[1+lengthBytes:]
	return in[:length:length], in[length:]
}
