package typeface

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/harfbuzz"
)

// shaper applies the fonts' rules for joining, fusing and placing glyphs. It
// reads a font when a run first needs it, and is safe for concurrent use.
type shaper struct {
	log *slog.Logger

	mu       sync.Mutex // a shapingFont serves one run at a time
	fonts    *cache[fontID, *shapingFont]
	clusters *cache[GlyphID, *Glyph]
}

// shapingFont has a buffer of its own, since a buffer keeps alive every font
// that it has served.
type shapingFont struct {
	id     fontID
	family string
	face   *font.Face
	rules  *harfbuzz.Font
	buffer *harfbuzz.Buffer
	failed bool // on some run, which has been logged
}

func newShaper(log *slog.Logger) *shaper {
	return &shaper{log: log,
		fonts: newCache[fontID, *shapingFont](mostFontBytes), clusters: newCache[GlyphID, *Glyph](mostClusterBytes)}
}

// coverage returns the characters of text that a font has.
func (s *shaper) coverage(id fontID, text string) map[rune]bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	f := s.font(id)
	if f == nil {
		return nil
	}
	has, err := f.coverage(text)
	if err != nil {
		s.fail(f, err)
	}
	return has
}

// shape sets a run, with the rest of runes as its context. It reports false if
// the run has no font, or a damaged one.
func (s *shaper) shape(runes []rune, r run) (line, bool) {
	if r.font == (fontID{}) {
		return line{}, false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	f := s.font(r.font)
	if f == nil {
		return line{}, false
	}
	shaped, err := f.shape(runes, r, s.clusters)
	if err != nil {
		s.fail(f, err)
	}
	return shaped, err == nil
}

// font is nil for a font that cannot be read.
func (s *shaper) font(id fontID) *shapingFont {
	f, known := s.fonts.get(id)
	if known {
		return f
	}
	f, size, err := loadShapingFont(id)
	if err != nil {
		s.warn(id, err)
	}
	s.fonts.put(id, f, size)
	return f
}

func (s *shaper) fail(f *shapingFont, err error) {
	if !f.failed {
		s.warn(f.id, err)
	}
	f.failed = true
	f.buffer = harfbuzz.NewBuffer()
}

func (s *shaper) warn(id fontID, err error) {
	s.log.Warn("a font cannot shape text, so pictures show its letters unjoined; replace it, and restart",
		"file", id.path, "error", err)
}

// loadShapingFont also returns the size of the font's file.
func loadShapingFont(id fontID) (_ *shapingFont, size int, err error) {
	defer recoverDamage(&err)
	data, err := id.read()
	if err != nil {
		return nil, 0, err
	}
	// The loader allocates a table before it finds that the file is too short.
	directory, err := realign(bytes.NewReader(data))
	if err != nil {
		return nil, 0, err
	}
	if directory.endInFile > int64(len(data)) {
		return nil, 0, errors.New("a table runs past the end of the file")
	}
	loaders, err := opentype.NewLoaders(bytes.NewReader(data))
	if err != nil {
		return nil, 0, err
	}
	parsed, err := font.NewFont(loaders[0])
	if err != nil {
		return nil, 0, err
	}
	if id.embedded {
		// Inter has no place for an accent on letters such as Ọ. Without its table
		// of places, the shaper stacks accents by their outlines.
		parsed.GPOS = font.GPOS{}
	}
	face := font.NewFace(parsed)
	rules := harfbuzz.NewFont(face)
	rules.XScale, rules.YScale = int32(unitsPerEm), int32(unitsPerEm)
	return &shapingFont{id: id, family: parsed.Describe().Family, face: face, rules: rules, buffer: harfbuzz.NewBuffer()},
		len(data), nil
}

func (id fontID) read() ([]byte, error) {
	switch {
	case id.embedded && id.bold:
		return interSemiBold, nil
	case id.embedded:
		return interRegular, nil
	}
	info, err := os.Stat(id.path)
	if err != nil {
		return nil, err
	}
	if info.Size() > mostFontBytes {
		return nil, fmt.Errorf("it is larger than %d MiB", mostFontBytes>>20)
	}
	return os.ReadFile(id.path)
}

func (f *shapingFont) coverage(text string) (has map[rune]bool, err error) {
	defer recoverDamage(&err)
	has = map[rune]bool{}
	for _, r := range text {
		if index, ok := f.face.NominalGlyph(r); ok && index != 0 {
			has[r] = true
		}
	}
	return has, nil
}

func (f *shapingFont) shape(runes []rune, r run, known *cache[GlyphID, *Glyph]) (shaped line, err error) {
	defer recoverDamage(&err)
	f.buffer.Clear()
	f.buffer.Flags = harfbuzz.RemoveDefaultIgnorables
	f.buffer.Props = harfbuzz.SegmentProperties{Script: r.script, Direction: harfbuzz.LeftToRight}
	if r.rightToLeft() {
		f.buffer.Props.Direction = harfbuzz.RightToLeft
	}
	f.buffer.AddRunes(runes, r.start, r.end-r.start)
	f.buffer.Shape(f.rules, nil)
	for _, c := range clustersOf(f.buffer, runes, r) {
		id := GlyphID{font: f.id, cluster: c.key()}
		glyph, ok := known.get(id)
		if !ok {
			if glyph, err = f.draw(c); err != nil {
				return line{}, err
			}
			known.put(id, glyph, glyph.Bytes())
		}
		shaped.glyphs = append(shaped.glyphs, Placed{glyph, shaped.width})
		shaped.width += glyph.Advance
	}
	if !f.id.embedded {
		shaped.families = []string{f.family}
	}
	return shaped, nil
}
