package table

import (
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
)

// splitter cuts records into cells. Those whose quotes matter go through encoding/csv;
// the rest are cut in place, which is what makes two passes over a file affordable.
type splitter struct {
	separator byte
	record    *strings.Reader
	quoted    *csv.Reader
	padding   *regexp.Regexp // spaces around a quoted cell, which encoding/csv refuses
}

func newSplitter(separator byte) *splitter {
	s := &splitter{separator: separator, record: strings.NewReader("")}
	s.quoted = csv.NewReader(s.record)
	s.quoted.Comma, s.quoted.FieldsPerRecord, s.quoted.ReuseRecord = rune(separator), -1, true
	s.quoted.TrimLeadingSpace = separator != '\t'
	edge := regexp.QuoteMeta(string(separator))
	s.padding = regexp.MustCompile(`(^|` + edge + `) *("(?:[^"]|"")*") *`)
	return s
}

// readRow starts at line, and takes more from source if a quoted cell goes on.
func (s *splitter) readRow(line string, source *lines, row *Row) (err error) {
	row.Line, row.BadQuotes = source.number, false
	if row.Cells = s.cut(s.trimEnd(line), row.Cells[:0]); source.quoted && !unwrap(row.Cells, strings.Count(line, `"`)) {
		if !isProse(row.Cells) && s.isOpen(line, false) {
			line, err = s.completeRecord(line, source)
		}
		row.Cells, row.BadQuotes = s.split(line, row.Cells[:0])
	}
	row.Unended = source.unended
	return err
}

// isProse tells a comment, whose quotes need not be closed, from a row that starts with a cell such as "#12".
func isProse(cells []string) bool {
	if len(cells) == 0 || !strings.HasPrefix(cells[0], "#") {
		return false
	}
	return (cells[0] == "#" || strings.ContainsAny(cells[0], " :")) && !slices.ContainsFunc(cells, isDate)
}

// unwrap takes the quotes off whole cells, and reports whether those were all the line's quotes.
func unwrap(cells []string, quotes int) bool {
	for i := 0; i < len(cells) && quotes > 0; i++ {
		if text := cells[i]; len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
			cells[i], quotes = cell.Trim(text[1:len(text)-1]), quotes-2
		}
	}
	return quotes == 0
}

// trimEnd drops the commas left by a program that took the file for comma-separated.
func (s *splitter) trimEnd(record string) string {
	if s.separator != ',' && strings.HasSuffix(record, ",") {
		return strings.TrimRight(record, ",")
	}
	return record
}

// isOpen reports whether line ends inside a quoted cell, given whether it starts in one.
func (s *splitter) isOpen(line string, open bool) bool {
	for at := 0; ; at++ {
		next := strings.IndexByte(line[at:], '"')
		if next < 0 {
			return open
		}
		switch at += next; {
		case !open:
			before := strings.TrimRight(line[:at], " ")
			open = before == "" || before[len(before)-1] == s.separator || s.separator == ' ' && len(before) < at
		case strings.HasPrefix(line[at+1:], `"`):
			at++
		default:
			open = false
		}
	}
}

// completeRecord adds lines until the open quote is closed.
func (s *splitter) completeRecord(first string, source *lines) (string, error) {
	start, record := source.number, []byte(first)
	for open := true; open; {
		line, err := source.next()
		if errors.Is(err, io.EOF) || len(record) > MaxLineBytes {
			return "", fmt.Errorf("line %d opens a quote that is not closed", start)
		}
		if err != nil {
			return "", err
		}
		record, open = append(append(record, '\n'), line...), s.isOpen(line, true)
	}
	if _, bad := s.split(string(record), nil); bad {
		return "", fmt.Errorf("line %d opens a quote that is not closed", start)
	}
	return string(record), nil
}

func (s *splitter) split(record string, cells []string) (_ []string, badQuotes bool) {
	if record = s.trimEnd(record); strings.IndexByte(record, '"') < 0 {
		return s.cut(record, cells), false
	}
	if s.separator == ' ' {
		record = strings.TrimSpace(record)
	}
	fields, err := s.unquote(record, false)
	if errors.Is(err, csv.ErrQuote) || errors.Is(err, csv.ErrBareQuote) {
		record = s.padding.ReplaceAllString(record, "$1$2")
		fields, err = s.unquote(record, false)
	}
	if errors.Is(err, csv.ErrBareQuote) { // 5" disk
		fields, err = s.unquote(record, true)
	}
	if err != nil {
		return s.cut(record, cells), true
	}
	for _, field := range fields {
		cells = append(cells, cell.Trim(field))
	}
	return cells, false
}

func (s *splitter) unquote(record string, lazily bool) ([]string, error) {
	s.record.Reset(record)
	s.quoted.LazyQuotes = lazily
	fields, err := s.quoted.Read()
	for rest := err; rest != nil && !errors.Is(rest, io.EOF); {
		if _, rest = s.quoted.Read(); rest == nil {
			rest = err // drain the record's other lines
		}
	}
	return fields, err
}

func (s *splitter) cut(record string, cells []string) []string {
	if s.separator == ' ' {
		return append(cells, strings.Fields(record)...)
	}
	start := 0
	for window := 0; window < len(record); window += 64 {
		for found := matches(record[window:min(window+64, len(record))], s.separator); found != 0; found &= found - 1 {
			end := window + bits.TrailingZeros64(found)
			text := record[start:end]
			if !cell.IsTrimmed(text) { // spares a call
				text = cell.Trim(text)
			}
			cells = append(cells, text)
			start = end + 1
		}
	}
	return append(cells, cell.Trim(record[start:]))
}

// matches sets a bit for each of up to 64 bytes that is c, the first byte lowest.
// Cells are too short for IndexByte to pay, and too uneven for a branch at each word.
func matches(text string, c byte) (found uint64) {
	if len(text) < 8 {
		for at := range len(text) {
			if text[at] == c {
				found |= 1 << at
			}
		}
		return found
	}
	last := len(text) - 8
	for at := 0; at < last; at += 8 {
		found |= matchesOfEight(text[at:at+8], c) << (at & 63)
	}
	return found | matchesOfEight(text[last:], c)<<(last&63)
}

func matchesOfEight(text string, c byte) uint64 {
	const ones, lowBits, gather = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f, 0x0002040810204081
	differences := binary.LittleEndian.Uint64([]byte(text)) ^ ones*uint64(c)
	topBits := ^(differences&lowBits + lowBits | differences | lowBits)
	return topBits * gather >> 56
}
