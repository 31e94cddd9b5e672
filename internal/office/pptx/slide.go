package pptx

import (
	"bytes"
	"fmt"
	"image/png"
	"net/url"
	"strconv"
	"strings"
)

// Slide is what surrounds a picture or a chart. Any of it may be empty.
type Slide struct {
	Title       string
	Description string // the alternative text of the picture or chart
	Remark      string // stands out below it, and may have several lines
	Link        string // to the live page. It is left out unless it is an absolute URL that Office can hold
}

type shapeKind string

// The kinds of shape, named as their templates are.
const (
	promptShape  shapeKind = "prompt"
	barShape     shapeKind = "bar"
	filledShape  shapeKind = "filled" // a placeholder with text
	numberShape  shapeKind = "number"
	textShape    shapeKind = "textbox"
	pictureShape shapeKind = "picture"
	chartShape   shapeKind = "frame"
)

// shape is anything on a slide or a layout.
type shape struct {
	Kind              shapeKind
	ID                int
	Name, Description string
	Place             *placeholder
	Box               box
	Text              block
	Color             string // of the text: one of the theme's, or RRGGBB
	Bold              bool
	Relation          int // that leads to its picture, chart or link
}

// InTheme reports whether the colour is one of the theme's.
func (s shape) InTheme() bool { return strings.HasPrefix(s.Color, "tx") }

// numbered gives each shape an id. The first id is that of their group.
func numbered(shapes ...shape) []shape {
	for i := range shapes {
		shapes[i].ID = i + 2
	}
	return shapes
}

// page is a slide in the making. Its shapes are in the order of reading.
type page struct {
	Number    int
	Shapes    []shape
	relations []relation
}

func (w *Writer) newPage(layout int) *page {
	w.slides++
	return &page{Number: w.slides, relations: []relation{{Type: officeRelation + "slideLayout", Target: layoutPart(layout)}}}
}

func (p *page) relate(r relation) int {
	p.relations = append(p.relations, r)
	return len(p.relations)
}

// fill puts text in a placeholder. One without text is left out, or it would show its prompt.
func (p *page) fill(place placeholder, text string) {
	if fitted := fit(text, place.Box, place.sizes); len(fitted.Paragraphs) > 0 {
		p.Shapes = append(p.Shapes, shape{Kind: filledShape, Name: place.Name, Place: &place, Text: fitted})
	}
}

// write adds a text box that is as high as its text, and returns where it ends.
func (p *page) write(s shape, left, top float64) (bottom float64) {
	if len(s.Text.Paragraphs) == 0 {
		return top
	}
	s.Kind, s.Box = textShape, box{left, top, slideWidth - margin - left, s.Text.height}
	p.Shapes = append(p.Shapes, s)
	return s.Box.bottom()
}

func (w *Writer) finish(p *page) error {
	p.Shapes = numbered(p.Shapes...)
	w.archive.addXML(slidePart(p.Number), presentationType+"slide+xml", "slide.xml", p)
	w.archive.relate(slidePart(p.Number), p.relations...)
	return w.archive.err
}

// addFooter numbers a slide, and names the deck unless the slide's title does.
func (w *Writer) addFooter(p *page, title string) {
	if oneLine(title) != w.title {
		p.fill(footerPlace(), w.title)
	}
	place := numberPlace()
	text := block{Paragraphs: []paragraph{{Text: strconv.Itoa(p.Number)}}}
	p.Shapes = append(p.Shapes, shape{Kind: numberShape, Name: place.Name, Place: &place, Text: text})
}

// AddTitle adds a title slide.
func (w *Writer) AddTitle(title, subtitle, date string) error {
	p := w.newPage(titleLayout)
	p.fill(coverTitlePlace(), oneLine(title))
	p.fill(coverSubtitlePlace(), subtitle)
	p.fill(coverDatePlace(), date)
	return w.finish(p)
}

// AddSection adds a slide that names those that follow.
func (w *Writer) AddSection(title string) error {
	p := w.newPage(sectionLayout)
	p.fill(sectionTitlePlace(), oneLine(title))
	w.addFooter(p, title)
	return w.finish(p)
}

// PictureSize is the size of a picture that fills a slide with this remark. It
// reaches from edge to edge, so it should have margins of its own.
func PictureSize(remark string) (width, height int) {
	return slideWidth, int(contentAbove(fitRemark(remark)).Height)
}

// AddPicture adds a slide with a PNG, which is made as large as has room.
func (w *Writer) AddPicture(slide Slide, picture []byte) error {
	size, err := png.DecodeConfig(bytes.NewReader(picture))
	if err != nil {
		return fmt.Errorf("the picture for the slide %q: %w", slide.Title, err)
	}
	return w.addContent(slide, func(p *page, room box) {
		part := fmt.Sprintf("ppt/media/image%d.png", p.Number)
		w.archive.addFile(part, "image/png", picture)
		scale := min(slideWidth/float64(size.Width), room.Height/float64(size.Height))
		width, height := float64(size.Width)*scale, float64(size.Height)*scale
		p.Shapes = append(p.Shapes, shape{
			Kind: pictureShape, Name: "Picture", Description: oneLine(slide.Description), Place: new(contentPlace()),
			Box:      box{(slideWidth - width) / 2, room.Top, width, height},
			Relation: p.relate(relation{Type: officeRelation + "image", Target: part}),
		})
	})
}

// addContent adds a slide, on which place puts the picture or the chart.
func (w *Writer) addContent(slide Slide, place func(p *page, room box)) error {
	p := w.newPage(contentLayout)
	p.fill(titlePlace(), oneLine(slide.Title))
	remark := fitRemark(slide.Remark)
	room := contentAbove(remark)
	place(p, room)
	if len(remark.Paragraphs) > 0 {
		top := room.bottom() + 2*gap
		p.Shapes = append(p.Shapes, bar(box{margin, top, 4, remark.height}))
		p.write(shape{Name: "Remark", Text: remark, Color: "tx1"}, margin+remarkIndent, top)
	}
	if canLink(slide.Link) {
		p.Shapes = append(p.Shapes, shape{
			Kind: textShape, Name: "Link", Box: box{margin, footerTop + 2, 200, 16}, Color: "tx2",
			Text:     block{Paragraphs: []paragraph{{Text: "Open the live chart"}}, Size: footerPlace().Size()},
			Relation: p.relate(relation{Type: officeRelation + "hyperlink", Target: slide.Link, External: true}),
		})
	}
	w.addFooter(p, slide.Title)
	return w.finish(p)
}

const remarkIndent = 14

func fitRemark(remark string) block {
	return fit(remark, box{Width: textWidth - remarkIndent, Height: 88}, sizes{18, 12})
}

// contentAbove is the room that a remark leaves.
func contentAbove(remark block) box {
	room := contentPlace().Box
	if len(remark.Paragraphs) > 0 {
		room.Height -= remark.height + 3*gap
	}
	return room
}

func canLink(link string) bool {
	const longest = 2048 // Office cuts or refuses a longer one
	parsed, err := url.Parse(link)
	return err == nil && (parsed.Scheme == "http" || parsed.Scheme == "https") && parsed.Host != "" && len(link) <= longest
}
