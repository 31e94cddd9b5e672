package table

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const encodingAdvice = "save the file as UTF-8, or name its encoding with --encoding, such as windows-1251 or shift_jis"

// textSource is a file of text that can be read many times.
type textSource struct {
	file     io.ReaderAt
	size     int64
	zipped   bool
	encoding string // as asked for
}

// decodedText is unpacked, and in UTF-8 if its encoding is known.
type decodedText struct {
	io.Reader
	encoding string
	declared bool // by a mark or a flag
}

func (s textSource) open() (decodedText, error) {
	var source io.Reader = io.NewSectionReader(s.file, 0, s.size)
	if s.zipped {
		unpacked, err := gzip.NewReader(source)
		if err != nil {
			return decodedText{}, err
		}
		source = unpacked
	}
	buffered := bufio.NewReader(source)
	start, err := buffered.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		return decodedText{}, err
	}
	charset, found := sniffEncoding(start)
	if s.encoding != "" && found == "" {
		found = s.encoding
		charset, err = htmlindex.Get(found)
		if err != nil {
			return decodedText{}, fmt.Errorf("encoding %q: %w", found, err)
		}
	}
	text := decodedText{Reader: buffered, encoding: cmp.Or(found, "UTF-8"), declared: found != ""}
	switch {
	case bytes.HasPrefix(start, []byte("PAR1")):
		return decodedText{}, errors.New("this is a Parquet file inside gzip, where its columns can't be reached; unpack it with gunzip")
	case charset != nil && charset != unicode.UTF8:
		text.Reader = charset.NewDecoder().Reader(buffered)
	case bytes.Count(start, []byte{0}) > 16 || bytes.HasPrefix(start, []byte("%PDF")):
		return decodedText{}, errors.New("this is neither text nor a workbook nor Parquet; save the table as CSV, XLSX, JSON or Parquet")
	}
	return text, nil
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
