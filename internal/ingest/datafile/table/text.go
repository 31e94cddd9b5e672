package table

import (
	"errors"
	"io"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
)

// text is a table of lines with a separator between their cells.
type text struct {
	source textSource
	format Format
}

func openText(source textSource) ([]Table, error) {
	head, err := newLines(source)
	if err != nil {
		return nil, err
	}
	separator, err := detectSeparator(head)
	if err != nil {
		return nil, err
	}
	return []Table{&text{source: source, format: Format{Separator: separator}}}, nil
}

func (t *text) Format() Format { return t.format }

func (t *text) Scan(visit func(*Row) error) error {
	source, err := newLines(t.source)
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
	head, err := firstLines(source)
	if err != nil || len(head) == 0 {
		return ',', err
	}
	if declared, ok := strings.CutPrefix(strings.Trim(head[0], `"`), "sep="); ok && len(declared) == 1 &&
		strings.Contains("\t;|,:~^", declared) {
		return declared[0], nil
	}
	if first, _, hasTab := strings.Cut(head[0], "\t"); hasTab && eurostatHeader.MatchString(cell.Trim(first)) {
		return '\t', nil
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

// firstLines leaves out the comments at the top, unless hardly any line is without their '#'.
func firstLines(source *lines) ([]string, error) {
	const mostLines, mostBytes, mostComments = 1000, 256 << 10, 50_000
	var plain, comments []string
	plainSize, commentsSize := 0, 0
	for len(plain) < mostLines && (plainSize < mostBytes || len(plain) < 3) && source.number < mostComments {
		line, err := source.next()
		if errors.Is(err, io.EOF) {
			break
		}
		switch {
		case err != nil:
			return nil, err
		case line == "":
		case line[0] != '#' || len(plain) > 0:
			plain = append(plain, line)
			plainSize += len(line)
		case commentsSize < mostBytes:
			comments = append(comments, strings.Clone(line))
			commentsSize += len(line)
		}
	}
	if len(plain) < 2 {
		return append(plain, comments...), nil
	}
	return plain, nil
}

func isDate(text string) bool {
	return cell.Written.Read(text, cell.DMY, &cell.Moment{}) || cell.Written.Read(text, cell.MDY, &cell.Moment{})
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
			if _, ok := cell.ParseNumber(text); ok || isDate(text) {
				total += len(text)
			}
		}
	}
	return total
}
