package views

import (
	"archive/zip"
	"errors"
	"io"
	"slices"
	"sort"

	"github.com/xuri/excelize/v2"

	"kpiserver/facets"
	"kpiserver/model"
)

// boardBook is a board's workbook in the making. Each sheet goes into the archive
// as its tile is read, and the parts that they share follow the last.
type boardBook struct {
	archive *zip.Writer
	frame   *excelize.File // all of the workbook but the sheets' rows
	names   []string       // of the sheets so far
	parts   []string       // that hold them
}

// WriteBoard writes a sheet for each tile, with a text box beside the table in place of the sheet About.
func (xlsxView) WriteBoard(w io.Writer, board model.Board) (err error) {
	b := &boardBook{archive: newArchive(w), frame: excelize.NewFile()}
	defer func() { err = errors.Join(err, b.frame.Close()) }()
	heading := ""
	for _, tile := range board.Tiles {
		if tile.IsHeading() {
			heading = tile.Heading
			continue
		}
		request := tile.Request
		request.Type = facets.XLSX
		m, err := tile.Prepare(request)
		if err != nil {
			return err
		}
		if err := b.addSheet(m, tileFacts(tile, heading)); err != nil {
			return tile.Fault(err)
		}
	}
	return b.finish(board.Title)
}

// tileFacts are what a board says of a tile, which its own workbook does not know.
func tileFacts(tile model.Tile, heading string) [][]string {
	facts := [][]string{{"Section", heading}, {"Remark", tile.Text}, {"Note", tile.Unnarrowed}}
	return slices.DeleteFunc(facts, func(fact []string) bool { return fact[1] == "" })
}

func (b *boardBook) addSheet(m *model.Model, ownFacts [][]string) error {
	if m.Table == nil {
		return facets.Invalidf("tile", "Its row of the handler table does not make a table that can go into a board's workbook.")
	}
	table, err := sheetTableOf(m)
	if err != nil {
		return err
	}
	styles, err := addStyles(b.frame, m)
	if err != nil {
		return err
	}
	sheet := tileSheet{table: table, facts: slices.Insert(table.facts(), 1, ownFacts...), first: len(b.names) == 0}
	name, part := sheetName(m.Titles.Title, fullTitle(m), b.names), sheetPart(len(b.names))
	b.names = append(b.names, name)
	b.parts = append(b.parts, part)
	if err := sheet.addTo(b.frame, name); err != nil {
		return err
	}
	empty, err := sheet.emptyPart()
	if err != nil {
		return err
	}
	return table.writeSheet(b.archive, part, empty, styles)
}

func (b *boardBook) finish(title string) error {
	if err := setTitle(b.frame, title); err != nil {
		return err
	}
	types := b.frame.ContentTypes.Defaults // which the library adds in a random order
	sort.Slice(types, func(i, j int) bool { return types[i].Extension < types[j].Extension })
	parts, err := partsOf(b.frame)
	if err != nil {
		return err
	}
	for _, part := range parts {
		switch {
		case slices.Contains(b.parts, part.Name): // it is there already, with its rows
		case isDrawing(part):
			err = copyWithWrapping(b.archive, part)
		default:
			err = b.archive.Copy(part)
		}
		if err != nil {
			return err
		}
	}
	return b.archive.Close()
}

// tileSheet is a sheet of a board's workbook, without its rows.
type tileSheet struct {
	table sheetTable
	facts [][]string
	first bool // and so the one that is selected
}

func (s tileSheet) addTo(book *excelize.File, name string) error {
	var err error
	if s.first {
		err = book.SetSheetName(firstSheet, name)
	} else {
		_, err = book.NewSheet(name)
	}
	if err != nil {
		return err
	}
	return errors.Join(s.table.layOut(book, name), addFactsBox(book, name, len(s.table.header), s.facts))
}

// emptyPart makes the sheet again in a small workbook of its own, as Excelize gives only whole workbooks.
func (s tileSheet) emptyPart() (part *zip.File, err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	if err := s.addTo(book, dataSheet); err != nil {
		return nil, err
	}
	parts, err := partsOf(book)
	if err != nil {
		return nil, err
	}
	for _, part := range parts {
		if part.Name == sheetPart(book.SheetCount-1) {
			return part, nil
		}
	}
	return nil, errors.New("the workbook lacks the sheet that was added to it")
}
