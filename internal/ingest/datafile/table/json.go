package table

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/go-json-experiment/json/jsontext"
)

// jsonStart matches the start of JSON, but not a header such as "[Date],[Sales]".
// It passes a comment or a Markdown fence, so that those are refused as faults of JSON.
var jsonStart = regexp.MustCompile(`^\x{feff}?\s*(?:(?://|/\*|\x60{3}).*\s+)*(\{\s*("|\}|$)|\[\s*([{\["]|\]\s*$|$|-?\d[\d.]*\s*,))`)

func startsLikeJSON(text io.Reader) (bool, error) {
	start, err := io.ReadAll(io.LimitReader(text, 4096))
	return jsonStart.Match(start), err
}

// jsonTable is an array of records, or the records that follow each other in JSON Lines.
type jsonTable struct {
	source textSource
	format Format
	keys   *keyTree
	count  int // of its records and rows
}

// openJSON reads the whole file once, since any record may bring a new key.
func openJSON(source textSource) ([]Table, error) {
	kind, err := jsonKind(source)
	if err != nil {
		return nil, err
	}
	found := &tableFinder{source: source, kind: kind}
	if err := walkJSON(source, kind, found); err != nil {
		return nil, err
	}
	return found.result()
}

// jsonKind takes a file for JSON Lines if its first value is short and another
// follows, or if it is one plain record. Faults are left for the walk to report.
func jsonKind(source textSource) (Kind, error) {
	stream, err := newJSONStream(source)
	if err != nil {
		return 0, err
	}
	first, err := stream.ReadValue()
	isWhole := err == nil
	isRecord := isWhole && first.Kind() == '{' && plainRecord.Match(first) && !slices.Contains(first, '[')
	next := stream.PeekKind()
	if isWhole && (next == '{' || next == '[') || isRecord {
		return JSONLines, nil
	}
	return JSON, nil
}

// plainRecord matches an object with a text or a number before any inner object.
var plainRecord = regexp.MustCompile(`^\{[^{]*:\s*["\d]`)

// tableFinder notes the arrays of a file and the keys of their records.
type tableFinder struct {
	source  textSource
	kind    Kind
	tables  []*jsonTable
	current *jsonTable
	record  recordReader
}

func (f *tableFinder) element(stream *jsonStream, path string) error {
	const mostArrays = 100
	if f.current == nil || f.current.format.Name != path {
		at := slices.IndexFunc(f.tables, func(t *jsonTable) bool { return t.format.Name == path })
		if at < 0 && len(f.tables) == mostArrays {
			return fmt.Errorf("it has more than %d arrays of records; put the records in one array", mostArrays)
		}
		if at < 0 {
			at = len(f.tables)
			format := Format{Kind: f.kind, Name: path, Encoding: stream.encoding}
			f.tables = append(f.tables, &jsonTable{source: f.source, format: format, keys: &keyTree{}})
		}
		f.current = f.tables[at]
	}
	f.current.count++
	return f.record.read(stream, f.current.keys, f.current.count)
}

func (f *tableFinder) result() ([]Table, error) {
	var tables []Table
	for _, t := range f.tables {
		t.format.Fields = t.keys.fields()
		isSummary := t.format.Name == "" && t.count == 1 && len(f.tables) > 1 // [{"page": 1}, [...]]
		if !isSummary {
			tables = append(tables, t)
		}
	}
	if len(tables) == 0 {
		return nil, errors.New(`this JSON has no records; write them like [{"date": "2020-01-31", "sales": 5}], ` +
			`as pandas does with orient="records", or one to a line`)
	}
	return tables, nil
}

func (t *jsonTable) Format() Format { return t.format }

func (t *jsonTable) Scan(visit func(*Row) error) error {
	return walkJSON(t.source, t.format.Kind, &jsonScan{table: t, visit: visit})
}

// jsonScan turns the records of one table into rows.
type jsonScan struct {
	table  *jsonTable
	visit  func(*Row) error
	record recordReader
	row    Row
}

func (s *jsonScan) element(stream *jsonStream, path string) error {
	if path != s.table.format.Name {
		return stream.finishValue()
	}
	s.row.Line++
	if err := s.record.read(stream, s.table.keys, s.row.Line); err != nil {
		return err
	}
	s.record.fill(&s.row, len(s.table.format.Fields))
	if isBlank(s.row.Cells) {
		return nil
	}
	return s.visit(&s.row)
}

// elementReader takes the records of a file. It is called after the bracket
// that opens one, and reads up to the bracket that closes it.
type elementReader interface {
	element(stream *jsonStream, path string) error
}

// jsonWalk finds the records: the objects in arrays or on lines, and arrays of plain values there.
type jsonWalk struct {
	*jsonStream
	reader elementReader
}

func walkJSON(source textSource, kind Kind, reader elementReader) error {
	stream, err := newJSONStream(source)
	if err != nil {
		return err
	}
	w := jsonWalk{jsonStream: stream, reader: reader}
	for {
		more, err := w.more()
		if !more {
			return err
		}
		if kind == JSONLines {
			err = w.element("")
		} else {
			err = w.search("")
		}
		if err != nil {
			return err
		}
	}
}

// search looks for arrays in the next value.
func (w jsonWalk) search(path string) error {
	w.allowRecord()
	kind, err := w.next()
	switch {
	case err != nil:
		return err
	case kind == '[':
		return w.elements(path)
	case kind != '{':
		return nil
	}
	for w.PeekKind() != '}' {
		name, err := w.scalar()
		if err != nil {
			return err
		}
		if err := w.search(dotted(path, string(name))); err != nil {
			return err
		}
	}
	_, err = w.next()
	return err
}

// elements reads the rest of an array.
func (w jsonWalk) elements(path string) error {
	for w.PeekKind() != ']' {
		if err := w.element(path); err != nil {
			return err
		}
	}
	_, err := w.next()
	return err
}

func (w jsonWalk) element(path string) error {
	w.allowRecord()
	kind, err := w.next()
	switch {
	case err != nil:
		return err
	case kind == '[' && w.PeekKind() == '{':
		return w.elements(path + "[]")
	case kind == '{', kind == '[' && w.PeekKind() != ']':
		return w.reader.element(w.jsonStream, path)
	case kind == '[':
		return w.finishValue()
	}
	return nil
}

func dotted(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

// isContainer reports whether a value of this kind holds others.
func isContainer(kind jsontext.Kind) bool { return kind == '{' || kind == '[' }
