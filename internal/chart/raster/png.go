package raster

import (
	"encoding/binary"
	"hash/crc32"
	"io"
)

// Note is a text in a PNG file's metadata.
type Note struct {
	Keyword string // ASCII
	Text    string // UTF-8; a note without any is left out
}

// encoder is the memory that writing a file needs.
type encoder struct {
	file     []byte
	deflater deflater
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
	e.chunk("IDAT", func(data []byte) []byte { return e.deflater.appendZlib(data, c.pixels, c.width, indexes) })
	e.chunk("IEND", func(data []byte) []byte { return data })
	_, err := w.Write(e.file)
	return err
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
