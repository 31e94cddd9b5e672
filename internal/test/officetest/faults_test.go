package officetest

import (
	"archive/zip"
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"kpiserver/internal/office/pptx"
)

func soundDeck(t *testing.T) []byte {
	t.Helper()
	var file bytes.Buffer
	deck := pptx.NewWriter(&file, "Review", pptx.Theme{})
	err := deck.AddChart(pptx.Slide{Title: "Sales"}, pptx.Chart{
		Categories: pptx.Categories{Names: []string{"East", "West"}},
		Series:     []pptx.Series{{Name: "Sales", Kind: pptx.Bars, Values: []float64{17, 42}, Labels: "0"}},
	})
	if err := errors.Join(err, deck.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// spoil replaces the first occurrence of a text in one part.
func spoil(t *testing.T, file []byte, part, sound, spoilt string) []byte {
	t.Helper()
	p := Open(t, file)
	if !bytes.Contains(p.Parts[part], []byte(sound)) {
		t.Fatalf("%s has no %s", part, sound)
	}
	p.Parts[part] = bytes.Replace(p.Parts[part], []byte(sound), []byte(spoilt), 1)
	return pack(t, p)
}

func pack(t *testing.T, p *Package) []byte {
	t.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range p.Names {
		entry, err := archive.Create(name)
		if err == nil {
			_, err = entry.Write(p.Parts[name])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

func wantFault(t *testing.T, faults []string, want string) {
	t.Helper()
	if !slices.ContainsFunc(faults, func(fault string) bool { return strings.Contains(fault, want) }) {
		t.Errorf("no fault says %q: %q", want, faults)
	}
}

func TestEachCheckCanFail(t *testing.T) {
	const chart, slide, relations = "ppt/charts/chart1.xml", "ppt/slides/slide1.xml", "ppt/slides/_rels/slide1.xml.rels"
	deck := soundDeck(t)
	book := Open(t, deck).Slides()[0].Workbook
	if faults := append(Open(t, deck).Faults(), Open(t, book).Faults()...); faults != nil {
		t.Fatalf("the sound files have faults: %q", faults)
	}
	for _, c := range []struct {
		file                      []byte
		part, sound, spoilt, want string
	}{
		{deck, chart, `<c:axId val="1001"/>`, `<c:axId val="7"/>`, "the axis id 7 names no axis"},
		{deck, chart, `<c:crossAx val="1002"/>`, `<c:crossAx val="8"/>`, "the axis id 8 names no axis"},
		{deck, chart, `"outEnd"`, `"t"`, "the label position t is not allowed"},
		{deck, chart, `"clustered"`, `"stacked"`, "the label position outEnd is not allowed"},
		{deck, chart, `<c:v>42</c:v>`, `<c:v>NaN</c:v>`, `"NaN" is no finite number`},
		{book, "xl/worksheets/sheet1.xml", `<v>42</v>`, `<v>+Inf</v>`, `"+Inf" is no finite number`},
		{deck, slide, `id="3"`, `id="2"`, "the shape id 2 is repeated"},
		{deck, slide, `r:id="rId2"`, `r:id="rId9"`, "the absent relationship rId9"},
		{deck, relations, `chart1.xml`, `chart2.xml`, "the relationship rId2 has no target"},
		{deck, "_rels/.rels", `core.xml`, `gone.xml`, "the relationship rId2 has no target"},
		{deck, typesPart, `slides/slide1.xml`, `slides/slide2.xml`, "the absent part ppt/slides/slide2.xml"},
		{deck, typesPart, `Extension="rels"`, `Extension="other"`, "no content type is for _rels/.rels"},
	} {
		wantFault(t, Open(t, spoil(t, c.file, c.part, c.sound, c.spoilt)).Faults(), c.want)
	}

	doubled := Open(t, deck)
	doubled.Names = append(doubled.Names, slide)
	wantFault(t, Open(t, pack(t, doubled)).Faults(), "two parts named "+slide)
}

func TestTheValidatorCanFail(t *testing.T) {
	deck := soundDeck(t)
	Check(t, deck)
	wantFault(t, Validate(t, spoil(t, deck, "ppt/charts/chart1.xml", `<c:barDir val="col"/>`, `<c:barDir val="up"/>`)), "'up'")
	book := Open(t, deck).Slides()[0].Workbook
	wantFault(t, Validate(t, spoil(t, book, "xl/worksheets/sheet1.xml", "<cols>", "<odd/><cols>")), "odd")
}
