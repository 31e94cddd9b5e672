// Package table streams the rows of a delimited text file or a workbook. It
// deals with encodings, separators and containers, and knows nothing of what
// the rows mean.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// Limits that keep the memory for any file small.
const (
	MaxLineBytes        = 1 << 20
	MaxColumns          = 16384
	MaxWorkbookBytes    = 1 << 30   // unpacked
	MaxSharedTextsBytes = 128 << 20 // unpacked; the one part of a workbook that is held in memory
)

// NoResult stands for a formula that was saved without its result.
const NoResult = "=formula"

// Row is a line of text or a row of a sheet. It is valid only during the call
// that it is passed to, and a cell that is kept should be cloned, as it holds
// on to a large buffer.
type Row struct {
	Line      int      // where it starts, from 1
	Cells     []string // trimmed
	Types     []Type   // of the cells, where the file says what they hold
	BadQuotes bool     // its quotes make no sense, so Cells is a guess
	Unended   bool     // the file ends without ending this line
}

// Type is what a file says of a cell, beyond its text.
type Type uint8

// The types.
const (
	Untyped  Type = iota
	Number        // written with a decimal point, whatever the mark in other cells
	Duration      // written as h:mm:ss, but no time of day
)

// Type is Untyped beyond the end of the row.
func (r *Row) Type(i int) Type {
	if i < len(r.Types) {
		return r.Types[i]
	}
	return Untyped
}

func (r *Row) add(text string, cellType Type) {
	r.Cells = append(r.Cells, text)
	r.Types = append(r.Types, cellType)
}

// Cell is empty beyond the end of the row.
func (r *Row) Cell(i int) string {
	if i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

// Format is how a table is stored.
type Format struct {
	Sheet     string // empty for text
	Hidden    bool   // the sheet is
	Separator byte   // 0 for a sheet; a space stands for any run of blanks
	Encoding  string
	Guessed   bool // Encoding is only the likeliest of the code pages
}

// Table is a text file or one sheet.
type Table interface {
	// Scan passes every row that is not blank to visit, from the start, and
	// stops at the first error.
	Scan(visit func(*Row) error) error
	// Format is complete after a whole Scan.
	Format() Format
}

// Open returns the tables of a file: one for text, or a workbook's sheets.
// The content decides which it is. An empty encoding is detected.
func Open(file io.ReaderAt, size int64, encoding string) ([]Table, error) {
	magic := make([]byte, min(size, 4))
	if _, err := file.ReadAt(magic, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	switch {
	case bytes.Equal(magic, []byte("PK\x03\x04")):
		return openWorkbook(file, size)
	case bytes.Equal(magic, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old or password-protected workbook; save it as XLSX without a password, or as CSV")
	}
	text, err := openText(file, size, bytes.HasPrefix(magic, []byte("\x1f\x8b")), encoding)
	if err != nil {
		return nil, err
	}
	return []Table{text}, nil
}

func tooManyColumns(line int) error {
	return fmt.Errorf("line %d has more than the limit of %d columns", line, MaxColumns)
}
