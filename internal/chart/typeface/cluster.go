package typeface

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/harfbuzz"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// shapedCluster is characters that shaping has made inseparable, with the font's
// glyphs that show them. It becomes one Glyph, so that a PDF can map it back to
// its text however the font fuses or reorders the letters.
type shapedCluster struct {
	text    string
	parts   []clusterPart
	advance fixed.Int26_6
}

// clusterPart is a font's glyph at an offset, with y upwards.
type clusterPart struct {
	index font.GID
	x, y  fixed.Int26_6
}

// clusterKey is a shapedCluster in a form that can be compared.
type clusterKey struct {
	text, parts string
	advance     fixed.Int26_6
}

func (c shapedCluster) key() clusterKey {
	var parts []byte
	for _, part := range c.parts {
		parts = binary.AppendUvarint(parts, uint64(part.index))
		parts = binary.AppendVarint(parts, int64(part.x))
		parts = binary.AppendVarint(parts, int64(part.y))
	}
	return clusterKey{c.text, string(parts), c.advance}
}

// clustersOf reads the result of shaping a run, from left to right.
func clustersOf(buffer *harfbuzz.Buffer, runes []rune, r run) (clusters []shapedCluster) {
	glyphs := buffer.Info
	for first, next := 0, 0; first < len(glyphs); first = next {
		var c shapedCluster
		start := glyphs[first].Cluster
		for ; next < len(glyphs) && glyphs[next].Cluster == start; next++ {
			if index, at := glyphs[next].Glyph, buffer.Pos[next]; index != 0 {
				c.parts = append(c.parts, clusterPart{index, c.advance + fixed.Int26_6(at.XOffset), fixed.Int26_6(at.YOffset)})
				c.advance += fixed.Int26_6(at.XAdvance)
			}
		}
		following := next
		if r.rightToLeft() {
			following = first - 1
		}
		end := r.end
		if 0 <= following && following < len(glyphs) {
			end = glyphs[following].Cluster
		}
		characters := runes[start:end]
		if r.rightToLeft() {
			// Readers of PDF turn such text around a character at a time, which would
			// scramble a cluster's text. So all but its first character are blanks.
			for _, blank := range slices.Backward(characters[1:]) {
				clusters = append(clusters, shapedCluster{text: string(blank)})
			}
			characters = characters[:1]
		}
		c.text = string(characters)
		clusters = append(clusters, c)
	}
	return clusters
}

// draw joins the outlines of a cluster's parts.
func (f *shapingFont) draw(c shapedCluster) (*Glyph, error) {
	glyph := &Glyph{Advance: ems(c.advance), font: f.id, cluster: c.key()}
	scale := float64(unitsPerEm) / float64(f.face.Upem())
	units := func(v float32) fixed.Int26_6 { return fixed.Int26_6(math.Round(float64(v) * scale)) }
	for _, part := range c.parts {
		outline, ok := f.face.GlyphDataOutline(part.index)
		if !ok {
			return nil, fmt.Errorf("glyph %d has no outline", part.index)
		}
		for _, from := range outline.Segments {
			to := sfnt.Segment{Op: segmentOp(from.Op)}
			for i, point := range from.ArgsSlice() {
				to.Args[i] = fixed.Point26_6{X: part.x + units(point.X), Y: -part.y - units(point.Y)}
			}
			glyph.segments = append(glyph.segments, to)
		}
	}
	return glyph, nil
}

func segmentOp(op opentype.SegmentOp) sfnt.SegmentOp {
	switch op {
	case opentype.SegmentOpMoveTo:
		return sfnt.SegmentOpMoveTo
	case opentype.SegmentOpLineTo:
		return sfnt.SegmentOpLineTo
	case opentype.SegmentOpQuadTo:
		return sfnt.SegmentOpQuadTo
	}
	return sfnt.SegmentOpCubeTo
}
