package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"
)

// workbook holds what all sheets share. Sheets are streamed from the archive,
// since excelize gives a cell's number format, which tells a date from a
// number, only by loading the whole sheet.
type workbook struct {
	parts    map[string]*zip.File // by lower-case path
	from1904 bool
	texts    []string
	styles   []numberStyle
}

type numberStyle uint8

const (
	plainStyle numberStyle = iota
	percentStyle
	dateStyle
	clockStyle
)

type workbookPart struct {
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name     string `xml:"name,attr"`
		State    string `xml:"state,attr"`
		Relation string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

type relationsPart struct {
	Relations []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

type stylesPart struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Cells []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

func openWorkbook(file io.ReaderAt, size int64) ([]Table, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged or not fully saved: %w", err)
	}
	book := &workbook{parts: map[string]*zip.File{}}
	var unpacked uint64
	for _, part := range archive.File { // archive/zip holds each part to the size that it declares
		if unpacked += min(part.UncompressedSize64, MaxWorkbookBytes+1); unpacked > MaxWorkbookBytes {
			return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d GiB; save it as CSV", MaxWorkbookBytes>>30)
		}
		book.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if book.parts["xl/workbook.xml"] == nil {
		return nil, errors.New("this archive is not an XLSX workbook; unpack it, or save the table as XLSX or CSV")
	}
	return book.sheets()
}

func (w *workbook) sheets() ([]Table, error) {
	index, err := decodePart[workbookPart](w, "xl/workbook.xml")
	if err != nil {
		return nil, err
	}
	links, err := decodePart[relationsPart](w, "xl/_rels/workbook.xml.rels")
	if err != nil {
		return nil, err
	}
	w.from1904 = index.Properties.Date1904
	sheetParts := map[string]string{}
	for _, link := range links.Relations {
		name, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/")
		if !absolute {
			name = path.Join("xl", name)
		}
		switch path.Base(link.Type) {
		case "worksheet":
			sheetParts[link.ID] = name
		case "sharedStrings":
			err = w.readTexts(name)
		case "styles":
			err = w.readStyles(name)
		}
		if err != nil {
			return nil, err
		}
	}
	var tables []Table
	for _, entry := range index.Sheets {
		if part, ok := sheetParts[entry.Relation]; ok {
			hidden := entry.State != "" && entry.State != "visible"
			tables = append(tables, &sheet{book: w, part: part, format: Format{Sheet: entry.Name, Hidden: hidden}})
		}
	}
	if len(tables) == 0 {
		return nil, errors.New("the workbook has no sheets")
	}
	return tables, nil
}

// read opens a part that may unpack to limit bytes.
func (w *workbook) read(name string, limit uint64, use func(io.Reader) error) error {
	part := w.parts[name]
	if part == nil {
		return fmt.Errorf("the workbook is damaged: it has no %s", name)
	}
	if part.UncompressedSize64 > limit {
		return fmt.Errorf("the workbook's %s unpacks to more than the limit of %d MiB; save it as CSV", name, limit>>20)
	}
	content, err := part.Open()
	if err != nil {
		return err
	}
	return errors.Join(use(content), content.Close())
}

func decodePart[Part any](w *workbook, name string) (Part, error) {
	const limit = 32 << 20
	var part Part
	err := w.read(name, limit, func(content io.Reader) error {
		if err := xml.NewDecoder(content).Decode(&part); err != nil {
			return fmt.Errorf("the workbook is damaged: %s: %w", name, err)
		}
		return nil
	})
	return part, err
}

func (w *workbook) readTexts(name string) error {
	if w.parts[name] == nil {
		return nil
	}
	return w.read(name, MaxSharedTextsBytes, func(content io.Reader) error {
		return walk(content, func(xml.StartElement) error { return nil }, func(element string, text []byte) error {
			if element == "si" {
				w.texts = append(w.texts, unescape(string(text)))
			}
			return nil
		})
	})
}

func (w *workbook) readStyles(name string) error {
	part, err := decodePart[stylesPart](w, name)
	custom := map[int]numberStyle{}
	for _, format := range part.Formats {
		custom[format.ID] = styleOfCode(format.Code)
	}
	for _, style := range part.Cells {
		kind, ok := custom[style.Format]
		if !ok {
			kind = builtInStyle(style.Format)
		}
		w.styles = append(w.styles, kind)
	}
	return err
}

func builtInStyle(id int) numberStyle {
	switch {
	case id == 9 || id == 10:
		return percentStyle
	case id >= 18 && id <= 21, id >= 45 && id <= 47, id == 32, id == 33:
		return clockStyle
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return dateStyle
	}
	return plainStyle
}

// literals are the parts of a number format that say nothing of its kind.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)

func styleOfCode(code string) numberStyle {
	code = literals.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case strings.Contains(code, "%"):
		return percentStyle
	case strings.Contains(code, "#"):
		return plainStyle
	case strings.ContainsAny(code, "yd"):
		return dateStyle
	case strings.ContainsAny(code, "hs:"):
		return clockStyle
	case strings.Contains(code, "mm"):
		return dateStyle
	}
	return plainStyle
}
