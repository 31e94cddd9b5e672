// Package typeface turns text into glyph outlines. It sets text in the embedded
// Inter and takes each character that Inter lacks from another font.
//
// Most text is set a character at a time, with kerning. A line with a complex
// script, right-to-left text or combining marks is divided into runs, which
// go-text/typesetting orders and shapes.
package typeface

import (
	_ "embed" // for the fonts
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Family is the name of the embedded font.
const Family = "Inter"

var (
	//go:embed inter/Inter-Regular.otf
	interRegular []byte
	//go:embed inter/Inter-SemiBold.otf
	interSemiBold []byte
)

// The caches start afresh at these sizes, as their keys come from users' text.
const (
	mostGlyphs = 2048
	mostPairs  = 16384

	mostFontBytes    = 64 << 20
	mostClusterBytes = 4 << 20
	mostLineBytes    = 16 << 20 // counts a glyph for each line that keeps it alive
)

// Set is the embedded font with its fallbacks. It is safe for concurrent use.
type Set struct {
	regular, bold *sfnt.Font
	fallbacks     *fallbacks
	shaper        *shaper
	lines         *cache[lineKey, line]

	mu      sync.RWMutex
	glyphs  map[character]*Glyph
	kerning map[[2]character]float64
}

// character is a rune and a weight in one word, which makes a quick map key.
type character uint32

func characterOf(r rune, bold bool) character {
	if bold {
		return character(r)<<1 | 1
	}
	return character(r) << 1
}

func (c character) rune() rune { return rune(c >> 1) }
func (c character) bold() bool { return c&1 == 1 }

// Placed is a glyph in a line of text.
type Placed struct {
	*Glyph
	X float64 // in ems from the start of the line
}

// Load returns a set that falls back on the given font files, then on the fonts
// under the folders. The folders are not read until a character is missing.
func Load(files, folders []string, log *slog.Logger) (*Set, error) {
	regular, regularErr := sfnt.Parse(interRegular)
	bold, boldErr := sfnt.Parse(interSemiBold)
	if err := errors.Join(regularErr, boldErr); err != nil {
		return nil, fmt.Errorf("reading the embedded font: %w", err)
	}
	fallbacks, err := newFallbacks(files, folders, log)
	if err != nil {
		return nil, err
	}
	return &Set{regular: regular, bold: bold, fallbacks: fallbacks,
		shaper: newShaper(fallbacks.log), lines: newCache[lineKey, line](mostLineBytes),
		glyphs: map[character]*Glyph{}, kerning: map[[2]character]float64{}}, nil
}

// Face describes the embedded font to a gonum/plot canvas.
func (s *Set) Face(size float64, bold bool) font.Face {
	if bold {
		return font.Face{Face: s.bold, Font: font.Font{Typeface: Family, Weight: xfont.WeightSemiBold, Size: vg.Length(size)}}
	}
	return font.Face{Face: s.regular, Font: font.Font{Typeface: Family, Size: vg.Length(size)}}
}

// IsBold reports whether text in this face is set in the heavier weight.
func IsBold(face font.Face) bool { return face.Font.Weight > xfont.WeightMedium }

// Width is the length of a line of text, in ems.
func (s *Set) Width(text string, bold bool) float64 {
	if strings.ContainsFunc(text, needsShaping) {
		return s.shapedLine(text, bold).width
	}
	return s.walk(text, bold, func(Placed) {})
}

// Shape appends the glyphs of a line of text from left to right.
func (s *Set) Shape(dst []Placed, text string, bold bool) []Placed {
	if strings.ContainsFunc(text, needsShaping) {
		return append(dst, s.shapedLine(text, bold).glyphs...)
	}
	s.walk(text, bold, func(glyph Placed) { dst = append(dst, glyph) })
	return dst
}

// Families names the fonts that shape a line, besides the embedded one.
func (s *Set) Families(text string, bold bool) []string {
	if !strings.ContainsFunc(text, needsShaping) {
		return nil
	}
	return slices.Clone(s.shapedLine(text, bold).families)
}

// walk sets text a character at a time, from left to right.
func (s *Set) walk(text string, bold bool, visit func(Placed)) (width float64) {
	var previous *Glyph
	s.mu.RLock()
	defer s.mu.RUnlock()
	for i, r := range text {
		if invisible(r) {
			continue
		}
		glyph, known := s.glyphs[characterOf(r, bold)]
		if !known {
			s.mu.RUnlock()
			glyph = s.learnGlyphs(text[i:], bold)
			s.mu.RLock()
		}
		if previous != nil {
			kern, known := s.kerning[[2]character{previous.character, glyph.character}]
			if !known {
				s.mu.RUnlock()
				kern = s.learnKerning(previous, glyph)
				s.mu.RLock()
			}
			width += kern
		}
		visit(Placed{glyph, width})
		width, previous = width+glyph.Advance, glyph
	}
	return width
}

func (s *Set) embedded(bold bool) *sfnt.Font {
	if bold {
		return s.bold
	}
	return s.regular
}

// learnGlyphs loads the unknown glyphs of text together, so that the fallbacks
// are searched once, and returns the first.
func (s *Set) learnGlyphs(text string, bold bool) *Glyph {
	wanted := s.unknownCharacters(text, bold)
	found := make(map[character]*Glyph, len(wanted))
	missing := collect(s.embedded(bold), fontID{embedded: true, bold: bold}, wanted, found)
	for _, c := range s.fallbacks.search(missing, found) {
		found[c] = missingGlyph(c)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.glyphs) > mostGlyphs {
		clear(s.glyphs)
	}
	for c, glyph := range found {
		s.glyphs[c] = glyph
	}
	return found[wanted[0]]
}

// unknownCharacters always starts with the first of text.
func (s *Set) unknownCharacters(text string, bold bool) (unknown []character) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	for i, r := range text {
		c := characterOf(r, bold)
		if i == 0 || s.glyphs[c] == nil && !invisible(r) && !slices.Contains(unknown, c) {
			unknown = append(unknown, c)
		}
	}
	return unknown
}

func (s *Set) learnKerning(left, right *Glyph) (kern float64) {
	if left.font.embedded && right.font.embedded {
		source := s.embedded(left.font.bold)
		// An error means that the font does not kern this pair.
		if units, err := source.Kern(nil, left.index, right.index, unitsPerEm, xfont.HintingNone); err == nil {
			kern = ems(units)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.kerning) > mostPairs {
		clear(s.kerning)
	}
	s.kerning[[2]character{left.character, right.character}] = kern
	return kern
}
