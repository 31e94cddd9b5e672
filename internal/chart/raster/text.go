package raster

import (
	"image"
	"math"
	"sync"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"kpiserver/internal/chart/typeface"
)

const (
	phases            = 4   // places within a pixel at which a glyph can start
	largestCachedSize = 128 // pixels to the em
	mostMaskBytes     = 2 << 20
)

// FillString implements [vg.Canvas]. Upright text sits on a whole pixel row.
func (c *Canvas) FillString(face font.Face, at vg.Point, text string) {
	c.glyphs = c.studio.fonts.Shape(c.glyphs[:0], text, typeface.IsBold(face))
	size, m := float64(face.Font.Size), c.matrix
	if upright := m.xy == 0 && m.yx == 0 && m.xx > 0 && m.yy == -m.xx; !upright || size*m.xx > largestCachedSize {
		for _, glyph := range c.glyphs {
			c.Fill(glyph.Outline(at.Add(vg.Point{X: vg.Length(glyph.X * size)}), size))
		}
		return
	}
	c.palette.dip(c.color)
	size *= m.xx
	origin := m.apply(at)
	for _, glyph := range c.glyphs {
		x := int(math.Floor((origin.x+glyph.X*size)*phases + 0.5))
		phase := x & (phases - 1)
		drawn := c.studio.masks.get(maskKey{glyph.Glyph, int32(size * 64), int32(phase)})
		c.paintMask(drawn, image.Pt((x-phase)/phases, int(math.Round(origin.y))))
	}
}

type maskKey struct {
	glyph *typeface.Glyph
	size  int32 // in 64ths of a pixel
	phase int32
}

// maskCache keeps drawn glyphs, and starts afresh when it is full.
type maskCache struct {
	mu    sync.RWMutex
	masks map[maskKey]mask
	bytes int
}

func (c *maskCache) get(key maskKey) mask {
	c.mu.RLock()
	drawn, ok := c.masks[key]
	c.mu.RUnlock()
	if ok {
		return drawn
	}
	var shape outline
	shape.flatten(key.glyph.Outline(vg.Point{X: vg.Length(key.phase) / phases}, float64(key.size)/64), matrix{xx: 1, yy: -1})
	const reach = 4 * largestCachedSize
	drawn = maskOf(&shape, image.Rect(-reach, -reach, reach, reach), textLevel)

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.masks == nil || c.bytes > mostMaskBytes {
		c.masks, c.bytes = map[maskKey]mask{}, 0
	}
	overhead := max(1024, key.glyph.Bytes()) // the entry, and the glyph that it keeps alive
	c.masks[key], c.bytes = drawn, c.bytes+len(drawn.levels)+overhead
	return drawn
}

// textLevel strengthens partly covered pixels, or small text would look faint.
func textLevel(cover float64) uint8 { return evenLevel(cover + 0.3*cover*(1-cover)) }
