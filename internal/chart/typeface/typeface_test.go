package typeface

import (
	"bytes"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const label = "Zürich µs Ελλάδα 東京"

func load(t *testing.T, files, folders []string) (*Set, *bytes.Buffer) {
	t.Helper()
	log := new(bytes.Buffer)
	set, err := Load(files, folders, slog.New(slog.NewTextHandler(log, nil)))
	if err != nil {
		t.Fatal(err)
	}
	return set, log
}

// boxes returns the characters of text that have no real glyph.
func boxes(set *Set, text string, bold bool) (missing string) {
	for _, glyph := range set.Shape(nil, text, bold) {
		if glyph.font == (fontID{}) || len(glyph.segments) == 0 && glyph.Text() != " " {
			missing += glyph.Text()
		}
	}
	return missing
}

func TestMissingCharactersAreLoggedOnce(t *testing.T) {
	damaged := t.TempDir()
	if err := os.WriteFile(filepath.Join(damaged, "broken.ttf"), []byte("no font"), 0o644); err != nil {
		t.Fatal(err)
	}
	set, log := load(t, nil, []string{damaged, filepath.Join(damaged, "absent")})
	for _, bold := range []bool{false, true, false} {
		if got := boxes(set, label+"≥≤−…·–\u200d", bold); got != "東京" {
			t.Errorf("boxes for %q", got)
		}
	}
	if text := log.String(); strings.Count(text, "WARN") != 1 || !strings.Contains(text, "U+6771 '東', U+4EAC '京'") {
		t.Errorf("the log is %q", text)
	}
}

func TestFallbackFonts(t *testing.T) {
	for _, file := range []string{"/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc", "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc"} {
		t.Run(filepath.Base(file), func(t *testing.T) {
			if _, err := os.Stat(file); err != nil && os.Getenv("CI") != "true" {
				t.Skip("the font is not installed")
			}
			for _, source := range [][2][]string{{{file}, nil}, {nil, {filepath.Dir(file)}}} {
				set, log := load(t, source[0], source[1])
				if got := boxes(set, label, false) + boxes(set, label, true); got != "" || log.Len() > 0 {
					t.Errorf("%v: boxes for %q, and the log %q", source, got, log)
				}
			}
		})
	}
}

func TestConfiguredFontMustBeOne(t *testing.T) {
	for _, file := range []string{"absent.ttf", "inter/OFL.txt"} {
		if _, err := Load([]string{file}, nil, nil); err == nil || !strings.Contains(err.Error(), file) {
			t.Errorf("%s: %v", file, err)
		}
	}
}

func TestKerningAndBoundedCaches(t *testing.T) {
	set, _ := load(t, nil, nil)
	before := set.Width("AV", false)
	if before >= set.Width("A", false)+set.Width("V", false) {
		t.Error("A and V are not kerned")
	}
	for r := range rune(3 * mostGlyphs) {
		set.Width(string(0x4E00+r), false)
	}
	if len(set.glyphs) > mostGlyphs+1 || set.Width("AV", false) != before {
		t.Errorf("%d glyphs are kept, and AV is %v wide, not %v", len(set.glyphs), set.Width("AV", false), before)
	}
}

func TestClean(t *testing.T) {
	for text, want := range map[string]string{
		" a\t\r\n b ": "a b", "a\x00\x1b\u202eb\uffff": "ab", "Zu\u0308rich": "Zürich", "a\xffb": "a\ufffdb",
	} {
		if got := Clean(text); got != want {
			t.Errorf("%q: %q, want %q", text, got, want)
		}
	}
}
