package views

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/xuri/excelize/v2"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/model"
)

// xlsxView writes a workbook with the numbers and a sheet that says what they are.
//
// Excelize makes all of it but the rows of the data sheet, which are streamed
// into it. Its own stream writer would put them in a temporary file and then zip
// the workbook in memory; no URL may do either.
type xlsxView struct{}

func (xlsxView) Needs() []string               { return []string{"table"} }
func (xlsxView) Supports(f facets.Facets) bool { return f.Type == facets.XLSX }

// sheetPart is the file in a workbook that holds a sheet. place counts from 0.
func sheetPart(place int) string { return fmt.Sprintf("xl/worksheets/sheet%d.xml", place+1) }

func (xlsxView) Write(w io.Writer, m *model.Model) error {
	table, err := sheetTableOf(m)
	if err != nil {
		return err
	}
	parts, styles, err := buildFrame(table)
	if err != nil {
		return err
	}
	archive := newArchive(w)
	for _, part := range parts {
		if part.Name == sheetPart(0) {
			err = table.writeSheet(archive, part.Name, part, styles)
		} else {
			err = archive.Copy(part)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// sheetTable is a model's table that has been found to fit a sheet.
type sheetTable struct {
	model  *model.Model
	header []string
	rows   iter.Seq2[*model.Row, error]
	count  int // of rows
}

func sheetTableOf(m *model.Model) (sheetTable, error) {
	header := longColumns(m)
	if !m.Table.Long {
		header = wideColumns(m.Table)
	}
	if len(header) > excelize.MaxColumns {
		return sheetTable{}, facets.Invalidf("layout", "A sheet holds %s columns, and this has %s series%s. Try layout=long or limit=1000.",
			words.Count(excelize.MaxColumns), words.Count(len(m.Series)), withEarlierIf(m.Table.EarlierHeadings != nil))
	}
	rows, count, err := countedRows(m)
	return sheetTable{model: m, header: header, rows: rows, count: count}, err
}

func withEarlierIf(compares bool) string {
	if compares {
		return ", each with a column of earlier values"
	}
	return ""
}

func tooManyRows() error {
	return facets.Invalidf("type", "A sheet holds %s rows, and this has more. Try .csv, a shorter range or a roll-up such as /average?every=day.",
		words.Count(excelize.TotalRows))
}

func newArchive(w io.Writer) *zip.Writer {
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, 3) })
	return archive
}

// partsOf returns the files of a workbook, in a fixed order.
func partsOf(book *excelize.File) ([]*zip.File, error) {
	var encoded bytes.Buffer
	if err := book.Write(&encoded); err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(encoded.Bytes()), int64(encoded.Len()))
	if err != nil {
		return nil, err
	}
	return slices.SortedFunc(slices.Values(archive.File), func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) }), nil
}

func readPart(part *zip.File) ([]byte, error) {
	reader, err := part.Open()
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(reader)
	return content, errors.Join(err, reader.Close())
}

// writeSheet adds a copy of an empty sheet to an archive, with the table's rows in it.
func (t sheetTable) writeSheet(archive *zip.Writer, name string, empty *zip.File, styles sheetStyles) error {
	content, err := readPart(empty)
	if err != nil {
		return err
	}
	end := bytes.LastIndex(content, []byte("</sheetData>"))
	if end < 0 {
		return errors.New("the workbook's sheet has no rows to add to")
	}
	sheet, err := archive.Create(name)
	if err != nil {
		return err
	}
	if _, err := sheet.Write(content[:end]); err != nil {
		return err
	}
	if err := writeSheetRows(sheet, t.model, t.rows, styles, t.header); err != nil {
		return err
	}
	_, err = sheet.Write(content[end:])
	return err
}

func (xlsxView) Explain(w io.Writer, problem model.Problem) error {
	book := excelize.NewFile()
	err := errors.Join(
		book.SetSheetName(firstSheet, "Error"),
		setTexts(book, "Error", "A1", "status", "error", "parameter", "trace"),
		book.SetCellInt("Error", "A2", int64(problem.Status)),
		setTexts(book, "Error", "B2", problem.Detail, problem.Parameter, problem.TraceKey),
		book.SetColWidth("Error", "B", "B", 120),
	)
	return errors.Join(err, book.Write(w), book.Close())
}
