package raster

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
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

// The colour types of PNG.
const (
	trueColor    = 2
	indexedColor = 3
)

// WritePNG writes the picture in one call to w, in at most 256 colours.
func (c *Canvas) WritePNG(w io.Writer, notes ...Note) error {
	e := &c.encoder
	colors, indexes := c.palette.reduce(c.pixels)
	c.startFile(indexedColor, notes)
	e.chunk("PLTE", func(data []byte) []byte {
		for _, entry := range colors {
			data = append(data, entry.R, entry.G, entry.B)
		}
		return data
	})
	e.chunk("IDAT", func(data []byte) []byte { return e.deflater.appendZlib(data, c.pixels, c.width, indexes) })
	return e.finishFile(w)
}

// WritePNGInAllColors is WritePNG for a picture of many charts, whose colours would band in one palette.
// It is slower if there are more than 256.
func (c *Canvas) WritePNGInAllColors(w io.Writer, notes ...Note) error {
	if len(c.palette.colors) <= pngColors {
		return c.WritePNG(w, notes...)
	}
	var err error
	c.startFile(trueColor, notes)
	c.encoder.chunk("IDAT", func(data []byte) []byte {
		file := bytes.NewBuffer(data)
		err = c.compressColors(file)
		return file.Bytes()
	})
	if err != nil {
		return err
	}
	return c.encoder.finishFile(w)
}

// compressColors writes a zlib stream of unfiltered rows, with three bytes a pixel.
func (c *Canvas) compressColors(w io.Writer) error {
	const level = 5
	compressor, err := zlib.NewWriterLevel(w, level)
	if err != nil {
		return err
	}
	row := make([]byte, 1+3*c.width) // its first byte says that it has no filter
	for pixels := range slices.Chunk(c.pixels, c.width) {
		for x, pixel := range pixels {
			ink := c.palette.colors[pixel]
			row[1+3*x], row[2+3*x], row[3+3*x] = ink.R, ink.G, ink.B
		}
		if _, err := compressor.Write(row); err != nil {
			return err
		}
	}
	return compressor.Close()
}

func (c *Canvas) startFile(colorType byte, notes []Note) {
	const bitDepth = 8
	e := &c.encoder
	e.file = append(e.file[:0], "\x89PNG\r\n\x1a\n"...)
	e.chunk("IHDR", func(data []byte) []byte {
		data = binary.BigEndian.AppendUint32(data, uint32(c.width))
		data = binary.BigEndian.AppendUint32(data, uint32(c.height))
		return append(data, bitDepth, colorType, 0, 0, 0)
	})
	for _, note := range notes {
		e.note(note)
	}
}

func (e *encoder) finishFile(w io.Writer) error {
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
