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

// Glyph is the shape of one character, or of several that shaping has made
// inseparable, such as a Devanagari syllable. It never changes.
type Glyph struct {
	Advance float64 // in ems

	character character
	font      fontID // zero for a box
	index     sfnt.GlyphIndex
	segments  sfnt.Segments
	cluster   clusterKey // in place of character and index, if the glyph comes from shaping
}

// fontID names a font file, or a weight of the embedded font.
type fontID struct {
	path           string
	embedded, bold bool
}

// GlyphID is equal for glyphs of one Set that look and read the same.
type GlyphID struct {
	character character
	font      fontID
	cluster   clusterKey
}

// ID stays the same when a glyph leaves the cache and is loaded again.
func (g *Glyph) ID() GlyphID { return GlyphID{g.character, g.font, g.cluster} }

// Text is what the glyph stands for.
func (g *Glyph) Text() string {
	if g.cluster.text != "" {
		return g.cluster.text
	}
	return string(g.character.rune())
}

// Bytes is about the memory that the glyph takes.
func (g *Glyph) Bytes() int {
	const fields, segment = 128, 28
	return fields + len(g.cluster.text) + len(g.cluster.parts) + segment*cap(g.segments)
}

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

// collect adds to found what source has of wanted, and returns the rest.
func collect(source *sfnt.Font, id fontID, wanted []character, found map[character]*Glyph) []character {
	var buffer sfnt.Buffer
	return slices.DeleteFunc(slices.Clone(wanted), func(c character) bool {
		glyph, ok := loadGlyph(source, &buffer, c)
		if ok {
			glyph.font = id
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
