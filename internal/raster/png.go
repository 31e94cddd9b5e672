package raster

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/zlib"
)

// Note is a text in a PNG file's metadata.
type Note struct {
	Keyword string // ASCII
	Text    string // UTF-8; a note without any is left out
}

// encoder is the memory that writing a file needs.
type encoder struct {
	file []byte
	rows []byte
	z    *zlib.Writer
}

// WritePNG writes the picture in one call to w.
func (c *Canvas) WritePNG(w io.Writer, notes ...Note) error {
	const bitDepth, indexedColor = 8, 3
	e := &c.encoder
	colors, indexes := c.palette.reduce(c.pixels)
	e.file = append(e.file[:0], "\x89PNG\r\n\x1a\n"...)
	e.chunk("IHDR", func(data []byte) []byte {
		data = binary.BigEndian.AppendUint32(data, uint32(c.width))
		data = binary.BigEndian.AppendUint32(data, uint32(c.height))
		return append(data, bitDepth, indexedColor, 0, 0, 0)
	})
	for _, note := range notes {
		e.note(note)
	}
	e.chunk("PLTE", func(data []byte) []byte {
		for _, entry := range colors {
			data = append(data, entry.R, entry.G, entry.B)
		}
		return data
	})
	var zerr error
	e.chunk("IDAT", func(data []byte) []byte {
		b := bytes.NewBuffer(data)
		if e.z == nil {
			e.z, zerr = zlib.NewWriterLevel(b, 2)
		}
		e.z.Reset(b)
		e.rows = zeroed(e.rows, (c.width+1)*c.height)
		for y := range c.height {
			narrow(e.rows[y*(c.width+1)+1:][:c.width], c.pixels[y*c.width:][:c.width], indexes)
		}
		_, zerr = e.z.Write(e.rows)
		zerr = errors.Join(zerr, e.z.Close())
		return b.Bytes()
	})
	e.chunk("IEND", func(data []byte) []byte { return data })
	_, err := w.Write(e.file)
	return errors.Join(zerr, err)
}

func (e *encoder) chunk(kind string, appendData func([]byte) []byte) {
	start := len(e.file)
	e.file = appendData(append(append(e.file, 0, 0, 0, 0), kind...))
	binary.BigEndian.PutUint32(e.file[start:], uint32(len(e.file)-start-8))
	e.file = binary.BigEndian.AppendUint32(e.file, crc32.ChecksumIEEE(e.file[start+4:]))
}

// note prefers the tEXt chunk, which more programs read, but which holds no UTF-8.
func (e *encoder) note(note Note) {
	if note.Text == "" {
		return
	}
	kind, separator := "tEXt", "\x00"
	for _, r := range note.Text {
		if r > '~' {
			kind, separator = "iTXt", "\x00\x00\x00\x00\x00"
		}
	}
	e.chunk(kind, func(data []byte) []byte {
		return append(append(append(data, note.Keyword...), separator...), note.Text...)
	})
}

// narrow looks up the index of each pixel, eight at a time where all are background.
func narrow(row []byte, pixels []shade, indexes []byte) {
	background := uint64(indexes[0]) * 0x0101010101010101
	for ; len(pixels) >= 8 && len(row) >= 8; row, pixels = row[8:], pixels[8:] {
		if fourPixels(pixels)|fourPixels(pixels[4:]) == 0 {
			binary.LittleEndian.PutUint64(row, background)
			continue
		}
		row[0], row[1], row[2], row[3] = indexes[pixels[0]], indexes[pixels[1]], indexes[pixels[2]], indexes[pixels[3]]
		row[4], row[5], row[6], row[7] = indexes[pixels[4]], indexes[pixels[5]], indexes[pixels[6]], indexes[pixels[7]]
	}
	for i, pixel := range pixels {
		row[i] = indexes[pixel]
	}
}

// fourPixels compiles to one load.
func fourPixels(p []shade) uint64 {
	return uint64(p[3])<<48 | uint64(p[2])<<32 | uint64(p[1])<<16 | uint64(p[0])
}
