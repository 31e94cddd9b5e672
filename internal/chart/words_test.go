package chart

import (
	"encoding/xml"
	"os"
	"slices"
	"strings"
	"testing"

	"kpiserver/internal/chart/typeface"
)

func textSheet(t *testing.T) (*sheet, typeStyle) {
	t.Helper()
	s := newSheet(monthly(Line, 1), summary{}, testFonts(t))
	return s, s.labelType()
}

func TestCutsKeepGraphemesWhole(t *testing.T) {
	s, style := textSheet(t)
	for _, cluster := range []string{"क्षि", "ন্দ্রে", "கோ", "ที่", "\u0645\u064F", "Ọ\u0300", "-\u0301"} {
		text := strings.Repeat(cluster, 30)
		for room := 30.0; room < 120; room += 7 {
			lines, _ := s.wrap(text, style, room, 3)
			for _, line := range append(lines, s.shorten(text, style, room)) {
				rest := strings.NewReplacer(cluster, "", ellipsis, "").Replace(typeface.WithoutDirection(line))
				if rest != "" || s.width(line, style) > room {
					t.Errorf("%q is %v wide in %v, with the pieces %+q", line, s.width(line, style), room, rest)
				}
			}
		}
	}
}

func TestEveryLineKeepsTheDirectionOfItsText(t *testing.T) {
	s, style := textSheet(t)
	for text, want := range map[string]bool{
		"דוח Microsoft Windows Server 11 בישראל.": true,
		"2024 (1) 2025 (2) 2026 (3) מכירות":       true,
		"Sales of תל אביב וחיפה וירושלים, kg":     false,
	} {
		for room := 40.0; room < 200; room += 20 {
			lines, _ := s.wrap(text, style, room, 3)
			for _, line := range append(lines, s.shorten(text, style, room)) {
				if typeface.RightToLeft(line) != want {
					t.Errorf("%+q of %q runs the other way", line, text)
				}
			}
		}
	}
	const name = "2024 2025 מכירות"
	if lines, whole := s.wrapAtSpaces(name, style, s.width(name, style)-1); len(lines) != 2 || !whole {
		t.Errorf("%+q is taken to cut a word", lines)
	}
}

func TestAVowelSignIsPartOfItsWord(t *testing.T) {
	if spec := (Spec{Title: "किलोग्राम"}); mentions(spec, "ग्राम") || !mentions(spec, "किलोग्राम") {
		t.Error("a part of a word is taken for a word")
	}
}

// multilingual ranks names in scripts that need shaping.
func multilingual(t *testing.T) Spec {
	t.Helper()
	if _, err := os.Stat("/usr/share/fonts/truetype/noto/NotoSansTamil-Regular.ttf"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("fonts-noto-core is not installed")
	}
	names := []string{"दिल्ली कीर्ति", "শ্রীকৃষ্ণ কোম্পানি", "கோயம்புத்தூர்", "น้ำ ผู้ใหญ่", "السلام مُحَمَّد", "می\u200Cخواهم", "תל אביב", "Ọ\u0300yọ\u0301"}
	spec := monthly(Rank, len(names))
	spec.Title = "מכירות iPhone"
	for i, name := range names {
		spec.Series[i].Name = name
	}
	return spec
}

func TestPDFOfShapedText(t *testing.T) {
	spec := multilingual(t)
	spec.Scale = 2
	layout := lay(t, spec)
	file := written(t, layout, PDF)
	text := string(convert(t, file, "pdftotext", "-", "-"))
	for _, series := range spec.Series {
		if !strings.Contains(text, series.Name) {
			t.Errorf("%q is not in %q", series.Name, text)
		}
	}
	shown := decoded(t, convert(t, file, "pdftoppm", "-png", "-r", "96", "-"))
	if share := unlike(t, decoded(t, written(t, layout, PNG)), shown, 6); share > 0.01 {
		t.Errorf("%.2f%% of the picture differs", 100*share)
	}
}

func TestSVGAnchorsFollowTheDirection(t *testing.T) {
	type label struct {
		Text      string `xml:",chardata"`
		Direction string `xml:"direction,attr"`
		Anchor    string `xml:"text-anchor,attr"`
	}
	var file struct {
		Labels []label `xml:"g>text"`
	}
	if err := xml.Unmarshal(written(t, lay(t, multilingual(t)), SVG), &file); err != nil {
		t.Fatal(err)
	}
	for _, want := range []label{
		{"מכירות iPhone", "rtl", "end"}, // a title is set from the left
		{"תל אביב", "rtl", ""},          // a row's name is set from the right
		{"दिल्ली कीर्ति", "", "end"},
	} {
		if !slices.Contains(file.Labels, want) {
			t.Errorf("%q is not among %q", want, file.Labels)
		}
	}
}
