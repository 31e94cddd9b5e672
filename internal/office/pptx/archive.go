package pptx

import (
	"archive/zip"
	"bytes"
	"embed"
	"errors"
	"fmt"
	"hash/crc32"
	"image/color"
	"io"
	"math"
	"path"
	"slices"
	"strings"
	"sync"
	"text/template"

	"github.com/klauspost/compress/flate"

	"kpiserver/kpi"
)

//go:embed parts
var partFiles embed.FS

// templates have the XML of the parts. They must pass all text through text or cell.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"text":   escape,
		"cell":   escapeCell,
		"number": number,
		"emu":    func(points float64) int { return int(math.Round(points * 12700)) },
		"rgb":    hex,
		"next":   func(i int) int { return i + 1 },
	}).ParseFS(partFiles, "parts/*.xml"))
})

func number(value float64) string { return string(kpi.AppendNumber(nil, value)) }

func hex(c color.RGBA) string { return fmt.Sprintf("%02X%02X%02X", c.R, c.G, c.B) }

// archive is a package of the Open Packaging Conventions, as decks and workbooks
// are. It keeps its first error, and writes nothing after that.
type archive struct {
	zip      *zip.Writer
	deflater *flate.Writer
	parts    []typedPart
	err      error
}

type typedPart struct{ Name, ContentType string }

// relation leads from one part to another. A part's first has the id rId1, and so on.
type relation struct {
	Type     string
	Target   string // a part's name from the root, or a URL
	External bool
}

const officeRelation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"

func newArchive(w io.Writer) *archive {
	deflater, err := flate.NewWriter(nil, flate.BestSpeed)
	return &archive{zip: zip.NewWriter(w), deflater: deflater, err: err}
}

// addXML adds a part that a template makes of some data.
func (a *archive) addXML(name, contentType, templateName string, data any) {
	a.parts = append(a.parts, typedPart{name, contentType})
	a.deflate(name, templateName, data)
}

// addFile adds a part that is compressed already.
func (a *archive) addFile(name, contentType string, content []byte) {
	a.parts = append(a.parts, typedPart{name, contentType})
	a.write(name, zip.Store, content, content)
}

// relate adds the relations of a part, or of the package if its name is empty.
func (a *archive) relate(part string, relations ...relation) {
	folder, file := path.Split(part)
	relations = slices.Clone(relations)
	for i, r := range relations {
		if !r.External {
			relations[i].Target = relativePath(folder, r.Target)
		}
	}
	a.deflate(folder+"_rels/"+file+".rels", "relations.xml", relations)
}

// relativePath leads from a folder, which is empty or ends in a slash, to a part.
func relativePath(folder, part string) string {
	up := ""
	for !strings.HasPrefix(part, folder) {
		folder, _ = path.Split(strings.TrimSuffix(folder, "/"))
		up += "../"
	}
	return up + strings.TrimPrefix(part, folder)
}

func (a *archive) close() error {
	a.deflate("[Content_Types].xml", "types.xml", a.parts)
	if a.err != nil {
		return a.err
	}
	return a.zip.Close()
}

func (a *archive) deflate(name, templateName string, data any) {
	if a.err != nil {
		return
	}
	content := bytes.NewBufferString(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n")
	a.err = templates().ExecuteTemplate(content, templateName, data)

	var packed bytes.Buffer
	a.deflater.Reset(&packed)
	_, err := a.deflater.Write(content.Bytes())
	a.err = errors.Join(a.err, err, a.deflater.Close())
	a.write(name, zip.Deflate, content.Bytes(), packed.Bytes())
}

// write puts the sizes before the content, as some readers refuse a stored part that has them after it.
func (a *archive) write(name string, method uint16, content, packed []byte) {
	const zipVersion, firstOf1980 = 20, 1<<5 | 1
	if a.err != nil {
		return
	}
	var entry io.Writer
	entry, a.err = a.zip.CreateRaw(&zip.FileHeader{
		Name: name, Method: method, CreatorVersion: zipVersion, ReaderVersion: zipVersion,
		CRC32: crc32.ChecksumIEEE(content), UncompressedSize64: uint64(len(content)), CompressedSize64: uint64(len(packed)),
		ModifiedDate: firstOf1980, //nolint:staticcheck // CreateRaw does not read Modified
	})
	if a.err == nil {
		_, a.err = entry.Write(packed)
	}
}
