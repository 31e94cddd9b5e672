package raster

import (
	"image/color"
	"slices"
)

// shade is the index of a colour in a palette. The background is 0.
type shade uint16

const (
	// opaque is the highest level of coverage. Sixteen levels look smooth and
	// compress well.
	opaque = 15

	// Mixed colours that agree in mixBits of each channel share a shade, so
	// mixes and inks together always fit a shade.
	mixBits  = 5
	mostInks = 1 << 14

	pngColors = 256
)

// palette numbers the colours of a picture as they appear, and remembers what
// the current ink makes of each.
type palette struct {
	colors []color.NRGBA
	inks   map[color.NRGBA]shade // kept exactly
	mixes  [1 << (3 * mixBits)]shade
	blends [][opaque + 1]blend // by the shade beneath and coverage

	ink      color.NRGBA
	inkShade shade
	stamp    uint16 // tells this ink's blends from those of others

	// Scratch memory of reduce.
	weights []uint32
	order   []uint64
	indexes []byte
}

type blend struct {
	stamp  uint16
	result shade
}

func nrgba(c color.Color) color.NRGBA {
	if c == nil {
		return color.NRGBA{A: 255}
	}
	r, g, b, a := c.RGBA()
	if a == 0 {
		return color.NRGBA{}
	}
	return color.NRGBA{R: uint8(r * 0xffff / a >> 8), G: uint8(g * 0xffff / a >> 8), B: uint8(b * 0xffff / a >> 8), A: uint8(a >> 8)}
}

// cell numbers the cube of colours that agree with c in their highest bits.
func cell(c color.NRGBA, bits int) int {
	drop := 8 - bits
	return (int(c.R>>drop)<<bits|int(c.G>>drop))<<bits | int(c.B>>drop)
}

func (p *palette) reset(background color.NRGBA) {
	for _, c := range p.colors {
		p.mixes[cell(c, mixBits)] = 0
	}
	if p.inks == nil {
		p.inks = map[color.NRGBA]shade{}
	}
	clear(p.inks)
	p.colors, p.blends = p.colors[:0], p.blends[:0]
	p.inks[background] = p.add(background)
	p.ink, p.inkShade, p.stamp = background, 0, 1
}

func (p *palette) add(c color.NRGBA) shade {
	p.colors, p.blends = append(p.colors, c), append(p.blends, [opaque + 1]blend{})
	return shade(len(p.colors) - 1)
}

// dip chooses the ink that over applies.
func (p *palette) dip(ink color.NRGBA) {
	if ink == p.ink {
		return
	}
	known, ok := p.inks[ink]
	switch {
	case ok:
	case len(p.inks) < mostInks:
		known = p.add(ink)
		p.inks[ink] = known
	default:
		known = p.mixed(ink)
		ink = p.colors[known]
	}
	p.ink, p.inkShade, p.stamp = ink, known, uint16(known)+1
}

func (p *palette) mixed(c color.NRGBA) shade {
	known := &p.mixes[cell(c, mixBits)]
	if *known == 0 {
		*known = p.add(c)
	}
	return *known
}

// over returns what the ink makes of a shade at a level of coverage.
func (p *palette) over(beneath shade, level uint8) shade {
	if known := p.blends[beneath][level&opaque]; known.stamp == p.stamp {
		return known.result
	}
	return p.learnBlend(beneath, level)
}

func (p *palette) learnBlend(beneath shade, level uint8) shade {
	const whole = opaque * 255
	share, under := int(level)*int(p.ink.A), p.colors[beneath]
	mix := func(ink, under uint8) uint8 {
		return uint8((int(ink)*share + int(under)*(whole-share) + whole/2) / whole)
	}
	result := beneath
	switch c := (color.NRGBA{R: mix(p.ink.R, under.R), G: mix(p.ink.G, under.G), B: mix(p.ink.B, under.B), A: 255}); c {
	case p.ink:
		result = p.inkShade
	case under:
	default:
		result = p.mixed(c)
	}
	p.blends[beneath][level] = blend{p.stamp, result}
	return result
}

// reduce returns at most 256 colours, and for each shade its index among them.
// The background stays first. Inks and common mixes stay as they are;
// rare mixes merge with their like.
func (p *palette) reduce(pixels []shade) (colors []color.NRGBA, indexes []byte) {
	p.indexes = zeroed(p.indexes, len(p.colors))
	if len(p.colors) <= pngColors {
		for i := range p.indexes {
			p.indexes[i] = byte(i)
		}
		return p.colors, p.indexes
	}
	p.sortByWeight(pixels)
	bits := 3
	merged, ok := p.rarestToMerge(bits)
	if !ok {
		bits--
		merged, _ = p.rarestToMerge(bits)
	}
	colors = make([]color.NRGBA, 0, pngColors)
	for _, entry := range slices.Backward(p.order[merged:]) {
		p.indexes[shade(entry)] = byte(len(colors))
		colors = append(colors, p.colors[shade(entry)])
	}
	return p.appendMerged(colors, p.order[:merged], bits), p.indexes
}

// sortByWeight fills order with weight<<16 | shade, the rarest first.
func (p *palette) sortByWeight(pixels []shade) {
	const sampleEvery, inkWeight = 17, 1 << 24
	p.weights = zeroed(p.weights, len(p.colors))
	for i := 0; i < len(pixels); i += sampleEvery {
		p.weights[pixels[i]]++
	}
	for _, ink := range p.inks {
		p.weights[ink] += inkWeight
	}
	p.weights[0] = 1 << 31
	p.order = p.order[:0]
	for i, weight := range p.weights {
		p.order = append(p.order, uint64(weight+1)<<16|uint64(i))
	}
	slices.Sort(p.order)
}

// rarestToMerge counts the shades that must merge by cell for all to fit.
func (p *palette) rarestToMerge(bits int) (count int, fits bool) {
	var used [1 << 9]bool
	cells := 0
	for i, entry := range p.order[:len(p.order)-1] { // never the background
		if at := cell(p.colors[shade(entry)], bits); !used[at] {
			used[at] = true
			cells++
		}
		if cells+len(p.order)-i-1 <= pngColors {
			return i + 1, true
		}
	}
	return len(p.order), false
}

// appendMerged gives the shades of each cell their weighted mean colour.
func (p *palette) appendMerged(colors []color.NRGBA, entries []uint64, bits int) []color.NRGBA {
	type sum struct{ r, g, b, weight uint64 }
	var sums [pngColors]sum
	var places [1 << 9]int // index + 1
	exact := len(colors)
	for _, entry := range entries {
		c, weight := p.colors[shade(entry)], entry>>16
		place := &places[cell(c, bits)]
		if *place == 0 {
			colors = append(colors, c)
			*place = len(colors)
		}
		s := &sums[*place-1]
		*s = sum{s.r + weight*uint64(c.R), s.g + weight*uint64(c.G), s.b + weight*uint64(c.B), s.weight + weight}
		p.indexes[shade(entry)] = byte(*place - 1)
	}
	for i := exact; i < len(colors); i++ {
		s := sums[i]
		colors[i] = color.NRGBA{R: uint8(s.r / s.weight), G: uint8(s.g / s.weight), B: uint8(s.b / s.weight), A: 255}
	}
	return colors
}
