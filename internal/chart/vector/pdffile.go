package vector

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/zlib"
)

// packer compresses streams, and keeps its errors for the end.
type packer struct {
	compressor *zlib.Writer
	err        error
}

func (p *packer) pack(data []byte) []byte {
	if p.compressor == nil {
		p.compressor, p.err = zlib.NewWriterLevel(nil, zlib.BestSpeed)
	}
	if p.err != nil {
		return nil
	}
	var packed bytes.Buffer
	p.compressor.Reset(&packed)
	_, err := p.compressor.Write(data)
	p.err = errors.Join(err, p.compressor.Close())
	return packed.Bytes()
}

// pdfFile numbers objects from 1 in the order in which they are added.
type pdfFile struct {
	body    bytes.Buffer
	offsets []int
	packer  *packer
}

func reference(number int) string { return fmt.Sprintf("%d 0 R", number) }

// next is the number that the next object gets.
func (f *pdfFile) next() int { return len(f.offsets) + 1 }

// add returns a reference to the object.
func (f *pdfFile) add(object string) string {
	f.offsets = append(f.offsets, f.body.Len())
	fmt.Fprintf(&f.body, "%d 0 obj\n%s\nendobj\n", len(f.offsets), object)
	return reference(len(f.offsets))
}

func (f *pdfFile) addStream(data []byte) string { return f.addPacked(f.packer.pack(data)) }

func (f *pdfFile) addPacked(packed []byte) string {
	return f.add(fmt.Sprintf("<</Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream", len(packed), packed))
}

func (f *pdfFile) finish(catalog, info string) {
	table := f.body.Len()
	fmt.Fprintf(&f.body, "xref\n0 %d\n0000000000 65535 f \n", len(f.offsets)+1)
	for _, offset := range f.offsets {
		fmt.Fprintf(&f.body, "%010d 00000 n \n", offset)
	}
	fmt.Fprintf(&f.body, "trailer\n<</Size %d/Root %s/Info %s>>\nstartxref\n%d\n%%%%EOF\n", len(f.offsets)+1, catalog, info, table)
}

// WriteTo writes the file.
func (p *PDF) WriteTo(w io.Writer) (int64, error) {
	f := &pdfFile{packer: &p.packer}
	f.body.WriteString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	pages := p.addPages(f)
	tree := f.add(fmt.Sprintf("<</Type/Pages/Count %d/Kids[%s]>>", len(pages), strings.Join(pages, " ")))
	catalog := f.add("<</Type/Catalog/Pages " + tree + f.addOutline(p.outline, pages) + ">>")
	d := p.document
	info := f.add(fmt.Sprintf("<</Title<FEFF%s>/Subject<FEFF%s>/URL<FEFF%s>/Producer(kpiserver)>>",
		utf16Hex(d.Title), utf16Hex(d.Description), utf16Hex(d.URL)))
	f.finish(catalog, info)
	if p.packer.err != nil {
		return 0, p.packer.err
	}
	return f.body.WriteTo(w)
}

// addPages returns references to the pages, whose parent must be the next object.
func (p *PDF) addPages(f *pdfFile) (references []string) {
	resources := p.addResources(f)
	pages := append(slices.Clip(p.earlier), p.finishPage())
	var entries []string // of each page, for its drawing and its links
	for _, page := range pages {
		entries = append(entries, "/Contents "+f.addPacked(page.drawing)+f.addLinks(page.links))
	}
	parent := reference(f.next() + len(pages))
	width, height := float64(p.document.Width)*p.pageScale(), float64(p.document.Height)*p.pageScale()
	for _, own := range entries {
		page := fmt.Sprintf("<</Type/Page/Parent %s/MediaBox[0 0 %.3f %.3f]/Resources%s%s>>", parent, width, height, resources, own)
		references = append(references, f.add(page))
	}
	return references
}

func (p *PDF) addResources(f *pdfFile) string {
	var fonts, states strings.Builder
	for i, glyphs := range slices.Collect(slices.Chunk(p.glyphs, glyphsPerFont)) {
		fmt.Fprintf(&fonts, "/F%d %s", i, f.addFont(glyphs))
	}
	for _, alpha := range p.alphas {
		fmt.Fprintf(&states, "/A%d<</CA %.3[2]f/ca %.3[2]f>>", alpha, float64(alpha)/255)
	}
	return fmt.Sprintf("<</Font<<%s>>/ExtGState<<%s>>>>", &fonts, &states)
}
