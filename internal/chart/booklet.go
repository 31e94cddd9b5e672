package chart

import (
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"kpiserver/internal/chart/vector"
)

// A booklet's page is a wide slide of 13⅓ × 7½ inches. These lengths are points.
const (
	pageWidth, pageHeight = 960, 540
	pageScale             = 4.0 / 3 // pixels to a point
	pageMargin            = 40      // at the sides of all text
	pictureTop            = 24
	pictureBottom         = 510 // or that of the remark under it
	remarkGap             = 10  // under a remark
	footerMiddle          = 520
)

// Booklet is a PDF file with a title page, and then a page for each picture. It keeps no picture.
type Booklet struct {
	cover   Cover
	blank   *sheet // measures text
	canvas  *vector.PDF
	pages   int
	heading string // of the next page
	listed  bool   // the heading is in the outline
}

// NewBooklet returns one that has its title page.
func NewBooklet(cover Cover, fonts *Fonts) *Booklet {
	b := &Booklet{cover: cover.cleaned(), pages: 1}
	b.blank = b.cover.emptySheet(Room{pageWidth, pageHeight, pageScale}, fonts)
	b.canvas = vector.NewPDF(b.blank.document, fonts.set)
	b.titlePage().drawPage(b.canvas)
	return b
}

func (b *Booklet) newPage(dark bool) *sheet {
	spec := b.blank.spec
	spec.Dark = dark
	return newSheet(spec, summary{}, b.blank.fonts)
}

func (b *Booklet) titlePage() *sheet {
	const left, width, gap = 2 * pageMargin, pageWidth - 4*pageMargin, 16
	s := b.newPage(b.cover.Dark)
	title := s.paragraph(b.cover.Title, typeStyle{44, true, s.theme.title}, 20, width, 170)
	subtitle := s.paragraph(b.cover.Subtitle, typeStyle{22, false, s.theme.text}, 12, width, 112)
	date := s.paragraph(b.cover.Date, typeStyle{17, false, s.theme.faint}, 12, width, 0)
	notice := s.paragraph(b.cover.Notice, typeStyle{12, false, s.theme.faint}, 9, width, 45)

	top := math.Round((pageHeight - title.height() - subtitle.height() - date.height() - 2*gap) * 0.46)
	s.fill(box{left, top - gap - 5, left + 64, top - gap}, s.theme.series[0])
	top = s.writeParagraph(title, left, top) + gap/2
	if len(subtitle.lines) > 0 {
		top = s.writeParagraph(subtitle, left, top) + gap
	}
	s.writeParagraph(date, left, top)
	s.writeParagraph(notice, left, pictureBottom-notice.height())
	return s
}

// AddHeading gives the pages that follow a heading. Two with no page between them read as one.
func (b *Booklet) AddHeading(heading string) {
	if b.listed {
		b.heading, b.listed = "", false
	}
	b.heading = joinWords(b.heading, " · ", clean(heading))
}

// Room is what a page with this remark has for its picture.
func (b *Booklet) Room(remark string) Room {
	area := pictureArea(b.remark(remark))
	return Room{int(area.width()), int(area.height()), pageScale}
}

// remark takes at most a fifth of the page.
func (b *Booklet) remark(words string) paragraph {
	return b.blank.paragraph(clean(words), typeStyle{size: 16}, 10, pageWidth-2*pageMargin-remarkIndent, pageHeight/5)
}

// pictureArea is so wide that the picture's own margins end at the page's.
func pictureArea(remark paragraph) box {
	bottom := float64(pictureBottom)
	if len(remark.lines) > 0 {
		bottom -= remark.height() + remarkGap
	}
	side := pageMargin - metricsOf(pageWidth, int(bottom-pictureTop)).margin
	return box{side, pictureTop, pageWidth - side, bottom}
}

// Page is a picture in a [Booklet], with what goes with it.
type Page struct {
	Picture *Layout // of the size that [Booklet.Room] gives for the remark
	Name    string  // in the outline
	Remark  string
	Link    string // an absolute URL, or empty
}

// AddPage gives the page the theme of its picture.
func (b *Booklet) AddPage(page Page) {
	b.canvas.NextPage()
	b.pages++
	s := b.newPage(page.Picture.isDark())
	remark := b.remark(page.Remark)
	area := pictureArea(remark)
	s.paste(page.Picture, area.left, area.top)
	s.drawRemark(remark, s.theme, pageMargin, area.bottom)
	heading := s.paragraph(b.heading, typeStyle{12, true, s.theme.legible(s.theme.series[0])}, 10, pageWidth-2*pageMargin, 0)
	s.writeParagraph(heading, pageMargin, pictureTop-2)
	b.drawFooter(s, page.Link)
	s.drawPage(b.canvas)

	if b.heading != "" && !b.listed {
		b.canvas.AddBookmark(b.heading, false)
		b.listed = true
	}
	b.canvas.AddBookmark(clean(page.Name), b.heading != "")
}

func (b *Booklet) drawFooter(s *sheet, link string) {
	const gap = 24
	style := typeStyle{size: 10, color: s.theme.faint}
	right := float64(pageWidth - pageMargin)
	s.rule(pageMargin, right, pictureBottom-2, s.theme.grid)
	right -= s.write(strconv.Itoa(b.pages), style, right, footerMiddle, text.XRight) + gap
	if link != "" {
		width := s.write("Open the live chart", style.in(s.theme.legible(s.theme.series[0])), right, footerMiddle, text.XRight)
		corner, opposite := pt(right-width-gap/4, footerMiddle+gap/2), pt(right+gap/4, footerMiddle-gap/2)
		b.canvas.AddLink(vg.Rectangle{Min: s.flip(corner), Max: s.flip(opposite)}, link)
		right -= width + gap
	}
	right -= s.write(b.cover.Date, style, right, footerMiddle, text.XRight) + gap
	title := s.paragraph(b.cover.Title, style, style.size, right-pageMargin, 0)
	s.writeParagraph(title, pageMargin, footerMiddle-style.lineHeight()/2)
}

// Write writes the file. The same calls always give the same bytes.
func (b *Booklet) Write(w io.Writer) error {
	_, err := b.canvas.WriteTo(w)
	return err
}
