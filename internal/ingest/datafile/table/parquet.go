package table

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"kpiserver/internal/ingest/datafile/cell"
)

var errEncrypted = errors.New("this Parquet file is encrypted; save it without encryption")

// parquetTable reads its columns side by side, holding one page of each.
type parquetTable struct {
	file    *parquet.File
	columns []parquetColumn // one for each field
	fields  []Field
}

type parquetColumn struct {
	index int // among the file's leaves
	parquetType
}

func damagedParquet(cause error) error {
	return fmt.Errorf("the Parquet file is damaged, cut off or wrongly encoded (%w); save or download it again, or save it as CSV", cause)
}

// recoverDamage is deferred around the library, which panics on some damaged files.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damagedParquet(fmt.Errorf("%v", cause))
	}
}

func openParquet(source io.ReaderAt, size int64) (_ []Table, err error) {
	defer recoverDamage(&err)
	file, err := parquet.OpenFile(source, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	switch {
	case err != nil && strings.Contains(err.Error(), "DecryptionConfig"): // the library has no error value for it
		return nil, errEncrypted
	case err != nil:
		return nil, damagedParquet(err)
	}
	if err := checkChunks(file.Metadata()); err != nil {
		return nil, err
	}
	t := &parquetTable{file: file}
	t.addColumns(file.Root(), newParquetTypes(file))
	if len(t.fields) > MaxColumns {
		return nil, fmt.Errorf("it has more than the limit of %d columns", MaxColumns)
	}
	return []Table{t}, nil
}

func checkChunks(metadata *format.FileMetaData) error {
	if metadata.EncryptionAlgorithm.Value != nil {
		return errEncrypted
	}
	for _, group := range metadata.RowGroups {
		for _, chunk := range group.Columns {
			if codec := chunk.MetaData.Codec; codec == format.LZO || codec == format.Lz4 {
				return fmt.Errorf("this Parquet file is compressed with the obsolete codec %s; save it with Snappy, Zstandard or gzip", codec)
			}
			if chunk.FilePath != "" {
				return errors.New("this Parquet file only describes others; name the files that hold the rows")
			}
		}
	}
	return nil
}

// addColumns flattens the groups under parent. A list or a map becomes one field, which is left out.
func (t *parquetTable) addColumns(parent *parquet.Column, types parquetTypes) {
	for _, c := range parent.Columns() {
		field := Field{Name: strings.Join(c.Path(), ".")}
		var column parquetColumn
		switch {
		case c.Repeated() || len(c.Columns()) == 1 && c.Columns()[0].Repeated():
			field.LeftOut = "a list"
		case !c.Leaf():
			t.addColumns(c, types)
			continue
		default:
			column = parquetColumn{index: c.Index(), parquetType: types.of(c)}
			if column.spell == nil {
				field.LeftOut = "binary"
			}
		}
		t.fields = append(t.fields, field)
		t.columns = append(t.columns, column)
	}
}

func (t *parquetTable) Format() Format { return Format{Kind: Parquet, Fields: t.fields} }

func (t *parquetTable) Scan(visit func(*Row) error) error {
	scan := &parquetScan{table: t, visit: visit, cursors: make([]columnCursor, len(t.columns))}
	for _, group := range t.file.RowGroups() {
		if err := scan.readGroup(group); err != nil {
			return err
		}
	}
	return nil
}

// parquetScan assembles rows from the columns.
type parquetScan struct {
	table   *parquetTable
	visit   func(*Row) error
	cursors []columnCursor
	text    []byte // of all cells, so that a row costs one allocation
	ends    []int  // of each cell in text
	row     Row
}

func (s *parquetScan) readGroup(group parquet.RowGroup) (err error) {
	defer func() {
		for i := range s.cursors {
			err = errors.Join(err, s.cursors[i].close())
		}
	}()
	for range group.NumRows() {
		s.row.Line++
		if err := s.readRow(group); err != nil {
			return fmt.Errorf("row %d: %w", s.row.Line, err)
		}
		if isBlank(s.row.Cells) {
			continue
		}
		if err := s.visit(&s.row); err != nil {
			return err
		}
	}
	return nil
}

func (s *parquetScan) readRow(group parquet.RowGroup) (err error) {
	defer recoverDamage(&err)
	s.text, s.ends = s.text[:0], s.ends[:0]
	for i, c := range s.table.columns {
		if c.spell != nil {
			if s.cursors[i].pages == nil {
				s.cursors[i].pages = group.ColumnChunks()[c.index].Pages()
			}
			value, err := s.cursors[i].next()
			if err != nil {
				return damagedParquet(fmt.Errorf("column %q: %w", s.table.fields[i].Name, err))
			}
			if !value.IsNull() {
				s.text = c.spell(s.text, value)
			}
		}
		if len(s.text) > MaxLineBytes {
			return fmt.Errorf("it is longer than the limit of %d MiB; save the file without the column %q", MaxLineBytes>>20, s.table.fields[i].Name)
		}
		s.ends = append(s.ends, len(s.text))
	}
	text, start := string(s.text), 0
	s.row.Cells, s.row.Types = s.row.Cells[:0], s.row.Types[:0]
	for i, end := range s.ends {
		s.row.add(cell.Trim(text[start:end]), s.table.columns[i].cellType)
		start = end
	}
	return nil
}

// columnCursor gives the values of one column of a row group.
type columnCursor struct {
	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader // of page; nil when it is used up
	buffer [64]parquet.Value
	unread []parquet.Value
}

// next gives a value that is valid until the next call.
func (c *columnCursor) next() (parquet.Value, error) {
	for len(c.unread) == 0 {
		if err := c.fill(); err != nil {
			return parquet.Value{}, err
		}
	}
	value := c.unread[0]
	c.unread = c.unread[1:]
	return value, nil
}

func (c *columnCursor) fill() error {
	if c.values == nil {
		parquet.Release(c.page)
		c.page = nil
		page, err := c.pages.ReadPage()
		if errors.Is(err, io.EOF) {
			return errors.New("it has too few values")
		}
		if err != nil {
			return err
		}
		c.page, c.values = page, page.Values()
	}
	count, err := c.values.ReadValues(c.buffer[:])
	c.unread = c.buffer[:count]
	switch {
	case errors.Is(err, io.EOF):
		c.values = nil
		return nil
	case err == nil && count == 0:
		return io.ErrNoProgress
	}
	return err
}

func (c *columnCursor) close() error {
	pages := c.pages
	parquet.Release(c.page)
	*c = columnCursor{}
	if pages == nil {
		return nil
	}
	return pages.Close()
}
