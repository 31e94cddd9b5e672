// Package vector has the gonum/plot canvases that write SVG and PDF files.
// A unit of length is a CSS pixel, and lines have round ends and corners.
package vector

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"image/color"
	"io"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"

	"kpiserver/internal/chart/typeface"
)

// Document is the size and the metadata of a file. Its texts must have been
// through [typeface.Clean].
type Document struct {
	Width, Height           vg.Length
	Scale                   float64 // of the page, beyond Width and Height
	Title, Description, URL string
}

// SVG leaves shapes to vgsvg. It adds what that lacks: metadata, a size in
// pixels, and labels that keep their place where the font is not installed.
type SVG struct {
	*vgsvg.Canvas
	document Document
	labels   bytes.Buffer
}

// NewSVG returns an empty canvas.
func NewSVG(document Document) *SVG {
	return &SVG{Canvas: vgsvg.New(document.Width, document.Height), document: document}
}

// Label is a line of text that lies above all shapes and is never transformed.
type Label struct {
	Text  string
	Face  font.Face
	Color color.RGBA // opaque
	At    vg.Point   // on the baseline
	Align text.XAlignment
	Width vg.Length // to which a viewer fits the text, whatever its font

	// Families are the fonts that shaped the text. Left to choose, a viewer may
	// take the letters of one syllable from several fonts.
	Families []string
}

// AddLabel writes a label as text that can be searched and selected.
func (s *SVG) AddLabel(l Label) {
	attributes, end := "", text.XRight
	if typeface.RightToLeft(l.Text) {
		attributes, end = ` direction="rtl"`, text.XLeft
	}
	switch l.Align {
	case text.XCenter:
		attributes += ` text-anchor="middle"`
	case end:
		attributes += ` text-anchor="end"`
	}
	if typeface.IsBold(l.Face) {
		attributes += ` font-weight="600"`
	}
	if len(l.Families) > 0 {
		attributes += ` font-family="` + fontFamily(l.Families) + `"`
	}
	fmt.Fprintf(&s.labels, `<text x="%.1f" y="%.1f" font-size="%.4g" fill="#%02X%02X%02X"%s textLength="%.1f" lengthAdjust="spacingAndGlyphs">%s</text>`+"\n",
		l.At.X, s.document.Height-l.At.Y, l.Face.Font.Size, l.Color.R, l.Color.G, l.Color.B, attributes, l.Width, html.EscapeString(l.Text))
}

// fontFamily is the value of a font-family attribute. It leaves out a name that
// would need escaping.
func fontFamily(others []string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(" -_.", r)
	}
	list := typeface.Family + ", 'Helvetica Neue', Arial, 'Liberation Sans', "
	for _, name := range others {
		if name != "" && !strings.ContainsFunc(name, special) {
			list += "'" + name + "', "
		}
	}
	return list + "sans-serif"
}

// WriteTo writes the file.
func (s *SVG) WriteTo(w io.Writer) (int64, error) {
	var drawn bytes.Buffer
	if _, err := s.Canvas.WriteTo(&drawn); err != nil {
		return 0, err
	}
	start, end := bytes.Index(drawn.Bytes(), []byte("<g ")), bytes.LastIndex(drawn.Bytes(), []byte("</svg>"))
	if start < 0 || end < start {
		return 0, errors.New("vgsvg wrote no group of shapes")
	}
	d := s.document
	written, err := fmt.Fprintf(w, svgFile,
		math.Round(float64(d.Width)*d.Scale), math.Round(float64(d.Height)*d.Scale), d.Width, d.Height,
		html.EscapeString(d.Title), html.EscapeString(d.Description), html.EscapeString(d.URL),
		drawn.Bytes()[start:end], fontFamily(nil), s.labels.Bytes())
	return int64(written), err
}

const svgFile = `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%.0f" height="%.0f" viewBox="0 0 %.0f %.0f" role="img" stroke-linecap="round" stroke-linejoin="round">
<title>%s</title>
<desc>%s</desc>
<metadata><source xmlns="http://purl.org/dc/elements/1.1/">%s</source></metadata>
%s<g font-family="%s">
%s</g>
</svg>
`
