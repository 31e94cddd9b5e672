package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
)

type sheet struct {
	book   *workbook
	part   string
	format Format
	merged mergedRows // nil until the first scan
}

func (s *sheet) Format() Format { return s.format }

func (s *sheet) Scan(visit func(*Row) error) error {
	if s.merged == nil {
		err := s.book.read(s.part, MaxWorkbookBytes, func(content io.Reader) (err error) {
			s.merged, err = findMergedRows(content)
			return err
		})
		if err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
	}
	return s.book.read(s.part, MaxWorkbookBytes, func(content io.Reader) error {
		rows := sheetScan{book: s.book, visit: visit, merged: s.merged, carried: map[int]carried{}}
		return walk(content, rows.start, rows.end)
	})
}

// cellContent is what a cell or a shared text holds. Some programs write both parts.
type cellContent struct {
	value []byte // of the v element
	text  []byte // of the t elements, phonetic hints aside

	open   string // the element that character data belongs to
	inHint bool
}

func (c *cellContent) start(element string) {
	if element == "c" || element == "si" {
		c.value, c.text = c.value[:0], c.text[:0]
	}
	c.open = element
	c.inHint = c.inHint || element == "rPh"
}

func (c *cellContent) add(data []byte) {
	switch {
	case c.open == "v":
		c.value = append(c.value, data...)
	case c.open == "t" && !c.inHint:
		c.text = append(c.text, data...)
	}
}

func (c *cellContent) end(element string) {
	c.open = ""
	c.inHint = c.inHint && element != "rPh"
}

// of picks the part that a cell's t attribute calls for, or the other if that is empty.
func (c *cellContent) of(kind string) string {
	if len(c.value) == 0 || kind == "inlineStr" && len(c.text) > 0 {
		return string(c.text)
	}
	return string(c.value)
}

// walk reports the start and the end of each element. The content is complete
// at the end of a cell or a shared text.
func walk(part io.Reader, start func(xml.StartElement) error, end func(element string, content *cellContent) error) error {
	limited := &io.LimitedReader{R: part}
	decoder := newXMLDecoder(limited)
	var content cellContent
	for depth := 0; ; {
		limited.N = MaxLineBytes
		token, err := decoder.RawToken()
		switch {
		case limited.N == 0 || len(content.value)+len(content.text) > MaxLineBytes:
			return fmt.Errorf("a cell is longer than the limit of %d MiB", MaxLineBytes>>20)
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case err != nil:
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			content.start(token.Name.Local)
			err = start(token)
		case xml.CharData:
			content.add(token)
		case xml.EndElement:
			depth--
			content.end(token.Name.Local)
			err = end(token.Name.Local, &content)
		}
		if err != nil {
			return err
		}
	}
}

var escapes = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape undoes the way in which workbooks store control characters.
func unescape(text string) string {
	if strings.Contains(text, "_x") {
		text = escapes.ReplaceAllStringFunc(text, func(escape string) string {
			code, err := strconv.ParseUint(escape[2:6], 16, 16)
			if err != nil {
				return escape
			}
			return string(rune(code))
		})
	}
	return cell.Trim(text)
}

// sheetScan assembles rows from the elements of a sheet.
type sheetScan struct {
	book    *workbook
	visit   func(*Row) error
	merged  mergedRows
	carried map[int]carried // by column
	row     Row
	size    int    // of the row's text
	column  int    // of the open cell, from 1
	kind    string // its t attribute
	style   numberStyle
	formula bool // it has one, whose result must follow
}

func (s *sheetScan) start(element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		s.row = Row{Line: s.row.Line + 1, Cells: s.row.Cells[:0], Types: s.row.Types[:0]}
		s.column, s.size = 0, 0
		if line, err := strconv.Atoi(attribute(element, "r")); err == nil {
			s.row.Line = line
		}
	case "c":
		s.column, s.kind, s.style, s.formula = s.column+1, attribute(element, "t"), numberStyle{}, false
		if column := columnOf(attribute(element, "r")); column > 0 {
			s.column = column
		}
		if i, err := strconv.Atoi(attribute(element, "s")); err == nil && i >= 0 && i < len(s.book.styles) {
			s.style = s.book.styles[i]
		}
		if s.column > MaxColumns {
			return tooManyColumns(s.row.Line)
		}
	case "f":
		s.formula = true
	case "v":
		s.formula = s.formula && s.kind != "str" // an empty text is a result
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, attr := range element.Attr {
		if attr.Name.Local == name {
			return attr.Value
		}
	}
	return ""
}

// columnOf gives 28 for "AB7".
func columnOf(reference string) int {
	column := 0
	for _, letter := range reference {
		if letter < 'A' || letter > 'Z' || column > MaxColumns {
			break
		}
		column = column*26 + int(letter-'A') + 1
	}
	return column
}

func (s *sheetScan) end(element string, content *cellContent) error {
	if element == "row" && len(s.row.Cells) > 0 {
		s.fillMerged()
		return s.visit(&s.row)
	}
	if element != "c" || s.column == 0 {
		return nil
	}
	text, cellType, err := s.value(content.of(s.kind))
	if err != nil || text == "" {
		return err
	}
	if s.size += len(text); s.size > MaxLineBytes {
		return lineTooLong(s.row.Line)
	}
	for len(s.row.Cells) < s.column {
		s.row.add("", Untyped)
	}
	s.row.Cells[s.column-1], s.row.Types[s.column-1] = text, cellType
	s.carry(text, cellType)
	return nil
}
