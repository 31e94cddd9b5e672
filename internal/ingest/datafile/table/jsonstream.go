package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/transform"
)

// jsonStream gives the tokens of a file, and words its faults for people.
type jsonStream struct {
	*jsontext.Decoder
	source   textSource
	encoding string
	limit    *io.LimitedReader
	unquoted []byte
}

func newJSONStream(source textSource) (*jsonStream, error) {
	text, err := source.open()
	if err != nil {
		return nil, err
	}
	s := &jsonStream{source: source, encoding: text.encoding, limit: &io.LimitedReader{R: transform.NewReader(text, &lenientJSON{})}}
	s.Decoder = jsontext.NewDecoder(s.limit, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	s.allowRecord()
	return s, nil
}

// allowRecord lets the decoder read as much as one record may hold.
func (s *jsonStream) allowRecord() { s.limit.N = MaxLineBytes }

// more reports whether another outermost value follows.
func (s *jsonStream) more() (bool, error) {
	s.allowRecord()
	if s.PeekKind() != 0 {
		return true, nil
	}
	_, err := s.ReadToken()
	if errors.Is(err, io.EOF) && s.limit.N > 0 {
		return false, nil
	}
	return false, s.explain(err)
}

// next passes one token.
func (s *jsonStream) next() (jsontext.Kind, error) {
	token, err := s.ReadToken()
	if err != nil {
		return 0, s.explain(err)
	}
	return token.Kind(), nil
}

// scalar gives the text of a name, or of a value that is no container. It is valid until the next read.
func (s *jsonStream) scalar() ([]byte, error) {
	raw, err := s.ReadValue()
	switch {
	case err != nil:
		return nil, s.explain(err)
	case raw[0] != '"':
		return raw, nil
	case !utf8.Valid(raw):
		return nil, s.faultAt(s.InputOffset(), "is not UTF-8; "+encodingAdvice)
	case bytes.IndexByte(raw, '\\') < 0:
		return raw[1 : len(raw)-1], nil
	}
	s.unquoted, err = jsontext.AppendUnquote(s.unquoted[:0], raw)
	if err == nil {
		return s.unquoted, nil
	}
	var mended string // a text that was cut within an emoji is no reason to refuse the file
	err = json.Unmarshal(raw, &mended)
	return []byte(mended), err
}

// finishValue passes the rest of the innermost open object or array.
func (s *jsonStream) finishValue() error {
	for depth := s.StackDepth(); s.StackDepth() >= depth; {
		if _, err := s.next(); err != nil {
			return err
		}
	}
	return nil
}

// inArray reports whether the innermost open value is an array.
func (s *jsonStream) inArray() bool {
	kind, _ := s.StackIndex(s.StackDepth())
	return kind == '['
}

func (s *jsonStream) explain(err error) error {
	var syntax *jsontext.SyntacticError
	switch {
	case s.limit.N <= 0:
		return s.faultAt(s.InputOffset(), fmt.Sprintf("has a record or value that is longer than the limit of %d MiB", MaxLineBytes>>20))
	case errors.Is(err, io.ErrUnexpectedEOF):
		return s.faultAt(s.InputOffset(), "stops before the JSON is complete, as if the file were cut off; save or download it again")
	case errors.As(err, &syntax):
		return s.faultAt(syntax.ByteOffset, fmt.Sprintf("is not valid JSON: %v; correct it", syntax.Err))
	}
	return err
}

// faultAt reads the file again to name the line, so that sound files need no counting.
func (s *jsonStream) faultAt(offset int64, fault string) error {
	text, err := s.source.open()
	if err != nil {
		return err
	}
	var place textPlace
	if _, err := io.CopyN(&place, transform.NewReader(text, &lenientJSON{}), offset); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("line %d, near byte %d, %s", place.lines+1, place.bytes+1, fault)
}

// textPlace counts the lines that are written to it, and the bytes after them.
type textPlace struct{ lines, bytes int }

func (p *textPlace) Write(text []byte) (int, error) {
	p.lines += bytes.Count(text, []byte{'\n'})
	p.bytes += len(text)
	if end := bytes.LastIndexByte(text, '\n'); end >= 0 {
		p.bytes = len(text) - end - 1
	}
	return len(text), nil
}

// lenientJSON drops byte-order marks, and makes null of the NaN and Infinity that Python writes.
type lenientJSON struct{ inString, escaped bool }

func (l *lenientJSON) Reset() { *l = lenientJSON{} }

func (l *lenientJSON) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	const longest = len("-Infinity")
	for read < len(src) {
		if len(dst)-written < longest {
			return written, read, transform.ErrShortDst
		}
		c := src[read]
		switch {
		case l.escaped:
			l.escaped = false
		case c == '"':
			l.inString = !l.inString
		case l.inString:
			l.escaped = c == '\\'
		case c == 'N' || c == 'I' || c == '-' || c == 0xef:
			if !atEOF && len(src)-read < longest {
				return written, read, transform.ErrShortSrc
			}
			if length, replacement := nonstandardWord(src[read:]); length > 0 {
				written += copy(dst[written:], replacement)
				read += length
				continue
			}
		}
		dst[written] = c
		written++
		read++
	}
	return written, read, nil
}

func nonstandardWord(text []byte) (length int, replacement string) {
	for _, word := range [...]string{"NaN", "Infinity", "-Infinity"} {
		if bytes.HasPrefix(text, []byte(word)) {
			return len(word), "null"
		}
	}
	if mark := "\ufeff"; bytes.HasPrefix(text, []byte(mark)) {
		return len(mark), ""
	}
	return 0, ""
}
