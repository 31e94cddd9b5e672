package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// labelTarget writes the target along its line, where that hides least. It must follow the plot's data.
func (s *sheet) labelTarget(p *panel) {
	style, pad := s.labelType().in(s.theme.target), math.Round(3*s.zoom)
	words := s.targetEntries()[0].text
	levels := slices.DeleteFunc(s.targetBounds(), func(bound float64) bool { return !p.shows(bound) })
	if len(levels) == 0 {
		words += " (off the scale)"
	}
	words = s.shorten(words, style, p.width()-2*pad)
	width := s.width(words, style) + 2*pad
	var best box
	least := math.Inf(1)
	for _, strip := range s.targetStrips(p, levels, style.lineHeight()) {
		if place, hidden := s.clearestPlace(strip, width); hidden < least {
			best, least = place, hidden
		}
	}
	if words == "" || math.IsInf(least, 1) {
		return
	}
	backing := s.theme.background
	if target := s.spec.Target; target.Min.Valid && target.Max.Valid && best.top >= p.yWithin(target.Max.Value) && best.bottom <= p.yWithin(target.Min.Value) {
		backing = s.theme.targetBand
	}
	s.fill(best, backing)
	s.write(words, style, best.left+pad, best.middle(), text.XLeft)
}

// targetStrips are the rows of the plot that a label may lie in, the best first: those above
// and below each line, or with no line the one at the edge that is nearest to the target.
func (s *sheet) targetStrips(p *panel, levels []float64, height float64) (strips []box) {
	gap := math.Round(2 * s.zoom)
	add := func(top float64) {
		if top >= p.top-s.label/2 && top+height <= p.bottom {
			strips = append(strips, box{p.left, top, p.right, top + height})
		}
	}
	for _, level := range slices.Backward(levels) {
		add(p.y(level) - gap - height)
		add(p.y(level) + gap)
	}
	if len(levels) == 0 {
		if s.spec.Target.Min.Or(s.spec.Target.Max.Value) > p.axis.Max {
			add(p.top + gap)
		} else {
			add(p.bottom - gap - height)
		}
	}
	return strips
}

// clearestPlace returns the leftmost box of a width in a strip that hides least, and how
// many columns of pixels it hides. That is infinite if every box would touch a text.
func (s *sheet) clearestPlace(strip box, width float64) (place box, hidden float64) {
	const margin = 6 // pixels that should be clear on either side
	inked, hidden := s.inkedColumns(strip), math.Inf(1)
	for x := 0; float64(x)+width <= strip.width() && hidden > 0; x += margin {
		candidate := box{strip.left + float64(x), strip.top, strip.left + float64(x) + width, strip.bottom}
		count := 0.0
		for _, has := range inked[max(x-margin, 0):min(x+int(width)+margin, len(inked))] {
			if has {
				count++
			}
		}
		if count < hidden && !slices.ContainsFunc(s.labels, func(l label) bool { return l.box().overlaps(candidate) }) {
			place, hidden = candidate, count
		}
	}
	return place, hidden
}

// inkedColumns says for each column of pixels in a strip whether data is drawn there.
func (s *sheet) inkedColumns(strip box) []bool {
	inked := make([]bool, int(strip.width())+1)
	cover := func(b box) {
		if b.overlaps(strip) {
			for x := max(int(b.left-strip.left), 0); x <= min(int(b.right-strip.left), len(inked)-1); x++ {
				inked[x] = true
			}
		}
	}
	for _, shape := range s.shapes {
		if shape.color == s.theme.grid || shape.color == s.theme.targetBand {
			continue
		}
		for i, to := range shape.points {
			from := shape.points[max(i-1, 0)]
			switch shape.kind {
			case dotsShape:
				cover(boxOf(to, to).inset(-shape.size))
			case polygonShape: // an area, which stands on the level of its first corner
				cover(boxOf(from, vg.Point{X: to.X, Y: shape.points[0].Y}))
				cover(boxOf(from, to))
			case rectangleShape:
				cover(boxOf(from, to))
			default:
				cover(partWithin(from, to, strip.inset(-shape.size)).inset(-shape.size / 2))
			}
		}
	}
	return inked
}

// partWithin bounds the part of a straight line that lies between a strip's top and bottom.
func partWithin(from, to vg.Point, strip box) box {
	whole := boxOf(from, to)
	if whole.height() == 0 || !whole.overlaps(strip) {
		return whole
	}
	at := func(y float64) vg.Point {
		return pt(float64(from.X)+float64(to.X-from.X)*(y-float64(from.Y))/float64(to.Y-from.Y), y)
	}
	return boxOf(at(max(whole.top, strip.top)), at(min(whole.bottom, strip.bottom)))
}

func boxOf(a, b vg.Point) box {
	return box{float64(min(a.X, b.X)), float64(min(a.Y, b.Y)), float64(max(a.X, b.X)), float64(max(a.Y, b.Y))}
}

func (b box) overlaps(other box) bool {
	return b.left < other.right && other.left < b.right && b.top < other.bottom && other.top < b.bottom
}
