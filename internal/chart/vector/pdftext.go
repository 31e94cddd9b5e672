package vector

import (
	"fmt"
	"strings"
	"unicode/utf16"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"kpiserver/internal/chart/typeface"
)

// Text goes into Type 3 fonts, which are made of outlines from any source.
const (
	glyphsPerFont = 256
	glyphUnits    = 1000 // to the em
)

// mostMeaningRunes keeps a letter under a pile of marks within what readers
// accept in a ToUnicode map.
const mostMeaningRunes = 30

type glyphKey = typeface.GlyphID

// FillString implements [vg.Canvas].
func (p *PDF) FillString(face font.Face, at vg.Point, text string) {
	p.page.add("BT")
	p.page.addPoints("Td", at)
	current, pen := -1, 0.0
	for _, glyph := range p.fonts.Shape(nil, text, typeface.IsBold(face)) {
		number := p.glyphNumber(glyph.Glyph)
		if number/glyphsPerFont != current {
			current = number / glyphsPerFont
			p.page = fmt.Appendf(p.page, "/F%d %.2f Tf\n", current, face.Font.Size)
		}
		p.page = fmt.Appendf(p.page, "[%.1f<%02X>]TJ\n", (pen-glyph.X)*glyphUnits, number%glyphsPerFont)
		pen = glyph.X + glyph.Advance
	}
	p.page.add("ET")
}

func (p *PDF) glyphNumber(glyph *typeface.Glyph) int {
	key := glyph.ID()
	number, known := p.numbers[key]
	if !known {
		number = len(p.glyphs)
		p.numbers[key], p.glyphs = number, append(p.glyphs, glyph)
	}
	return number
}

// addFont returns a reference to a font of these glyphs.
func (f *pdfFile) addFont(glyphs []*typeface.Glyph) string {
	var names, procedures, widths, meanings strings.Builder
	left, bottom, right, top := vg.Length(-1000), vg.Length(-500), vg.Length(3000), vg.Length(1500)
	for code, glyph := range glyphs {
		var shape content
		bounds := glyph.Bounds()
		low, high := bounds.Min.Scale(glyphUnits), bounds.Max.Scale(glyphUnits)
		left, bottom, right, top = min(left, low.X), min(bottom, low.Y), max(right, high.X), max(top, high.Y)
		shape.add("d1", glyph.Advance*glyphUnits, 0, float64(low.X), float64(low.Y), float64(high.X), float64(high.Y))
		if outline := glyph.Outline(vg.Point{}, glyphUnits); len(outline) > 0 {
			shape.addPath(outline)
			shape.add("f")
		}
		fmt.Fprintf(&names, "/g%d", code)
		fmt.Fprintf(&procedures, "/g%d %s", code, f.addStream(shape))
		fmt.Fprintf(&widths, "%.2f ", glyph.Advance*glyphUnits)
		meaning := fmt.Sprintf("%.*s", mostMeaningRunes, glyph.Text())
		fmt.Fprintf(&meanings, "1 beginbfchar <%02X> <%s> endbfchar\n", code, utf16Hex(meaning))
	}
	return f.add(fmt.Sprintf("<</Type/Font/Subtype/Type3/FontBBox[%.0f %.0f %.0f %.0f]/FontMatrix[.001 0 0 .001 0 0]"+
		"/FirstChar 0/LastChar %d/Widths[%s]/Encoding<</Type/Encoding/Differences[0%s]>>/CharProcs<<%s>>/ToUnicode %s>>",
		left, bottom, right, top,
		len(glyphs)-1, &widths, &names, &procedures, f.addStream(fmt.Appendf(nil, unicodeMap, &meanings))))
}

// unicodeMap lets a reader search and copy the text.
const unicodeMap = `/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <00> <FF> endcodespacerange
%sendcmap CMapName currentdict /CMap defineresource pop end end`

func utf16Hex(text string) string {
	var hex strings.Builder
	for _, unit := range utf16.Encode([]rune(text)) {
		fmt.Fprintf(&hex, "%04X", unit)
	}
	return hex.String()
}
