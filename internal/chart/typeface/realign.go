package typeface

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

const (
	fontHeaderSize  = 12
	tableRecordSize = 16
)

// realigned reads as a single font whose tables start at multiples of four.
// Package sfnt insists on that, and some common fonts, such as WenQuanYi Micro
// Hei, do not keep to it.
type realigned struct {
	file      io.ReaderAt
	directory []byte
	tables    []movedTable // by ascending start
	endInFile int64        // of the last table, by the directory's word
}

type movedTable struct{ start, startInFile int64 }

// realign takes a font, or the first font of a collection.
func realign(file io.ReaderAt) (*realigned, error) {
	header := make([]byte, fontHeaderSize+4)
	if _, err := file.ReadAt(header, 0); err != nil {
		return nil, err
	}
	first := int64(0)
	if string(header[:4]) == "ttcf" {
		first = int64(binary.BigEndian.Uint32(header[fontHeaderSize:]))
		if _, err := file.ReadAt(header, first); err != nil {
			return nil, err
		}
	}
	if !slices.Contains([]string{"\x00\x01\x00\x00", "OTTO", "true"}, string(header[:4])) {
		return nil, errors.New("it does not start like a font")
	}
	r := &realigned{file: file, directory: make([]byte, fontHeaderSize+tableRecordSize*int(binary.BigEndian.Uint16(header[4:])))}
	if _, err := file.ReadAt(r.directory, first); err != nil {
		return nil, err
	}
	next := int64(len(r.directory))
	for record := range slices.Chunk(r.directory[fontHeaderSize:], tableRecordSize) {
		offset, length := record[8:], int64(binary.BigEndian.Uint32(record[12:]))
		r.tables = append(r.tables, movedTable{next, int64(binary.BigEndian.Uint32(offset))})
		r.endInFile = max(r.endInFile, int64(binary.BigEndian.Uint32(offset))+length)
		binary.BigEndian.PutUint32(offset, uint32(next))
		next += (length + 3) &^ 3
	}
	return r, nil
}

// ReadAt reads from the directory or from one table.
func (r *realigned) ReadAt(p []byte, offset int64) (int, error) {
	for _, table := range slices.Backward(r.tables) {
		if table.start <= offset {
			return r.file.ReadAt(p, table.startInFile+offset-table.start)
		}
	}
	if offset < 0 || offset+int64(len(p)) > int64(len(r.directory)) {
		return 0, io.ErrUnexpectedEOF
	}
	return copy(p, r.directory[offset:]), nil
}
