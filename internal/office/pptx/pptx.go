// Package pptx writes decks of 16:9 slides, each with a picture or a chart that
// can be edited. The same calls always give the same bytes.
//
// Lengths are points from the top left of a slide of 960 × 540. Any text is
// safe to pass: it is escaped, and made smaller or cut if it does not fit.
package pptx

import (
	"fmt"
	"image/color"
	"io"
)

// Theme is the colours of a deck.
type Theme struct {
	Dark              bool // light text on a dark background
	Background, Title color.RGBA
	Text, Faint       color.RGBA // for subtitles and labels, and for footers
	Grid, Axis        color.RGBA
	Warning           color.RGBA
	Accents           [6]color.RGBA
}

// Writer writes each slide as it is added. After an error, its methods write
// nothing more and return that error.
type Writer struct {
	archive *archive
	title   string
	theme   Theme
	slides  int
}

// The layouts, numbered as their parts are.
const (
	titleLayout = iota + 1
	sectionLayout
	contentLayout
)

const (
	presentationType = "application/vnd.openxmlformats-officedocument.presentationml."
	chartType        = "application/vnd.openxmlformats-officedocument.drawingml.chart+xml"
	themeType        = "application/vnd.openxmlformats-officedocument.theme+xml"
	coreType         = "application/vnd.openxmlformats-package.core-properties+xml"
	coreRelation     = "http://schemas.openxmlformats.org/package/2006/relationships/metadata/core-properties"

	presentationPart = "ppt/presentation.xml"
	masterPart       = "ppt/slideMasters/slideMaster1.xml"
	themePart        = "ppt/theme/theme1.xml"
	corePart         = "docProps/core.xml"
)

func layoutPart(layout int) string { return fmt.Sprintf("ppt/slideLayouts/slideLayout%d.xml", layout) }

func slidePart(number int) string { return fmt.Sprintf("ppt/slides/slide%d.xml", number) }

// NewWriter starts a deck. The title goes into the file's properties and the slides' footers.
func NewWriter(w io.Writer, title string, theme Theme) *Writer {
	title = oneLine(title)
	a := newArchive(w)
	a.relate("", relation{Type: officeRelation + "officeDocument", Target: presentationPart}, relation{Type: coreRelation, Target: corePart})
	a.addXML(themePart, themeType, "theme.xml", theme)
	a.addXML(masterPart, presentationType+"slideMaster+xml", "master.xml", masterOf(theme, title))
	var ofMaster []relation
	for i, layout := range layouts(title) {
		part := layoutPart(i + 1)
		a.addXML(part, presentationType+"slideLayout+xml", "layout.xml", layout)
		a.relate(part, relation{Type: officeRelation + "slideMaster", Target: masterPart})
		ofMaster = append(ofMaster, relation{Type: officeRelation + "slideLayout", Target: part})
	}
	a.relate(masterPart, append(ofMaster, relation{Type: officeRelation + "theme", Target: themePart})...)
	return &Writer{archive: a, title: title, theme: theme}
}

// Close ends the deck. It does not close the underlying writer.
func (w *Writer) Close() error {
	const propertiesPart, tableStylesPart = "ppt/presProps.xml", "ppt/tableStyles.xml"
	const firstSlideID = 256 // the least that the format allows
	type listed struct{ ID, Relation int }
	var slides []listed
	relations := []relation{
		{Type: officeRelation + "slideMaster", Target: masterPart},
		{Type: officeRelation + "theme", Target: themePart},
		{Type: officeRelation + "presProps", Target: propertiesPart},
		{Type: officeRelation + "tableStyles", Target: tableStylesPart},
	}
	for i := range w.slides {
		relations = append(relations, relation{Type: officeRelation + "slide", Target: slidePart(i + 1)})
		slides = append(slides, listed{ID: firstSlideID + i, Relation: len(relations)})
	}
	a := w.archive
	a.addXML(presentationPart, presentationType+"presentation.main+xml", "presentation.xml", slides)
	a.relate(presentationPart, relations...)
	a.addXML(propertiesPart, presentationType+"presProps+xml", "presProps.xml", nil)
	a.addXML(tableStylesPart, presentationType+"tableStyles+xml", "tableStyles.xml", nil)
	a.addXML(corePart, coreType, "core.xml", w.title)
	return a.close()
}
