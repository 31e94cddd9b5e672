package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const blockBytes = 64 << 10

// lines gives the lines of a text in UTF-8, whichever way they end.
type lines struct {
	source   io.Reader
	encoding string
	declared bool // by a mark or a flag, so that bytes which break it are an error
	guessed  bool // some line was not UTF-8
	buffer   []byte
	block    string // whole lines that are not yet given out
	valid    bool   // block is all UTF-8
	quoted   bool   // block has a quote
	atEnd    bool
	number   int  // of the last line given
	unended  bool // the last line given had no line end
}

func newLines(source textSource) (*lines, error) {
	text, err := source.open()
	if err != nil {
		return nil, err
	}
	return &lines{source: text, encoding: text.encoding, declared: text.declared, buffer: make([]byte, 0, blockBytes)}, nil
}

// next gives io.EOF after the last line.
func (l *lines) next() (string, error) {
	for l.block == "" {
		if l.atEnd {
			return "", io.EOF
		}
		if err := l.fill(); err != nil {
			return "", err
		}
	}
	line := l.block
	if end := strings.IndexByte(line, '\n'); end >= 0 {
		line, l.block = line[:end], line[end+1:]
	} else {
		l.block, l.unended = "", true
	}
	if l.number++; l.number == 1 {
		line = strings.TrimPrefix(line, "\ufeff")
	}
	if len(line) > MaxLineBytes {
		return "", lineTooLong(l.number)
	}
	if l.valid || utf8.ValidString(line) {
		return line, nil
	}
	return l.decodeLegacy(line)
}

func lineTooLong(number int) error {
	return fmt.Errorf("line %d is longer than the limit of %d MiB", number, MaxLineBytes>>20)
}

// fill makes one string of many lines, so that a row costs no allocation.
func (l *lines) fill() error {
	if len(l.buffer) > MaxLineBytes+1 {
		return lineTooLong(l.number + 1)
	}
	if len(l.buffer) == cap(l.buffer) {
		l.buffer = append(make([]byte, 0, 2*cap(l.buffer)), l.buffer...)
	}
	count, err := l.source.Read(l.buffer[len(l.buffer):cap(l.buffer)])
	l.buffer = l.buffer[:len(l.buffer)+count]
	if l.atEnd = errors.Is(err, io.EOF); err != nil && !l.atEnd {
		return err
	}
	end := len(l.buffer)
	if !l.atEnd { // a last CR may be half of a CRLF
		end = bytes.LastIndexAny(bytes.TrimSuffix(l.buffer, []byte("\r")), "\r\n") + 1
	}
	l.block = string(l.buffer[:end])
	l.buffer = l.buffer[:copy(l.buffer, l.buffer[end:])]
	if strings.Contains(l.block, "\r") {
		l.block = strings.ReplaceAll(strings.ReplaceAll(l.block, "\r\n", "\n"), "\r", "\n")
	}
	l.valid, l.quoted = utf8.ValidString(l.block), strings.Contains(l.block, `"`)
	return nil
}

// decodeLegacy reads a line that is not UTF-8 as Windows-1252, unless it has a
// run of other than ASCII, which Western words don't.
func (l *lines) decodeLegacy(line string) (string, error) {
	const longestWesternRun = 3
	run := 0
	for i := 0; i < len(line) && run <= longestWesternRun; i++ {
		if run++; line[i] < utf8.RuneSelf || line[i] == 0xa0 {
			run = 0
		}
	}
	if l.declared || run > longestWesternRun {
		return "", fmt.Errorf("line %d is not UTF-8; %s", l.number, encodingAdvice)
	}
	l.encoding, l.guessed = "Windows-1252", true
	var decoded strings.Builder
	for len(line) > 0 { // what is UTF-8 stays so, as a file may have been edited in both
		r, size := utf8.DecodeRuneInString(line)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
		}
		decoded.WriteRune(r)
		line = line[size:]
	}
	return decoded.String(), nil
}
