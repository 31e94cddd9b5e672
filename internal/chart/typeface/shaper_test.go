package typeface

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
)

// noto returns the files of some scripts' fonts, from Debian's fonts-noto-core.
func noto(t *testing.T, scripts ...string) (files []string) {
	t.Helper()
	for _, script := range scripts {
		file := "/usr/share/fonts/truetype/noto/NotoSans" + script + "-Regular.ttf"
		if _, err := os.Stat(file); err != nil && os.Getenv("CI") != "true" {
			t.Skip("fonts-noto-core is not installed")
		}
		files = append(files, file)
	}
	return files
}

// glyphTexts returns what each glyph stands for, from left to right.
func glyphTexts(set *Set, text string) (texts []string) {
	for _, glyph := range set.Shape(nil, text, false) {
		texts = append(texts, glyph.Text())
	}
	return texts
}

// inked returns the glyphs that show something, from left to right.
func inked(set *Set, text string) []Placed {
	return slices.DeleteFunc(set.Shape(nil, text, false), func(glyph Placed) bool { return len(glyph.segments) == 0 })
}

// hebrew turns capitals into Hebrew letters, so that no editor reorders a test.
func hebrew(text string) string {
	return strings.Map(func(r rune) rune {
		if 'A' <= r && r <= 'Z' {
			return 'א' + r - 'A'
		}
		return r
	}, text)
}

func TestPlainTextLoadsNoShaper(t *testing.T) {
	set, _ := load(t, nil, nil)
	const plain = "Zürich Việt Ελλάδα Київ 東京 とうきょう ソウル 서울 −1.5 € ≥ 2 · (a–b)… ✔\uFE0F"
	set.Width(plain, false)
	set.Shape(nil, plain, true)
	set.Families(plain, false)
	if fonts, lines := len(set.shaper.fonts.values), len(set.lines.values); fonts+lines > 0 {
		t.Errorf("%d fonts and %d lines are loaded", fonts, lines)
	}
}

func TestMixedDirections(t *testing.T) {
	withFont, _ := load(t, noto(t, "Hebrew"), nil)
	withBoxes, _ := load(t, nil, nil)
	for text, want := range map[string]string{
		"ABC":               "CBA",
		"AB phone 15 CD":    "DC phone 15 BA",
		"AB windows":        "windows BA",
		"AB 12.5% CD!":      "!DC 12.5% BA",
		"in AB CD now":      "in DC BA now",
		"in AB 12 now":      "in 12 BA now",
		"AB (cd)":           ")cd( BA", // each bracket is drawn mirrored
		"ab (CD)":           "ab (DC)",
		"2024 AB":           "BA 2024",
		"\u200Fserver AB.":  ".BA server",
		"\u200EAB and more": "BA and more",
	} {
		for _, set := range []*Set{withFont, withBoxes} {
			got := strings.ReplaceAll(strings.Join(glyphTexts(set, hebrew(text)), ""), "\u200F", "")
			if got != hebrew(want) {
				t.Errorf("%+q: %+q, want %+q", text, got, hebrew(want))
			}
		}
	}
}

func TestBracketsAreMirrored(t *testing.T) {
	set, _ := load(t, noto(t, "Hebrew"), nil)
	leftmost, opening := inked(set, hebrew("AB (CD)"))[0], inked(set, "(")[0]
	if got, want := leftmost.Bounds(), opening.Bounds(); math.Abs(float64(got.Min.X-want.Min.X))+math.Abs(float64(got.Max.X-want.Max.X)) > 0.002 {
		t.Errorf("the leftmost glyph fills %v, and an opening bracket %v", got, want)
	}
}

func TestArabicLettersJoin(t *testing.T) {
	set, _ := load(t, noto(t, "Arabic"), nil)
	const seen, nonJoiner = "\u0633", "\u200C"
	for _, test := range []struct{ text, forms string }{
		{seen + seen + seen, "\uFEB2\uFEB4\uFEB3"}, // final, medial, initial
		{seen + nonJoiner + seen, "\uFEB1\uFEB1"},  // isolated twice
	} {
		var got, want []float64
		for _, glyph := range inked(set, test.text) {
			got = append(got, glyph.Advance)
		}
		for _, form := range test.forms {
			want = append(want, set.Width(string(form), false))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%+q has the advances %v, want %v", test.text, got, want)
		}
	}
}

func TestSyllablesAreReorderedAndFused(t *testing.T) {
	set, log := load(t, noto(t, "Devanagari", "Bengali", "Tamil"), nil)
	for _, syllable := range []string{"कि", "কি", "கெ"} { // the vowel is written last and drawn first
		consonant := inked(set, string([]rune(syllable)[0]))[0]
		var parts []uint64
		for _, glyph := range inked(set, syllable) {
			index, _ := binary.Uvarint([]byte(glyph.cluster.parts))
			parts = append(parts, index)
		}
		if index, _ := binary.Uvarint([]byte(consonant.cluster.parts)); len(parts) != 1 || parts[0] == index {
			t.Errorf("%s starts with the glyphs %v, and its consonant is %d", syllable, parts, index)
		}
	}
	for _, conjunct := range []string{"क्ष", "ক্ষ"} {
		apart := set.Width(strings.Join(strings.Split(conjunct, ""), "\u200C"), false)
		if got := inked(set, conjunct); len(got) != 1 || got[0].Text() != conjunct || got[0].Advance > 0.8*apart {
			t.Errorf("%s is not fused: %q", conjunct, glyphTexts(set, conjunct))
		}
	}
	if log.Len() > 0 {
		t.Errorf("the log is %q", log)
	}
}

func TestMarksAreStacked(t *testing.T) {
	set, _ := load(t, noto(t, "Thai"), nil)
	for base, mark := range map[string]string{"Ọ": "\u0300", "ẹ": "\u0301", "X": "\u0302", "ที": "\u0E48"} {
		bare, marked := inked(set, base)[0], inked(set, base+mark)[0]
		if rise := marked.Bounds().Max.Y - bare.Bounds().Max.Y; rise < 0.1 || marked.Advance != bare.Advance {
			t.Errorf("%s: the mark adds %.2f em of height and %.2f of width", base+mark, rise, marked.Advance-bare.Advance)
		}
	}
}

func TestOneFontSetsAWord(t *testing.T) {
	set, _ := load(t, noto(t, "Grantha", "Tamil"), nil) // the first has a few Tamil letters
	if got := set.Families("பவானி 2024", false); !slices.Equal(got, []string{"Noto Sans Tamil"}) {
		t.Errorf("the fonts are %q", got)
	}
}

func TestScriptsWithoutAFontAreBoxes(t *testing.T) {
	set, log := load(t, nil, nil)
	for range 2 {
		if got := boxes(set, "a कि b", false); got != "कि" {
			t.Errorf("boxes for %q", got)
		}
	}
	if text := log.String(); strings.Count(text, "WARN") != 1 || !strings.Contains(text, "U+0915") {
		t.Errorf("the log is %q", text)
	}
}

func TestFontThatCannotShapeStillDraws(t *testing.T) {
	data, err := os.ReadFile(noto(t, "Devanagari")[0])
	if err != nil {
		t.Fatal(err)
	}
	const lengthInRecord = 12
	binary.BigEndian.PutUint32(data[bytes.Index(data, []byte("GSUB"))+lengthInRecord:], uint32(len(data)))
	file := filepath.Join(t.TempDir(), "damaged.ttf")
	if err := os.WriteFile(file, data, 0o644); err != nil {
		t.Fatal(err)
	}
	set, log := load(t, []string{file}, nil)
	if got := boxes(set, "किला", false) + boxes(set, "कील", false); got != "" {
		t.Errorf("boxes for %q", got)
	}
	if text := log.String(); strings.Count(text, "WARN") != 1 || !strings.Contains(text, file) {
		t.Errorf("the log is %q", text)
	}
}

func TestShapingInParallelWithSmallCaches(t *testing.T) {
	files := noto(t, "Devanagari", "Arabic", "Hebrew")
	reference, _ := load(t, files, nil)
	set, _ := load(t, files, nil)
	set.lines.mostBytes, set.shaper.clusters.mostBytes = 20_000, 5_000
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for i := range 100 {
				text := fmt.Sprintf("दिल्ली %cि مصر %d %s end", 'क'+i%30, i, hebrew("(ABC)"))
				glyphs := set.Shape(nil, text, false)
				last := glyphs[len(glyphs)-1]
				if width := set.Width(text, false); math.Abs(last.X+last.Advance-width) > 1e-9 {
					t.Errorf("%s is drawn %v wide, and measured as %v", text, last.X+last.Advance, width)
				}
				if !reflect.DeepEqual(glyphs, reference.Shape(nil, text, false)) {
					t.Errorf("%s depends on what was set before", text)
				}
			}
		})
	}
	group.Wait()
	if lines, clusters := len(set.lines.values), len(set.shaper.clusters.values); lines > 5 || clusters > 20 {
		t.Errorf("%d lines and %d clusters are kept", lines, clusters)
	}
}

func TestBoundaries(t *testing.T) {
	for _, clusters := range [][]string{
		{}, {"a", "ü", "東"}, {"x\u0302", "Ọ\u0300"}, {"दि", "ल्ली"}, {"ক্ষে", "ত্র"}, {"கோ", "வை"}, {"น้ำ", "ที่", "หา", "เก่า"},
		{"\u0645\u064F", "\u062D"}, {"🇮🇳", "🇮🇱", "👩\u200D💻"}, {"ｶﾞ", "ｽ"},
	} {
		want := []int{0}
		for _, cluster := range clusters {
			want = append(want, want[len(want)-1]+len(cluster))
		}
		if got := Boundaries(strings.Join(clusters, "")); !slices.Equal(got, want) {
			t.Errorf("%q: %v, want %v", clusters, got, want)
		}
	}
}

func FuzzShape(f *testing.F) {
	for _, seed := range []string{"\u0301", "\u200F", "\u094D\u093F", "\u05D0\n\u05D1", "\u05D0\xff(\u200D", "\u0644\u0651\u0627\u2067a"} {
		f.Add(seed)
	}
	set, err := Load(nil, SystemFolders(), slog.New(slog.DiscardHandler))
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		end := 0.0
		for _, glyph := range set.Shape(nil, text, false) {
			end = glyph.X + glyph.Advance
		}
		if width := set.Width(text, false); math.Abs(end-width) > 1e-9 {
			t.Errorf("%+q is drawn %v wide, and measured as %v", text, end, width)
		}
	})
}
