// Package textfile decodes the text files that configure a server, in the
// encodings in which editors and shells save them.
package textfile

import (
	"bytes"
	"fmt"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Read returns a file's content as [Decode] does. Its errors name the file.
func Read(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := Decode(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// Decode turns UTF-16 or UTF-32 into UTF-8, drops byte-order marks, and ends
// each line with \n. Any other bytes are kept, and need not be valid UTF-8.
func Decode(content []byte) ([]byte, error) {
	text := content
	if wide, found := detect(content); found {
		if len(content)%wide.unitBytes != 0 {
			return nil, fmt.Errorf("the file starts as %s but does not end so, as if it was cut or added to; save it as UTF-8", wide.name)
		}
		var err error
		text, err = wide.NewDecoder().Bytes(content)
		if err != nil {
			return nil, err
		}
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	var clean []byte
	for line := range bytes.Lines(text) {
		clean = append(clean, bytes.TrimLeft(line, "\uFEFF")...) // files that were joined have a mark each
	}
	return clean, nil
}

// wideEncoding is one that takes several bytes for every character.
type wideEncoding struct {
	encoding.Encoding
	name      string
	unitBytes int
}

// detect goes by the mark. Without one, it goes by the zero bytes that UTF-16
// has beside each ASCII character.
func detect(content []byte) (wideEncoding, bool) {
	little := wideEncoding{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16", 2}
	big := wideEncoding{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", 2}
	switch {
	case bytes.HasPrefix(content, []byte("\xFF\xFE\x00\x00")):
		return wideEncoding{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32", 4}, true
	case bytes.HasPrefix(content, []byte("\x00\x00\xFE\xFF")):
		return wideEncoding{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32", 4}, true
	case bytes.HasPrefix(content, []byte("\xFF\xFE")):
		return little, true
	case bytes.HasPrefix(content, []byte("\xFE\xFF")):
		return big, true
	case startsAsUTF8(content):
		return wideEncoding{}, false
	}
	var zeros [2]int // at even and at odd offsets
	for i, b := range content {
		if b == 0 {
			zeros[i%2]++
		}
	}
	if zeros[0] > zeros[1] {
		return big, true
	}
	return little, true
}

// startsAsUTF8 reports whether content has no zero byte, or a whole line before the first.
func startsAsUTF8(content []byte) bool {
	head, _, hasZero := bytes.Cut(content, []byte{0})
	if !hasZero {
		return true
	}
	end := bytes.LastIndexByte(head, '\n')
	return end > 0 && end < len(head)-1 && utf8.Valid(head[:end])
}
