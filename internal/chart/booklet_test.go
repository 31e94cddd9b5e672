package chart

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func inRoom(t *testing.T, spec Spec, room Room) *Layout {
	t.Helper()
	spec.Width, spec.Height, spec.Scale = room.Width, room.Height, room.Scale
	return lay(t, spec)
}

// bookletOf has a page for each entry, except those that start with #, which are headings.
func bookletOf(t *testing.T, entries ...string) []byte {
	t.Helper()
	b := NewBooklet(Cover{Title: "Review (draft) <b>", Subtitle: "West", Date: "5 Jan 2026", Notice: "Made-up data"}, testFonts(t))
	for _, entry := range entries {
		if heading, isHeading := strings.CutPrefix(entry, "#"); isHeading {
			b.AddHeading(heading)
			continue
		}
		spec, remark := monthly(Line, 2), "Remark on "+entry
		spec.Title = "Chart " + entry
		b.AddPage(Page{Picture: inRoom(t, spec, b.Room(remark)), Name: entry, Remark: remark, Link: "https://example.com/é(" + entry})
	}
	var file bytes.Buffer
	if err := b.Write(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestBookletHasATitlePageAndAPageForEachPicture(t *testing.T) {
	file := bookletOf(t, "a", "#Regions", "b", "c", "#Goods", "#Toys", "d", "#Nothing")
	pages := strings.Split(strings.TrimSuffix(string(convert(t, file, "pdftotext", "-", "-")), "\f"), "\f")
	want := [][]string{
		{"Review (draft) <b>", "West", "5 Jan 2026", "Made-up data"},
		{"Chart a", "Remark on a", "Open the live chart", "\n2\n"},
		{"Regions", "Chart b", "\n3\n"},
		{"Regions", "Chart c", "\n4\n"},
		{"Goods · Toys", "Chart d", "\n5\n"},
	}
	if len(pages) != len(want) {
		t.Fatalf("%d pages, want %d", len(pages), len(want))
	}
	for i, page := range pages {
		for _, text := range want[i] {
			if !strings.Contains(page, text) {
				t.Errorf("page %d lacks %q: %q", i+1, text, page)
			}
		}
	}
	if info := string(convert(t, file, "pdfinfo", "-")); !strings.Contains(info, "960 x 540 pts") {
		t.Errorf("the pages are not 16:9: %s", info)
	}
	if links := string(convert(t, file, "pdfinfo", "-url", "-")); !regexp.MustCompile(`5 +Annotation +https://example.com/%C3%A9\(d\n`).MatchString(links) {
		t.Errorf("the last page lacks its link: %s", links)
	}
	if fonts := bytes.Count(file, []byte("/Subtype/Type3")); fonts != 1 {
		t.Errorf("%d fonts, want one for all pages", fonts)
	}
}

func TestBookletListsPagesUnderTheirHeadings(t *testing.T) {
	file := bookletOf(t, "a", "#Regions", "b", "c", "#Regions", "d")
	_, outline, _ := strings.Cut(string(convert(t, file, "pdftohtml", "-xml", "-i", "-stdout", "-", "unused")), "<outline>")
	var got []string
	for _, part := range regexp.MustCompile(`<item page="(\d+)">([^<]*)|</?outline>`).FindAllStringSubmatch(outline, -1) {
		if part[1] == "" {
			got = append(got, part[0])
		} else {
			got = append(got, fmt.Sprintf("%s:%s", part[2], part[1]))
		}
	}
	want := strings.Fields("a:2 Regions:3 <outline> b:3 c:4 </outline> Regions:5 <outline> d:5 </outline> </outline>")
	if !slices.Equal(got, want) {
		t.Errorf("the outline is %v, want %v", got, want)
	}
}

func TestBookletShowsAllOfALongRemark(t *testing.T) {
	b := NewBooklet(Cover{}, testFonts(t))
	remark := strings.Repeat("The West leads again. ", 60) + "Last"
	if lines := b.remark(remark).lines; !strings.HasSuffix(lines[len(lines)-1], "Last") {
		t.Errorf("the remark is cut: %q", lines)
	}
	if long, none := b.Room(remark).Height, b.Room("").Height; long >= none || long < pageHeight*2/3 {
		t.Errorf("a picture is %d high with a long remark, and %d with none", long, none)
	}
}
