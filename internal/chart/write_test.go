package chart

import (
	"bytes"
	"encoding/xml"
	"flag"
	"fmt"
	"image"
	"image/color"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/plot/vg/vgimg"

	"kpiserver/kpi"
)

var update = flag.Bool("update", false, "redraw the golden images")

// unlike is the share of squares of some side whose mean colours clearly differ.
func unlike(t *testing.T, a, b image.Image, side int) float64 {
	t.Helper()
	if a.Bounds() != b.Bounds() {
		t.Fatalf("the sizes are %v and %v", a.Bounds(), b.Bounds())
	}
	const clearly = 40 * 0x101
	columns, rows, different := a.Bounds().Dx()/side, a.Bounds().Dy()/side, 0
	for square := range columns * rows {
		var r, g, bl float64
		for i := range side * side {
			x, y := square%columns*side+i%side, square/columns*side+i/side
			r1, g1, b1, _ := a.At(x, y).RGBA()
			r2, g2, b2, _ := b.At(x, y).RGBA()
			r, g, bl = r+float64(r1)-float64(r2), g+float64(g1)-float64(g2), bl+float64(b1)-float64(b2)
		}
		if max(math.Abs(r), math.Abs(g), math.Abs(bl)) > float64(clearly*side*side) {
			different++
		}
	}
	return float64(different) / float64(columns*rows)
}

func small(style Style, dark bool) Spec {
	spec := monthly(style, 3)
	spec.Width, spec.Height, spec.Dark = 480, 270, dark
	if dark {
		spec.Series, spec.Target.Min = spec.Series[1:], kpi.BoundAt(1500)
	}
	return spec
}

func TestGoldenImages(t *testing.T) {
	layouts := map[string]*Layout{"message": LayMessage("Not found", "No metric is called rian. Did you mean rain?", 300, 200, 1, false, testFonts(t))}
	for _, style := range styles() {
		layouts[string(style)], layouts[string(style)+"-dark"] = lay(t, small(style, false)), lay(t, small(style, true))
	}
	for name, layout := range layouts {
		path, file := filepath.Join("testdata", name+".png"), written(t, layout, PNG)
		if *update {
			if err := os.WriteFile(path, file, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		golden, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if share := unlike(t, decoded(t, file), decoded(t, golden), 1); share > 0.0002 {
			t.Errorf("%s: %.2f%% of the pixels differ; if that is meant, run with -update", path, 100*share)
		}
	}
}

func TestPNGIsCloseToVgimg(t *testing.T) {
	dense := small(Line, false)
	dense.Step, dense.Bucketed, dense.Dates, dense.Range.To = kpi.One(kpi.Minute), false, false, date(2024, 1, 2)
	specs := []Spec{thinned(dense, wave(1, 1440, kpi.OneMinute), wave(2, 1440, kpi.OneMinute))}
	for _, style := range styles() {
		specs = append(specs, small(style, false))
	}
	for _, spec := range specs {
		spec.Scale = 2
		layout := lay(t, spec)
		reference := vgimg.NewWith(vgimg.UseWH(480, 270), vgimg.UseDPI(144), vgimg.UseBackgroundColor(color.White))
		layout.drawShapes(reference)
		layout.drawLabels(reference)
		if share := unlike(t, decoded(t, written(t, layout, PNG)), reference.Image(), 4); share > 0.01 {
			t.Errorf("%s: %.2f%% of the picture differs", spec.Style, 100*share)
		}
	}
}

// convert pipes a file through a program.
func convert(t *testing.T, file []byte, program string, arguments ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") != "true" {
		t.Skipf("%s is not installed", program)
	}
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), program, arguments...)
	command.Stdin, command.Stderr = bytes.NewReader(file), &complaints
	output, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v: %s", program, err, &complaints)
	}
	return output
}

func TestVectorFilesShowTheSamePicture(t *testing.T) {
	for format, command := range map[Format][]string{SVG: {"rsvg-convert"}, PDF: {"pdftoppm", "-png", "-r", "96", "-"}} {
		t.Run(string(format), func(t *testing.T) {
			for i, style := range styles() {
				spec := small(style, i%2 == 1)
				spec.Scale, spec.Height = 2, 272
				layout := lay(t, spec)
				if format == SVG {
					layout.labels = nil // their look depends on the fonts installed
				}
				shown := decoded(t, convert(t, written(t, layout, format), command[0], command[1:]...))
				if share := unlike(t, decoded(t, written(t, layout, PNG)), shown, 6); share > 0.01 {
					t.Errorf("%s: %.2f%% of the picture differs", style, 100*share)
				}
			}
		})
	}
}

func awkward() Spec {
	spec := monthly(Rank, 5)
	spec.Title, spec.URL = "A <script>\x00\x1b & \"B\"\uffff\n", "http://localhost/kpi/a.png?x=1&y=<2>"
	for i, name := range []string{"Zürich, 東京", "=1+1", "<b>", "a/b.png", "(x\\) \xff"} {
		spec.Series[i].Name = name
	}
	return spec
}

func TestSVGKeepsTextAsText(t *testing.T) {
	var file struct {
		Title string   `xml:"title"`
		URL   string   `xml:"metadata>source"`
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(written(t, lay(t, awkward()), SVG), &file); err != nil {
		t.Fatal(err)
	}
	if file.Title != `A <script> & "B"` || file.URL != awkward().URL {
		t.Errorf("title %q, URL %q", file.Title, file.URL)
	}
	for _, series := range awkward().Series[:4] {
		if !slices.Contains(file.Texts, series.Name) {
			t.Errorf("%q is not among %q", series.Name, file.Texts)
		}
	}
}

func TestPDFTextCanBeCopied(t *testing.T) {
	spec := awkward()
	for r := rune(0x100); r < 0x250; r++ { // more glyphs than one font holds
		spec.Subtitle += string(r)
	}
	spec.Width = 2400
	file := written(t, lay(t, spec), PDF)
	text := string(convert(t, file, "pdftotext", "-", "-"))
	for _, want := range []string{`A <script> & "B"`, "Zürich,", "東京", "=1+1", "<b>", "a/b.png", "Ɏɏ"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in %q", want, text)
		}
	}
	if info := string(convert(t, file, "pdfinfo", "-custom", "-")); !strings.Contains(info, spec.URL) {
		t.Errorf("the URL is not in %q", info)
	}
}

func TestPNGHoldsItsURL(t *testing.T) {
	spec := awkward()
	spec.Title = "Zürich"
	file := written(t, lay(t, spec), PNG)
	for _, want := range []string{"tEXtURL\x00" + spec.URL, "iTXtTitle\x00\x00\x00\x00\x00Zürich"} {
		if !bytes.Contains(file, []byte(want)) {
			t.Errorf("%q is not in the file", want)
		}
	}
}

func TestScaleKeepsTheLayout(t *testing.T) {
	spec := monthly(Line, 3)
	plain := lay(t, spec)
	spec.Scale = 2
	doubled := lay(t, spec)
	if size := decoded(t, written(t, doubled, PNG)).Bounds().Size(); size != image.Pt(1600, 900) || !slices.Equal(texts(plain), texts(doubled)) {
		t.Errorf("%v with %q, want 1600 × 900 with %q", size, texts(doubled), texts(plain))
	}
}

func TestBytesAreTheSameEveryTimeAndInParallel(t *testing.T) {
	want := map[string][]byte{}
	draw := func(fonts *Fonts, each func(name string, file []byte)) {
		for _, style := range styles() {
			for _, format := range []Format{PNG, SVG, PDF} {
				var file bytes.Buffer
				layout, err := Lay(monthly(style, 12), fonts)
				if err != nil || layout.Write(&file, format) != nil {
					t.Errorf("%s.%s cannot be drawn", style, format)
				}
				each(fmt.Sprint(style, ".", format), file.Bytes())
			}
		}
	}
	draw(testFonts(t), func(name string, file []byte) { want[name] = file })
	fresh, err := LoadFonts(nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			draw(fresh, func(name string, file []byte) {
				if !bytes.Equal(file, want[name]) {
					t.Errorf("%s differs", name)
				}
			})
		})
	}
	group.Wait()
}
