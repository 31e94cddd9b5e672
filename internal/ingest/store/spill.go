package store

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"slices"

	"kpiserver/kpi"
)

const (
	recordBytes    = 36 // without its labels, whose length is the last four
	runBufferBytes = 32 << 10
)

// spillFile holds sorted runs of records, one after another.
type spillFile struct {
	file     *os.File // nil until the first run
	unlinked bool
	size     int64
	runs     []*run
}

func (f *spillFile) writeRun(records []record) error {
	if f.file == nil {
		var err error
		if f.file, err = os.CreateTemp("", "kpiserver-import-*"); err != nil {
			return err
		}
		// Where an open file can be removed, even a kill leaves nothing behind.
		f.unlinked = os.Remove(f.file.Name()) == nil
	}
	out := bufio.NewWriterSize(f.file, runBufferBytes)
	order, length := binary.LittleEndian, int64(0)
	for _, r := range records {
		bytes := order.AppendUint32(order.AppendUint32(out.AvailableBuffer(), r.metric), r.entity)
		bytes = order.AppendUint64(bytes, uint64(r.time))
		bytes = order.AppendUint64(order.AppendUint64(bytes, math.Float64bits(r.value)), math.Float64bits(r.weight))
		bytes = order.AppendUint32(bytes, uint32(len(r.labels)))
		bytes = append(bytes, r.labels...)
		length += int64(len(bytes))
		if _, err := out.Write(bytes); err != nil {
			return err
		}
	}
	in := bufio.NewReaderSize(io.NewSectionReader(f.file, f.size, length), runBufferBytes)
	f.runs = append(f.runs, &run{number: len(f.runs), in: in})
	f.size += length
	return out.Flush()
}

func (f *spillFile) close() error {
	switch {
	case f.file == nil:
		return nil
	case f.unlinked:
		return f.file.Close()
	}
	return errors.Join(f.file.Close(), os.Remove(f.file.Name()))
}

// run reads one sorted run back.
type run struct {
	number int
	in     *bufio.Reader
	bytes  [recordBytes]byte
	labels []byte
	head   record
}

// advance reads the next record into head, or returns io.EOF.
func (r *run) advance() error {
	if _, err := io.ReadFull(r.in, r.bytes[:]); err != nil {
		return err
	}
	order, bytes := binary.LittleEndian, r.bytes[:]
	length := int(order.Uint32(bytes[32:]))
	r.labels = slices.Grow(r.labels[:0], length)[:length]
	if _, err := io.ReadFull(r.in, r.labels); err != nil {
		return err
	}
	r.head = record{
		metric: order.Uint32(bytes), entity: order.Uint32(bytes[4:]), time: kpi.Time(order.Uint64(bytes[8:])),
		reading: reading{math.Float64frombits(order.Uint64(bytes[16:])), math.Float64frombits(order.Uint64(bytes[24:])), string(r.labels)},
	}
	return nil
}
