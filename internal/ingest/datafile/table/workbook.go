package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
)

// workbook holds what all sheets share. Sheets are streamed from the archive,
// since excelize gives a cell's number format, which tells a date from a
// number, only by loading the whole sheet.
type workbook struct {
	parts    map[string]*zip.File // by partKey
	from1904 bool
	texts    []string
	styles   []numberStyle
}

type workbookPart struct {
	XMLName    xml.Name
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name     string `xml:"name,attr"`
		State    string `xml:"state,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

func openWorkbook(file io.ReaderAt, size int64) ([]Table, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or not fully saved: %w", err)
	}
	book := &workbook{parts: map[string]*zip.File{}}
	var unpacked uint64
	for _, part := range archive.File { // archive/zip holds each part to the size that it declares
		unpacked += min(part.UncompressedSize64, MaxWorkbookBytes+1)
		if unpacked > MaxWorkbookBytes {
			return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d GiB; save it as CSV", MaxWorkbookBytes>>30)
		}
		book.parts[partKey(part.Name)] = part
	}
	mainPart, err := book.mainPart()
	if err != nil {
		return nil, err
	}
	return book.sheets(mainPart)
}

func (w *workbook) sheets(mainPart string) ([]Table, error) {
	index, err := decodePart[workbookPart](w, mainPart)
	if err != nil {
		return nil, err
	}
	if index.XMLName.Local != "workbook" {
		return nil, errNoWorkbook
	}
	links, err := w.relationships(mainPart)
	if err != nil {
		return nil, err
	}
	w.from1904 = index.Properties.Date1904
	sheetParts := map[string]string{}
	for _, link := range links {
		switch path.Base(link.Type) {
		case "worksheet":
			sheetParts[link.ID] = link.Target
		case "sharedStrings":
			err = w.readTexts(link.Target)
		case "styles":
			err = w.readStyles(link.Target)
		}
		if err != nil {
			return nil, err
		}
	}
	var tables []Table
	for _, entry := range index.Sheets {
		if part, ok := sheetParts[entry.Relation]; ok {
			hidden := entry.State != "" && entry.State != "visible"
			tables = append(tables, &sheet{book: w, part: part, format: Format{Kind: Sheet, Name: entry.Name, Hidden: hidden}})
		}
	}
	if len(tables) == 0 {
		return nil, errors.New("the workbook has no sheets")
	}
	return tables, nil
}

func (w *workbook) readTexts(name string) error {
	if w.parts[name] == nil {
		return nil
	}
	return w.read(name, MaxSharedTextsBytes, func(content io.Reader) error {
		return walk(content, func(xml.StartElement) error { return nil }, func(element string, content *cellContent) error {
			if element == "si" {
				w.texts = append(w.texts, unescape(string(content.text)))
			}
			return nil
		})
	})
}
