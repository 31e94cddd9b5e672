package table

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

var errNoWorkbook = errors.New("this archive is not an XLSX workbook; unpack it, or save the table as XLSX or CSV")

// relationship is a link from one part of a workbook to another.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

type relationshipsPart struct {
	Links []relationship `xml:"Relationship"`
}

// mainPart follows the package's relationships, and tries the usual name if they lead nowhere.
func (w *workbook) mainPart() (string, error) {
	const usual = "xl/workbook.xml"
	if w.parts["_rels/.rels"] != nil {
		links, err := w.relationships("")
		if err != nil && w.parts[usual] == nil {
			return "", err
		}
		for _, link := range links {
			isBinary := path.Ext(link.Target) == ".bin"
			if path.Base(link.Type) == "officeDocument" && w.parts[link.Target] != nil && !isBinary {
				return link.Target, nil
			}
		}
	}
	if w.parts[usual] == nil {
		return "", errNoWorkbook
	}
	return usual, nil
}

// relationships returns the links of a part, or of the package if the name is
// empty. Their targets are keys of w.parts.
func (w *workbook) relationships(name string) ([]relationship, error) {
	folder, file := path.Split(name)
	part, err := decodePart[relationshipsPart](w, folder+"_rels/"+file+".rels")
	if err != nil {
		return nil, err
	}
	for i, link := range part.Links {
		target, absolute := strings.CutPrefix(partKey(link.Target), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		part.Links[i].Target = target
	}
	return part.Links, nil
}

// partKey is the same for all spellings of a part's name.
func partKey(name string) string {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	return strings.ToLower(strings.ReplaceAll(name, `\`, "/"))
}

// read opens a part that may unpack to limit bytes. UTF-16 is turned into UTF-8.
func (w *workbook) read(name string, limit uint64, use func(io.Reader) error) (err error) {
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
	defer func() { err = errors.Join(err, content.Close()) }()
	buffered := bufio.NewReader(content)
	start, err := buffered.Peek(64)
	if err != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("the workbook is damaged: %s: %w", name, err)
	}
	if charset, _ := sniffEncoding(start); charset != nil && charset != unicode.UTF8 {
		return use(charset.NewDecoder().Reader(buffered))
	}
	return use(buffered)
}

// newXMLDecoder takes a part from read, so a declaration of UTF-16 is already dealt with.
func newXMLDecoder(content io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(label), "utf") {
			return input, nil
		}
		charset, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return charset.NewDecoder().Reader(input), nil
	}
	return decoder
}

func decodePart[Part any](w *workbook, name string) (Part, error) {
	const limit = 32 << 20
	var part Part
	err := w.read(name, limit, func(content io.Reader) error {
		if err := newXMLDecoder(content).Decode(&part); err != nil {
			return fmt.Errorf("the workbook is damaged: %s: %w", name, err)
		}
		return nil
	})
	return part, err
}
