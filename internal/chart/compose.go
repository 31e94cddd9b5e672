package chart

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"kpiserver/internal/chart/typeface"
)

// Cover is what a [Booklet] or a [Poster] says of itself. Any text may be empty.
type Cover struct {
	Title, Subtitle string
	Date            string
	Notice          string // said of all data
	URL             string // goes into the file's metadata
	Dark            bool
}

// Room is the size at which a picture must be laid out for its place in a [Booklet] or a [Poster].
type Room struct {
	Width, Height int
	Scale         float64
}

func (c Cover) cleaned() Cover {
	c.Title, c.Subtitle, c.Date, c.Notice = clean(c.Title), clean(c.Subtitle), clean(c.Date), clean(c.Notice)
	c.URL = typeface.Clean(c.URL)
	return c
}

// emptySheet has the cover's metadata, and nothing drawn.
func (c Cover) emptySheet(size Room, fonts *Fonts) *sheet {
	spec := Spec{
		Width: size.Width, Height: size.Height, Scale: size.Scale, Dark: c.Dark,
		Title: c.Title, Subtitle: c.Subtitle, Footer: joinWords(c.Date, " · ", c.Notice), URL: c.URL,
	}
	return newSheet(spec, summary{}, fonts)
}

// paste copies a picture onto the sheet, without its background. It starts at a whole pixel, so its edges stay sharp.
func (s *sheet) paste(picture *Layout, left, top float64) {
	left, top = s.snap(left), s.snap(top)
	for _, original := range picture.shapes {
		points := make([]vg.Point, len(original.points))
		for i, point := range original.points {
			points[i] = point.Add(pt(left, top))
		}
		s.addShape(original.kind, original.color, original.size, points...)
	}
	for _, moved := range picture.labels {
		moved.x += left
		moved.middle += top
		s.labels = append(s.labels, moved)
	}
}

func (l *Layout) isDark() bool { return l.background == themeOf(true).background }

// paragraph is a text that has been broken into lines.
type paragraph struct {
	lines []string
	style typeStyle
}

func (p paragraph) height() float64 { return float64(len(p.lines)) * p.style.lineHeight() }

// paragraph makes the type smaller, down to the size least, until all of a text fits an area. The rest is then cut.
// It has a line however low the area is.
func (s *sheet) paragraph(words string, style typeStyle, least, width, height float64) paragraph {
	for {
		lines, whole := s.wrap(words, style, width, max(int(height/style.lineHeight()), 1))
		if whole || style.size <= least {
			return paragraph{lines, style}
		}
		style.size = max(math.Floor(style.size*0.9), least)
	}
}

// writeParagraph returns where it ends.
func (s *sheet) writeParagraph(p paragraph, left, top float64) (bottom float64) {
	return s.writeLines(p.lines, p.style, left, top, text.XLeft)
}

// remarkIndent is the room for the bar beside a remark.
const remarkIndent = 13

// drawRemark sets an owner's words apart from those of the picture above them, in that picture's colours.
func (s *sheet) drawRemark(remark paragraph, colors *theme, left, top float64) {
	if len(remark.lines) == 0 {
		return
	}
	s.fill(box{left, top, left + 3, top + remark.height()}, colors.series[0])
	remark.style.color = colors.title
	s.writeParagraph(remark, left+remarkIndent, top)
}
