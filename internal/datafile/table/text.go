package table

import (
	"compress/gzip"
	"errors"
	"io"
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
		if err == nil {
			err = splitter.readRow(line, source, &row)
		}
		if err != nil {
			return err
		}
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
		if s.separator == ' ' && (strings.ContainsAny(line, ";|") || strings.Contains(line, ", ")) {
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
