package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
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

func newLines(source io.Reader, name string) (*lines, error) {
	buffered := bufio.NewReader(source)
	start, err := buffered.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	charset, found := sniffEncoding(start)
	if name != "" && found == "" {
		if charset, err = htmlindex.Get(name); err != nil {
			return nil, fmt.Errorf("encoding %q: %w", name, err)
		}
		found = name
	}
	l := &lines{source: buffered, encoding: found, declared: found != "", buffer: make([]byte, 0, blockBytes)}
	switch {
	case charset != nil && charset != unicode.UTF8:
		l.source = charset.NewDecoder().Reader(buffered)
	case bytes.Count(start, []byte{0}) > 16 || bytes.HasPrefix(start, []byte("%PDF")) || bytes.HasPrefix(start, []byte("PAR1")):
		return nil, errors.New("this is neither text nor a workbook; save the table as CSV, TSV or XLSX")
	case found == "":
		l.encoding = "UTF-8"
	}
	return l, nil
}

// sniffEncoding goes by a byte-order mark, or by the zero bytes of UTF-16.
func sniffEncoding(start []byte) (encoding.Encoding, string) {
	var zeros [2]int
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	marked := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch many := len(start) / 4; {
	case marked("\xef\xbb\xbf"):
		return unicode.UTF8, "UTF-8"
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case marked("\xff\xfe"), marked("\xfe\xff"), zeros[1] > many && zeros[0] < many/8+1:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case zeros[0] > many && zeros[1] < many/8+1:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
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
		return "", fmt.Errorf("line %d is not UTF-8; save the file as UTF-8, or name its encoding "+
			"with --encoding, such as windows-1251 or shift_jis", l.number)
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
