package views

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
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

const dataSheetPart = "xl/worksheets/sheet1.xml"

func (xlsxView) Write(w io.Writer, m *model.Model) error {
	header := longColumns(m)
	if !m.Table.Long {
		header = wideColumns(m.Table)
	}
	if len(header) > excelize.MaxColumns {
		return facets.Invalidf("layout", "A sheet holds %s columns, and this has %s series%s. Try layout=long or limit=1000.",
			words.Count(excelize.MaxColumns), words.Count(len(m.Series)), withEarlierIf(m.Table.EarlierHeadings != nil))
	}
	rows, count, err := countedRows(m)
	if err != nil {
		return err
	}
	frame, styles, err := buildFrame(m, header, count)
	if err != nil {
		return err
	}
	return repack(w, frame, func(sheet io.Writer) error { return writeSheetRows(sheet, m, rows, styles, header) })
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

// repack copies a workbook, in a fixed order and with rows added to its first sheet.
func repack(w io.Writer, workbook []byte, addRows func(sheet io.Writer) error) error {
	parts, err := zip.NewReader(bytes.NewReader(workbook), int64(len(workbook)))
	if err != nil {
		return err
	}
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, 3) })
	for _, part := range slices.SortedFunc(slices.Values(parts.File), func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) }) {
		if part.Name == dataSheetPart {
			err = extendSheet(archive, part, addRows)
		} else {
			err = archive.Copy(part)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

func extendSheet(archive *zip.Writer, part *zip.File, addRows func(sheet io.Writer) error) error {
	reader, err := part.Open()
	if err != nil {
		return err
	}
	content, err := io.ReadAll(reader)
	if err := errors.Join(err, reader.Close()); err != nil {
		return err
	}
	end := bytes.LastIndex(content, []byte("</sheetData>"))
	if end < 0 {
		return errors.New("the workbook's first sheet has no rows to add to")
	}
	sheet, err := archive.Create(part.Name)
	if err != nil {
		return err
	}
	if _, err := sheet.Write(content[:end]); err != nil {
		return err
	}
	if err := addRows(sheet); err != nil {
		return err
	}
	_, err = sheet.Write(content[end:])
	return err
}

func (xlsxView) Explain(w io.Writer, problem model.Problem) error {
	book := excelize.NewFile()
	err := errors.Join(
		book.SetSheetName("Sheet1", "Error"),
		setTexts(book, "Error", "A1", "status", "error", "parameter", "trace"),
		book.SetCellInt("Error", "A2", int64(problem.Status)),
		setTexts(book, "Error", "B2", problem.Detail, problem.Parameter, problem.TraceKey),
		book.SetColWidth("Error", "B", "B", 120),
	)
	return errors.Join(err, book.Write(w), book.Close())
}
