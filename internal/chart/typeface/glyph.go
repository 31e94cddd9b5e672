package typeface

import (
	"slices"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// unitsPerEm is the precision in which outlines are read.
const unitsPerEm fixed.Int26_6 = 1 << 13

func ems(units fixed.Int26_6) float64 { return float64(units) / float64(unitsPerEm) }

// Glyph is the shape of one character. It never changes.
type Glyph struct {
	Advance float64 // in ems

	character character
	embedded  bool
	index     sfnt.GlyphIndex
	segments  sfnt.Segments
}

// Rune is the character that the glyph shows.
func (g *Glyph) Rune() rune { return g.character.rune() }

// Bold reports whether the heavier weight was asked for.
func (g *Glyph) Bold() bool { return g.character.bold() }

// Outline is the glyph at a size, with its origin at a point and y upwards.
// It is filled by the non-zero rule.
func (g *Glyph) Outline(origin vg.Point, size float64) vg.Path {
	at := func(p fixed.Point26_6) vg.Point {
		return origin.Add(vg.Point{X: vg.Length(ems(p.X) * size), Y: vg.Length(-ems(p.Y) * size)})
	}
	path := make(vg.Path, 0, len(g.segments))
	for _, segment := range g.segments {
		switch args := segment.Args; segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(at(args[0]))
		case sfnt.SegmentOpLineTo:
			path.Line(at(args[0]))
		case sfnt.SegmentOpQuadTo:
			path.QuadTo(at(args[0]), at(args[1]))
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(at(args[0]), at(args[1]), at(args[2]))
		}
	}
	return path
}

// Bounds holds the outline at size 1.
func (g *Glyph) Bounds() vg.Rectangle {
	b := g.segments.Bounds()
	return vg.Rectangle{
		Min: vg.Point{X: vg.Length(ems(b.Min.X)), Y: vg.Length(-ems(b.Max.Y))},
		Max: vg.Point{X: vg.Length(ems(b.Max.X)), Y: vg.Length(-ems(b.Min.Y))},
	}
}

// collect adds to found what source has of wanted, and returns the rest in
// wanted's memory.
func collect(source *sfnt.Font, wanted []character, found map[character]*Glyph) []character {
	var buffer sfnt.Buffer
	return slices.DeleteFunc(wanted, func(c character) bool {
		glyph, ok := loadGlyph(source, &buffer, c)
		if ok {
			found[c] = glyph
		}
		return ok
	})
}

// loadGlyph takes a glyph that is damaged or only a bitmap for a missing one.
func loadGlyph(source *sfnt.Font, buffer *sfnt.Buffer, c character) (*Glyph, bool) {
	index, err := source.GlyphIndex(buffer, c.rune())
	if err != nil || index == 0 {
		return nil, false
	}
	advance, err := source.GlyphAdvance(buffer, index, unitsPerEm, xfont.HintingNone)
	if err != nil {
		return nil, false
	}
	segments, err := source.LoadGlyph(buffer, index, unitsPerEm, nil)
	if err != nil {
		return nil, false
	}
	return &Glyph{Advance: ems(advance), character: c, index: index, segments: slices.Clone(segments)}, true
}

// missingGlyph is an empty box.
func missingGlyph(c character) *Glyph {
	const unit = unitsPerEm / 16
	glyph := &Glyph{Advance: ems(10 * unit), character: c}
	for _, ring := range [2][4][2]fixed.Int26_6{{{1, 0}, {9, 0}, {9, 12}, {1, 12}}, {{2, 1}, {2, 11}, {8, 11}, {8, 1}}} {
		op := sfnt.SegmentOpMoveTo
		for _, corner := range ring {
			point := fixed.Point26_6{X: corner[0] * unit, Y: -corner[1] * unit}
			glyph.segments = append(glyph.segments, sfnt.Segment{Op: op, Args: [3]fixed.Point26_6{point}})
			op = sfnt.SegmentOpLineTo
		}
	}
	return glyph
}
