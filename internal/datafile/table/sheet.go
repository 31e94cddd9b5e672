package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"kpiserver/internal/datafile/cell"
	"kpiserver/kpi"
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

// walk reports the start and the end of each element. At the end of a cell or
// a shared text, text is what its v and t elements held, phonetic hints aside.
func walk(content io.Reader, start func(xml.StartElement) error, end func(element string, text []byte) error) error {
	limited := &io.LimitedReader{R: content}
	decoder := xml.NewDecoder(limited)
	var text []byte
	var inText, inHint bool
	for depth := 0; ; {
		limited.N = MaxLineBytes
		token, err := decoder.RawToken()
		switch {
		case limited.N == 0 || len(text) > MaxLineBytes:
			return fmt.Errorf("a cell is longer than the limit of %d MiB", MaxLineBytes>>20)
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case err != nil:
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			if name == "c" || name == "si" {
				text = text[:0]
			}
			depth, inText, inHint = depth+1, name == "v" || name == "t", inHint || name == "rPh"
			err = start(token)
		case xml.CharData:
			if inText && !inHint {
				text = append(text, token...)
			}
		case xml.EndElement:
			depth, inText, inHint = depth-1, false, inHint && token.Name.Local != "rPh"
			err = end(token.Name.Local, text)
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
		s.row = Row{Line: s.row.Line + 1, Cells: s.row.Cells[:0], Typed: s.row.Typed[:0]}
		s.column, s.size = 0, 0
		if line, err := strconv.Atoi(attribute(element, "r")); err == nil {
			s.row.Line = line
		}
	case "c":
		s.column, s.kind, s.style, s.formula = s.column+1, attribute(element, "t"), plainStyle, false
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

func (s *sheetScan) end(element string, content []byte) error {
	if element == "row" && len(s.row.Cells) > 0 {
		s.fillMerged()
		return s.visit(&s.row)
	}
	if element != "c" || s.column == 0 {
		return nil
	}
	text, typed, err := s.value(string(content))
	if err != nil || text == "" {
		return err
	}
	if s.size += len(text); s.size > MaxLineBytes {
		return lineTooLong(s.row.Line)
	}
	for len(s.row.Cells) < s.column {
		s.row.Cells, s.row.Typed = append(s.row.Cells, ""), append(s.row.Typed, false)
	}
	s.row.Cells[s.column-1], s.row.Typed[s.column-1] = text, typed
	s.carry(text, typed)
	return nil
}

func (s *sheetScan) value(content string) (text string, typed bool, err error) {
	switch {
	case content == "" && s.formula:
		return NoResult, false, nil
	case content == "":
		return "", false, nil
	case s.kind == "s":
		i, err := strconv.Atoi(content)
		if err != nil || i < 0 || i >= len(s.book.texts) {
			return "", false, fmt.Errorf("the workbook is damaged: line %d, column %d refers to no text", s.row.Line, s.column)
		}
		return s.book.texts[i], false, nil
	case s.kind == "b":
		return strings.ToUpper(strconv.FormatBool(content != "0")), false, nil
	case s.kind == "" || s.kind == "n":
		if number, err := strconv.ParseFloat(content, 64); err == nil && kpi.Finite(number) {
			text, typed = s.spell(number)
			return text, typed, nil
		}
	}
	return unescape(content), false, nil
}

// spell writes a number as what its style makes of it, with all its digits.
func (s *sheetScan) spell(number float64) (text string, typed bool) {
	switch {
	case s.style == percentStyle:
		return strconv.FormatFloat(number*100, 'g', 15, 64) + "%", true
	case s.style == clockStyle && number >= 0 && number < 366, s.style == dateStyle && number > 0 && number < 1:
		millis := int(math.Round(number * 86400e3))
		clock := fmt.Sprintf("%02d:%02d:%02d.%03d", millis/3600e3, millis/60e3%60, millis/1e3%60, millis%1e3)
		return strings.TrimSuffix(clock, ".000"), false
	case s.style == dateStyle || s.style == clockStyle:
		if wall, ok := cell.SerialTime(number, s.book.from1904); ok {
			return strings.TrimSuffix(wall.UTC().Format(time.DateTime+".999"), " 00:00:00"), false
		}
	}
	return string(kpi.AppendNumber(nil, number)), true
}
