package typeface

import "slices"

// fontChoice picks the fonts that shape one line. Letters join only within a
// font, so it prefers the one that has most of the line. It depends on the line
// alone, so that the same text always looks the same.
type fontChoice struct {
	own        map[rune]fontID // the font that each character has on its own
	candidates []candidate     // the best first
}

type candidate struct {
	font fontID
	has  map[rune]bool // of the line's characters
	rank int           // how many of those need shaping
}

func (s *Set) fontChoice(text string, bold bool) fontChoice {
	choice := fontChoice{own: map[rune]fontID{}}
	var fonts []fontID
	s.walk(text, bold, func(glyph Placed) {
		r := glyph.character.rune()
		choice.own[r] = glyph.font
		if needsShaping(r) && glyph.font != (fontID{}) && !slices.Contains(fonts, glyph.font) {
			fonts = append(fonts, glyph.font)
		}
	})
	for _, font := range fonts {
		c := candidate{font: font, has: s.shaper.coverage(font, text)}
		for r := range c.has {
			if needsShaping(r) {
				c.rank++
			}
		}
		choice.candidates = append(choice.candidates, c)
	}
	slices.SortStableFunc(choice.candidates, func(a, b candidate) int { return b.rank - a.rank })
	return choice
}

// forCluster returns a font that has every character of a grapheme cluster.
// The embedded font keeps what it has, such as spaces, brackets and accents.
func (f fontChoice) forCluster(characters []rune) (fontID, bool) {
	hasAll := func(has func(rune) bool) bool {
		return !slices.ContainsFunc(characters, func(r rune) bool { return !invisible(r) && !has(r) })
	}
	if hasAll(func(r rune) bool { return f.own[r].embedded }) {
		return f.own[characters[0]], true
	}
	for _, c := range f.candidates {
		if hasAll(func(r rune) bool { return c.has[r] }) {
			return c.font, true
		}
	}
	return fontID{}, false
}
