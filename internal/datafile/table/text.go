package table

import (
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"kpiserver/internal/datafile/cell"
)

type text struct {
	file     io.ReaderAt
	size     int64
	zipped   bool
	encoding string // as asked for
	format   Format
}

func openText(file io.ReaderAt, size int64, zipped bool, encoding string) (*text, error) {
	t := &text{file: file, size: size, zipped: zipped, encoding: encoding}
	source, err := t.lines()
	if err != nil {
		return nil, err
	}
	t.format.Separator, err = detectSeparator(source)
	return t, err
}

func (t *text) Format() Format { return t.format }

func (t *text) lines() (*lines, error) {
	var source io.Reader = io.NewSectionReader(t.file, 0, t.size)
	if t.zipped {
		var err error
		if source, err = gzip.NewReader(source); err != nil {
			return nil, err
		}
	}
	return newLines(source, t.encoding)
}

func (t *text) Scan(visit func(*Row) error) error {
	source, err := t.lines()
	if err != nil {
		return err
	}
	splitter := newSplitter(t.format.Separator)
	var row Row
	for {
		line, err := source.next()
		if errors.Is(err, io.EOF) {
			t.format.Encoding, t.format.Guessed = source.encoding, source.guessed
			return nil
		}
		if row.Line = source.number; err == nil && splitter.isOpen(line, false) {
			line, err = splitter.completeRecord(line, source)
		}
		if err != nil {
			return err
		}
		row.Cells, row.BadQuotes = splitter.split(line, row.Cells[:0])
		row.Unended = source.unended
		if len(row.Cells) > MaxColumns {
			return tooManyColumns(row.Line)
		}
		if !isBlank(row.Cells) {
			if err := visit(&row); err != nil {
				return err
			}
		}
	}
}

func isBlank(cells []string) bool {
	for _, text := range cells {
		if text != "" {
			return false
		}
	}
	return true
}

// splitter cuts records into cells. Quoted ones go through encoding/csv; the
// rest are cut in place, which is what makes two passes over a file affordable.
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

// isOpen reports whether line ends inside a quoted cell, given whether it starts in one.
func (s *splitter) isOpen(line string, open bool) bool {
	if !open && strings.HasPrefix(line, "#") {
		return false
	}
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
	if s.separator != ',' && strings.HasSuffix(record, ",") {
		record = strings.TrimRight(record, ",") // left by a program that took the file for commas
	}
	if strings.IndexByte(record, '"') < 0 {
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
	for i := range len(record) {
		if record[i] == s.separator {
			cells = append(cells, cell.Trim(record[start:i]))
			start = i + 1
		}
	}
	return append(cells, cell.Trim(record[start:]))
}

// detectSeparator takes the one that leaves the most text as numbers and times.
// Counting separators would be misled by decimal commas and by prose.
func detectSeparator(source *lines) (byte, error) {
	const mostLines, mostBytes = 1000, 256 << 10
	var head []string
	for size := 0; len(head) < mostLines && (size < mostBytes || len(head) < 3); {
		line, err := source.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return 0, err
		}
		if declared, ok := strings.CutPrefix(strings.Trim(line, `"`), "sep="); ok && len(head) == 0 && len(declared) == 1 &&
			strings.Contains("\t;|,:~^", declared) {
			return declared[0], nil
		}
		if line != "" && line[0] != '#' {
			head, size = append(head, line), size+len(line)
		}
	}
	best, most := byte(','), 0
	for _, separator := range []byte("\t;|, ") {
		score := readableBytes(head, newSplitter(separator))
		if separator == ' ' {
			score /= 3 // spaces also stand inside dates and after other separators
		}
		if score > most {
			best, most = separator, score
		}
	}
	return best, nil
}

func readableBytes(head []string, s *splitter) int {
	total := 0
	var cells []string
	for _, line := range head {
		if s.separator == ' ' && strings.ContainsAny(line, ";|") || s.separator == ' ' && strings.Contains(line, ", ") {
			continue
		}
		if cells, _ = s.split(line, cells[:0]); len(cells) < 2 {
			continue
		}
		total++
		for _, text := range cells {
			if _, ok := cell.ParseNumber(text); ok || cell.Written.Read(text, cell.DMY, &cell.Moment{}) ||
				cell.Written.Read(text, cell.MDY, &cell.Moment{}) {
				total += len(text)
			}
		}
	}
	return total
}
