// Package table streams the rows of delimited text, a workbook, JSON or Parquet.
// It deals with encodings, separators and containers, and knows nothing of what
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

// Row is a line of text, a row or a record. It is valid only during the call
// that it is passed to, and a cell that is kept should be cloned, as it holds
// on to a large buffer.
type Row struct {
	Line      int      // where it starts, from 1; see Kind.Noun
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

// Kind is a kind of file.
type Kind uint8

// The kinds.
const (
	Text Kind = iota
	Sheet
	JSON
	JSONLines
	Parquet
)

// Noun is what a Row's number counts in this kind of file.
func (k Kind) Noun() string { return [...]string{"line", "line", "record", "record", "row"}[k] }

// Field is a column that the file itself names.
type Field struct {
	Name    string
	LeftOut string // why its cells are no use, such as "a list"; else empty
}

// Format is how a table is stored.
type Format struct {
	Kind      Kind
	Fields    []Field // nil unless the file names its columns apart from the rows, which are then all data
	Name      string  // of a sheet, or of an array in a JSON object
	Hidden    bool    // the sheet is
	Separator byte    // of text; a space stands for any run of blanks
	Encoding  string
	Guessed   bool // Encoding is only the likeliest of the code pages
}

// Table is a text or Parquet file, a sheet, or an array in JSON.
type Table interface {
	// Scan passes every row that is not blank to visit, from the start, and
	// stops at the first error.
	Scan(visit func(*Row) error) error
	// Format is complete after a whole Scan.
	Format() Format
}

// Open returns the tables of a file: a workbook's sheets, the arrays of records
// in JSON, or else one. The content decides which it is. An empty encoding is detected.
func Open(file io.ReaderAt, size int64, encoding string) ([]Table, error) {
	magic := make([]byte, min(size, 4))
	if _, err := file.ReadAt(magic, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	switch string(magic) {
	case "PK\x03\x04":
		return openWorkbook(file, size)
	case "\xd0\xcf\x11\xe0":
		return nil, errors.New("this is an old or password-protected workbook; save it as XLSX without a password, or as CSV")
	case "PAR1", "PARE":
		return openParquet(file, size)
	}
	source := textSource{file: file, size: size, zipped: bytes.HasPrefix(magic, []byte("\x1f\x8b")), encoding: encoding}
	text, err := source.open()
	if err != nil {
		return nil, err
	}
	isJSON, err := startsLikeJSON(text)
	if err != nil {
		return nil, err
	}
	if isJSON {
		return openJSON(source)
	}
	return openText(source)
}

func tooManyColumns(line int) error {
	return fmt.Errorf("line %d has more than the limit of %d columns", line, MaxColumns)
}
