package chart

import (
	"math"

	"gonum.org/v1/plot/text"
)

// LayMessage makes a picture of a message, in type as large as lets all of it
// fit. A size that cannot be drawn, or is very large, gives way to 800 × 450.
func LayMessage(heading, message string, width, height int, scale float64, dark bool, fonts *Fonts) *Layout {
	const smallestType, mostMessagePixels = 8, 1 << 24
	spec := Spec{Title: clean(heading), Subtitle: clean(message), Width: width, Height: height, Scale: scale, Dark: dark}
	if CheckSize(spec.Width, spec.Height, spec.scale(), mostPixels) != nil || float64(width)*float64(height)*scale*scale > mostMessagePixels {
		spec.Width, spec.Height, spec.Scale = 800, 450, 1
	}
	s := newSheet(spec, summary{}, fonts)
	edge := math.Round(4 * s.zoom)
	if spec.Height < 60 {
		s.free = s.picture().inset(2)
	}
	s.free.left += edge
	s.fill(box{0, 0, edge, float64(spec.Height)}, s.theme.miss)
	for size := math.Round(s.subtitle * 1.15); ; size = max(math.Floor(size*0.9), smallestType) {
		s.labels = s.labels[:0]
		if s.drawMessage(size) || size == smallestType {
			return s.Layout
		}
	}
}

// drawMessage reports whether all of the message fits.
func (s *sheet) drawMessage(size float64) bool {
	b := s.free
	headingType, bodyType := typeStyle{math.Round(size * 1.3), true, s.theme.title}, typeStyle{size: size, color: s.theme.text}
	heading, wholeHeading := s.wrap(s.spec.Title, headingType, b.width(), max(int(b.height()/2/headingType.lineHeight()), 1))
	used := float64(len(heading)) * (headingType.lineHeight() + size*0.3)
	body, wholeBody := s.wrap(s.spec.Subtitle, bodyType, min(b.width(), 42*size), int((b.height()-used)/bodyType.lineHeight()))
	top := b.top + max(b.height()-used-float64(len(body))*bodyType.lineHeight(), 0)*0.4
	s.writeLines(heading, headingType, b.left, top, text.XLeft)
	s.writeLines(body, bodyType, b.left, top+used, text.XLeft)
	return wholeHeading && wholeBody
}
