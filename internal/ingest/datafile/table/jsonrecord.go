package table

import (
	"errors"
	"fmt"

	"kpiserver/internal/ingest/datafile/cell"
)

// listCell stands for an array within a record.
const listCell = "[…]"

// keyTree gives each key of a table's records a column, in the order in which they first appear.
type keyTree struct {
	root    key
	columns []*key
	size    int  // of all paths, in bytes
	arrays  bool // the records are arrays, whose cells go by their place
}

// key is a name in a record or in one of its inner objects.
type key struct {
	path      string // with dots
	inner     map[string]*key
	column    int // from 1; 0 until it has had a value that is no object
	hasScalar bool
	hasList   bool
}

func (t *keyTree) lookUp(parent *key, name []byte) (*key, error) {
	const bytesPerKey = MaxLineBytes / MaxColumns
	if known := parent.inner[string(name)]; known != nil {
		return known, nil
	}
	added := &key{path: dotted(parent.path, string(name))}
	t.size += max(len(added.path), bytesPerKey)
	if t.size > MaxLineBytes {
		return nil, fmt.Errorf("the records have more than the limit of %d different keys, or of %d MiB in keys; "+
			"put names and times in values, not in keys", MaxColumns, MaxLineBytes>>20)
	}
	if parent.inner == nil {
		parent.inner = map[string]*key{}
	}
	parent.inner[string(name)] = added
	return added, nil
}

// fields is nil if the records are arrays, which may have a header among them.
func (t *keyTree) fields() []Field {
	var fields []Field
	for _, k := range t.columns {
		field := Field{Name: k.path}
		if k.hasList && !k.hasScalar {
			field.LeftOut = "a list"
		}
		fields = append(fields, field)
	}
	return fields
}

// recordReader flattens one record after another.
type recordReader struct {
	stream *jsonStream
	keys   *keyTree
	text   []byte // of all cells, so that a record costs one allocation
	cells  []recordCell
}

type recordCell struct {
	start, end int // in text
	cellType   Type
	isSet      bool
}

// read takes the rest of a record whose opening bracket has been read.
func (r *recordReader) read(stream *jsonStream, keys *keyTree, number int) (err error) {
	r.stream, r.keys = stream, keys
	r.text, r.cells = r.text[:0], r.cells[:0]
	isArray := stream.inArray()
	if number == 1 {
		keys.arrays = isArray
	}
	switch {
	case isArray != keys.arrays:
		err = errors.New("objects and arrays are mixed; write all records one way")
	case isArray:
		err = r.readArray()
	default:
		err = r.readObject(&keys.root)
	}
	if err != nil {
		return fmt.Errorf("record %d: %w", number, err)
	}
	return nil
}

func (r *recordReader) readArray() error {
	for column := 1; r.stream.PeekKind() != ']'; column++ {
		if column > MaxColumns {
			return fmt.Errorf("it has more than the limit of %d columns", MaxColumns)
		}
		if err := r.readCell(&key{column: column}); err != nil {
			return err
		}
	}
	_, err := r.stream.next()
	return err
}

func (r *recordReader) readObject(parent *key) error {
	for r.stream.PeekKind() != '}' {
		name, err := r.stream.scalar()
		if err != nil {
			return err
		}
		k, err := r.keys.lookUp(parent, name)
		if err != nil {
			return err
		}
		if err := r.readMember(k); err != nil {
			return err
		}
	}
	_, err := r.stream.next()
	return err
}

func (r *recordReader) readMember(k *key) error {
	if r.stream.PeekKind() == '{' {
		if _, err := r.stream.next(); err != nil {
			return err
		}
		return r.readObject(k)
	}
	if k.column == 0 {
		r.keys.columns = append(r.keys.columns, k)
		k.column = len(r.keys.columns)
	}
	return r.readCell(k)
}

func (r *recordReader) readCell(k *key) error {
	for len(r.cells) < k.column {
		r.cells = append(r.cells, recordCell{})
	}
	if r.cells[k.column-1].isSet {
		return fmt.Errorf("the key %q comes twice; rename or remove one", k.path)
	}
	kind := r.stream.PeekKind()
	read := recordCell{start: len(r.text), isSet: true}
	if isContainer(kind) {
		if err := r.passList(); err != nil {
			return err
		}
		k.hasList = true
	} else {
		text, err := r.stream.scalar()
		if err != nil {
			return err
		}
		if kind != 'n' {
			r.text = append(r.text, text...)
			k.hasScalar = true
		}
	}
	if kind == '0' {
		read.cellType = Number
	}
	read.end = len(r.text)
	r.cells[k.column-1] = read
	return nil
}

// passList takes an empty array for no value.
func (r *recordReader) passList() error {
	if _, err := r.stream.next(); err != nil {
		return err
	}
	if r.stream.PeekKind() != ']' {
		r.text = append(r.text, listCell...)
	}
	return r.stream.finishValue()
}

// fill puts the latest record in a row of at least so many cells.
func (r *recordReader) fill(row *Row, width int) {
	text := string(r.text)
	row.Cells, row.Types = row.Cells[:0], row.Types[:0]
	for _, c := range r.cells {
		row.add(cell.Trim(text[c.start:c.end]), c.cellType)
	}
	for len(row.Cells) < width {
		row.add("", Untyped)
	}
}
