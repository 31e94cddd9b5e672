package typeface

import (
	"slices"
	"strings"

	"github.com/go-text/typesetting/language"
)

// line is shaped text, from left to right.
type line struct {
	glyphs   []Placed
	width    float64
	families []string // of the fonts that shaped it, besides the embedded one
}

type lineKey struct {
	text string
	bold bool
}

// run is a stretch of a line with one direction, font and script.
type run struct {
	start, end int // in runes
	level      int
	font       fontID // zero where the text is set a character at a time
	script     language.Script
}

func (r run) rightToLeft() bool { return r.level%2 == 1 }

func (s *Set) shapedLine(text string, bold bool) line {
	if known, ok := s.lines.get(lineKey{text, bold}); ok {
		return known
	}
	runes := []rune(text)
	runs := splitRuns(runes, s.fontChoice(text, bold))
	orderRuns(runs)
	var whole line
	bytes := len(text)
	for _, r := range runs {
		part, ok := s.shaper.shape(runes, r)
		if !ok {
			part = s.unshaped(runes, r, bold)
		}
		for _, glyph := range part.glyphs {
			whole.glyphs = append(whole.glyphs, Placed{glyph.Glyph, whole.width + glyph.X})
			bytes += glyph.Bytes()
		}
		whole.width += part.width
		whole.families = append(whole.families, part.families...)
	}
	slices.Sort(whole.families)
	whole.families = slices.Compact(whole.families)
	s.lines.put(lineKey{strings.Clone(text), bold}, whole, bytes)
	return whole
}

// unshaped sets a run that needs no shaping, or has no font that can do it.
func (s *Set) unshaped(runes []rune, r run, bold bool) (part line) {
	characters := slices.Clone(runes[r.start:r.end])
	if r.rightToLeft() {
		slices.Reverse(characters)
	}
	part.width = s.walk(string(characters), bold, func(glyph Placed) { part.glyphs = append(part.glyphs, glyph) })
	return part
}

// splitRuns returns runs in the order of reading. A grapheme cluster stays in
// one run if any font has all of it.
func splitRuns(runes []rune, fonts fontChoice) (runs []run) {
	levels := embeddingLevels(runes)
	bounds := append(clusterStarts(runes), len(runes))
	for i, start := range bounds[:len(bounds)-1] {
		next := run{start: start, end: bounds[i+1], level: levels[start]}
		characters := runes[next.start:next.end]
		if !next.rightToLeft() && !slices.ContainsFunc(characters, needsShaping) {
			runs = appendRun(runs, next)
			continue
		}
		next.script = scriptOf(characters)
		if font, ok := fonts.forCluster(characters); ok {
			next.font = font
			runs = appendRun(runs, next)
			continue
		}
		for offset, r := range characters {
			next.start, next.end, next.font = start+offset, start+offset+1, fonts.own[r]
			runs = appendRun(runs, next)
		}
	}
	return runs
}

// appendRun extends the last run if next can be shaped with it.
func appendRun(runs []run, next run) []run {
	if len(runs) == 0 {
		return append(runs, next)
	}
	last := &runs[len(runs)-1]
	scriptsDiffer := last.script != next.script && last.script != language.Common && next.script != language.Common
	if last.level != next.level || last.font != next.font || scriptsDiffer {
		return append(runs, next)
	}
	last.end = next.end
	if last.script == language.Common {
		last.script = next.script
	}
	return runs
}
