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

// pdfFile numbers objects from 1 in the order in which they are added.
type pdfFile struct {
	body       bytes.Buffer
	offsets    []int
	compressor *zlib.Writer
	err        error
}

// add returns a reference to the object.
func (f *pdfFile) add(object string) string {
	f.offsets = append(f.offsets, f.body.Len())
	fmt.Fprintf(&f.body, "%d 0 obj\n%s\nendobj\n", len(f.offsets), object)
	return fmt.Sprintf("%d 0 R", len(f.offsets))
}

func (f *pdfFile) addStream(data []byte) string {
	var packed bytes.Buffer
	f.compressor.Reset(&packed)
	_, err := f.compressor.Write(data)
	f.err = errors.Join(f.err, err, f.compressor.Close())
	return f.add(fmt.Sprintf("<</Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream", packed.Len(), &packed))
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
	compressor, err := zlib.NewWriterLevel(nil, zlib.BestSpeed)
	if err != nil {
		return 0, err
	}
	f := &pdfFile{compressor: compressor}
	f.body.WriteString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	resources, drawing := p.addResources(f), f.addStream(p.page)
	d := p.document
	page := f.add(fmt.Sprintf("<</Type/Page/Parent %d 0 R/MediaBox[0 0 %.3f %.3f]/Resources%s/Contents %s>>",
		len(f.offsets)+2, float64(d.Width)*p.pageScale(), float64(d.Height)*p.pageScale(), resources, drawing))
	pages := f.add("<</Type/Pages/Count 1/Kids[" + page + "]>>")
	f.finish(f.add("<</Type/Catalog/Pages "+pages+">>"),
		f.add(fmt.Sprintf("<</Title<FEFF%s>/Subject<FEFF%s>/URL<FEFF%s>/Producer(kpiserver)>>",
			utf16Hex(d.Title), utf16Hex(d.Description), utf16Hex(d.URL))))
	if f.err != nil {
		return 0, f.err
	}
	return f.body.WriteTo(w)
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
