package chart

import (
	"fmt"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kpiserver/kpi"
)

// checkSound fails if any text overlaps or leaves the picture, or a shape lies
// at no number.
func checkSound(t *testing.T, name string, layout *Layout) {
	t.Helper()
	width, height := float64(layout.document.Width), float64(layout.document.Height)
	for i, label := range layout.labels {
		a := label.box()
		if !(a.left >= 0 && a.top >= 0 && a.right <= width && a.bottom <= height) {
			t.Errorf("%s: %q at %.0f is cut", name, label.text, a)
		}
		for _, other := range layout.labels[:i] {
			if b := other.box(); a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom {
				t.Errorf("%s: %q at %.0f overlaps %q at %.0f", name, label.text, a, other.text, b)
			}
		}
	}
	for _, s := range layout.shapes {
		for _, p := range s.points {
			if x, y := float64(p.X), float64(p.Y); !(x >= -4 && x <= width+4 && y >= -4 && y <= height+4) {
				t.Fatalf("%s: a shape of kind %d reaches %v", name, s.kind, p)
			}
		}
	}
}

// randomSpec varies everything that competes for room.
func randomSpec(random *rand.Rand) Spec {
	spec := monthly(styles()[random.IntN(len(styles()))], []int{1, 1, 2, 5, 12, 40}[random.IntN(6)])
	spec.Width, spec.Height = int(300*math.Pow(4000.0/300, random.Float64())), int(200*math.Pow(2250.0/200, random.Float64()))
	if random.IntN(4) == 0 {
		spec.Width, spec.Height = 300, 200
	}
	sometimes := func(change func()) {
		if random.IntN(3) == 0 {
			change()
		}
	}
	factor, shift := math.Pow10(random.IntN(24)-12), 0.0
	sometimes(func() { spec.Title = strings.Repeat("A rather long title ", 1+random.IntN(12)) })
	sometimes(func() { spec.Subtitle = strings.Repeat("Ünbrökën", 1+random.IntN(30)) })
	sometimes(func() {
		spec.Warning = "The database has not answered since 14:02, so these numbers may be out of date."
	})
	sometimes(func() { spec.Target = kpi.Target{Min: kpi.BoundAt(900 * factor), Max: kpi.BoundAt(2222 * factor)} })
	sometimes(func() { spec.YMax = kpi.BoundAt(1500 * factor) })
	sometimes(func() { spec.Additive, spec.Unit = false, "%" })
	sometimes(func() { shift = -1200 })
	sometimes(func() { spec.Log = shift == 0 })
	prefix, keep := "", 14
	sometimes(func() { prefix = strings.Repeat("cluster-eu-west ", 1+random.IntN(5)) })
	sometimes(func() { keep = 1 + random.IntN(4) })
	spec.Step = kpi.One(kpi.Minute + kpi.Unit(random.IntN(7)))
	start := kpi.Calendar{}.Bucket(spec.Range.From, spec.Step).From
	spec.Dates, spec.Range = spec.Step.Unit >= kpi.Day, kpi.Range{From: start, To: kpi.Calendar{}.Add(start, keep, spec.Step)}
	for i := range spec.Series {
		series := &spec.Series[i]
		series.Name, series.Points = prefix+series.Key, series.Points[14-keep:]
		for j := range series.Points {
			p := &series.Points[j]
			p.Time, p.End, p.Value = kpi.Calendar{}.Add(start, j, spec.Step), kpi.Calendar{}.Add(start, j+1, spec.Step), (p.Value+shift)*factor
			if random.IntN(12) == 0 {
				p.Value = math.NaN()
			}
		}
	}
	if keep == 1 {
		sometimes(func() { spec.Step = kpi.One(kpi.All) })
	}
	return spec
}

func TestNoTextOverlapsOrIsCut(t *testing.T) {
	for seed := range uint64(3000) {
		spec := randomSpec(rand.New(rand.NewPCG(seed, 0)))
		layout := lay(t, spec)
		name := fmt.Sprintf("seed %d, %s at %d × %d", seed, spec.Style, spec.Width, spec.Height)
		checkSound(t, name, layout)
		all := strings.Join(texts(layout), " ")
		if spec.Warning != "" && !strings.Contains(all, "The database") {
			t.Errorf("%s: the warning is missing", name)
		}
		if layout.Shown() < len(spec.Series) && !strings.Contains(all, fmt.Sprintf("%d of %d", layout.Shown(), len(spec.Series))) {
			t.Errorf("%s: series are left out silently", name)
		}
	}
}

func TestTinyPicturesStaySound(t *testing.T) {
	for _, style := range styles() {
		for _, size := range [][2]int{{16, 16}, {60, 14}, {120, 30}, {200, 60}, {159, 300}, {160, 110}, {200, 140}, {900, 100}} {
			for _, count := range []int{0, 1, 30} {
				spec := monthly(style, count)
				spec.Width, spec.Height = size[0], size[1]
				checkSound(t, fmt.Sprint(style, size, count), lay(t, spec))
			}
		}
	}
}

func TestMessageIsWhole(t *testing.T) {
	const message = "ymin (10) must be below ymax (5). Change one of them, or leave it out. See /kpi/a-very-long-key-that-has-no-space-anywhere-in-it.png for one that works."
	for _, size := range [][2]int{{300, 200}, {800, 450}, {4000, 2250}, {200, 100}, {0, -1}, {1 << 20, 1 << 20}} {
		layout := LayMessage("Bad request", message, size[0], size[1], 1, false, testFonts(t))
		checkSound(t, fmt.Sprint(size), layout)
		if got := strings.ReplaceAll(strings.Join(texts(layout), ""), " ", ""); got != strings.ReplaceAll("Badrequest"+message, " ", "") {
			t.Errorf("%v: %q", size, texts(layout))
		}
	}
}

func TestMarksLieOnTheirPoints(t *testing.T) {
	for _, style := range styles() {
		spec := monthly(style, 3)
		layout := lay(t, spec)
		picture, marks := decoded(t, written(t, layout, PNG)), layout.Marks()
		area, span := layout.PlotArea()
		if want := map[bool]int{true: 3, false: 42}[style == Rank]; len(marks) != want || span.Empty() != (style == Rank) {
			t.Fatalf("%s: %d marks over %v, want %d", style, len(marks), span, want)
		}
		for _, mark := range marks {
			middle := mark.Box.Min.Add(mark.Box.Max).Div(2)
			if !slices.Contains(spec.Series[mark.Series].Points, mark.Point) || !mark.Point.Partial && picture.At(middle.X, middle.Y) == color.Color(rgb(0xffffff)) {
				t.Errorf("%s: nothing is drawn for %+v", style, mark)
			}
			xOf := func(at kpi.Time) int {
				return area.Min.X + int(float64(area.Dx())*float64(at-span.From)/float64(span.Length()))
			}
			if style != Rank && (mark.Box.Max.X < xOf(mark.Point.Time) || mark.Box.Min.X > xOf(mark.Point.End)) {
				t.Errorf("%s: %+v is not at its time in %v", style, mark, area)
			}
		}
	}
}

func TestThinnerKeepsEachColumnsExtremes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for round := range 60 {
		block := wave(uint64(round), 1+random.IntN(20000), kpi.OneSecond)
		for i := 1; i < block.Len(); i++ {
			block.Times[i] = block.Times[i-1] + kpi.Time(random.IntN(3))*kpi.OneSecond
			block.Values[i] = random.NormFloat64()
		}
		spec := Spec{Style: []Style{Line, Points}[round%2], Log: round%3 == 0, Width: 100,
			Range: kpi.Range{From: block.Times[block.Len()/10], To: block.Times[block.Len()-1] + 1}}
		thinner := NewThinner(spec)
		for at := 0; at < block.Len(); {
			end := min(at+random.IntN(500), block.Len())
			thinner.Add(block.Slice(at, end))
			at = end
		}
		points := thinner.Points()
		if !slices.Equal(points, thinned(spec, block).Series[0].Points) || len(points) > 100*(mostSamples+5) {
			t.Fatalf("round %d: the %d points are too many or depend on the blocks", round, len(points))
		}
		for from := spec.Range.From; from < spec.Range.To; from += spec.column() {
			column := block.Within(kpi.Range{From: from, To: from + spec.column()})
			var kept []float64
			for ; len(points) > 0 && points[0].Time < from+spec.column(); points = points[1:] {
				kept = append(kept, points[0].Value)
			}
			if all := column.Values; len(all) > 0 && (kept[0] != all[0] || kept[len(kept)-1] != all[len(all)-1] ||
				slices.Min(kept) != slices.Min(all) || slices.Max(kept) != slices.Max(all)) {
				t.Fatalf("round %d: kept %v of %v", round, kept, all)
			}
		}
	}
}

// seen is a colour in CIE Lab as it looks through a matrix on linear RGB.
func seen(c color.RGBA, vision [3][3]float64) (lab [3]float64) {
	times := func(m [3][3]float64, v [3]float64) (out [3]float64) {
		for i, row := range m {
			out[i] = max(row[0]*v[0]+row[1]*v[1]+row[2]*v[2], 0)
		}
		return out
	}
	linear := func(v uint8) float64 { return math.Pow(float64(v)/255, 2.2) }
	xyz := times([3][3]float64{{0.434, 0.376, 0.190}, {0.213, 0.715, 0.072}, {0.018, 0.109, 0.873}},
		times(vision, [3]float64{linear(c.R), linear(c.G), linear(c.B)}))
	x, y, z := math.Cbrt(xyz[0]), math.Cbrt(xyz[1]), math.Cbrt(xyz[2])
	return [3]float64{116*y - 16, 500 * (x - y), 200 * (y - z)}
}

func TestKeyedColorsStayApartForColorBlindReaders(t *testing.T) {
	// The matrices are those of Machado, Oliveira and Fernandes (2009).
	for name, vision := range map[string][3][3]float64{
		"normal":       {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		"protanopia":   {{0.152, 1.053, -0.205}, {0.115, 0.786, 0.099}, {-0.004, -0.048, 1.052}},
		"deuteranopia": {{0.367, 0.861, -0.228}, {0.280, 0.673, 0.047}, {-0.012, 0.043, 0.969}},
		"tritanopia":   {{1.256, -0.077, -0.179}, {-0.078, 0.931, 0.148}, {0.005, 0.691, 0.304}},
	} {
		for _, dark := range []bool{false, true} {
			colors := themeOf(dark).series
			for i := range safeColors {
				for j := range i {
					a, b := seen(colors[i], vision), seen(colors[j], vision)
					if distance := math.Hypot(a[0]-b[0], math.Hypot(a[1]-b[1], a[2]-b[2])); distance < 15 {
						t.Errorf("%s, dark %v: colours %d and %d are %.1f apart", name, dark, j, i, distance)
					}
				}
			}
		}
	}
}

func TestWholeRangeBarsStandOnNamesNotTimes(t *testing.T) {
	spec := monthly(Bars, 2)
	spec.Step = kpi.One(kpi.All)
	for i := range spec.Series {
		spec.Series[i].Points = []Point{{Time: spec.Range.From, End: spec.Range.To, Value: 1234 + float64(i), Partial: true}}
	}
	layout := lay(t, spec)
	if _, span := layout.PlotArea(); !span.Empty() {
		t.Errorf("there is a time axis over %v", span)
	}
	for _, mark := range layout.Marks() {
		for _, want := range []string{spec.Series[mark.Series].Key, fmt.Sprint("1,23", 4+mark.Series)} {
			if at := slices.Index(texts(layout), want); at < 0 || math.Abs(layout.labels[at].x-float64(mark.Box.Min.X+mark.Box.Max.X)/2) > 1 {
				t.Errorf("%q is not at its bar", want)
			}
		}
	}
}

func TestDenseBucketsLeaveNoStripesAndFewShapes(t *testing.T) {
	const count = 100_000
	spec := Spec{Width: 800, Height: 450, Step: kpi.One(kpi.Minute), Bucketed: true, Additive: true,
		Range: kpi.Range{From: date(2024, 1, 1), To: date(2024, 1, 1) + count*kpi.OneMinute}}
	block, points := wave(1, count, kpi.OneMinute), make([]Point, count)
	for i, at := range block.Times {
		points[i] = Point{Time: at, End: at + kpi.OneMinute, Value: block.Values[i]}
	}
	for _, style := range []Style{Line, Points, Bars, Area, Heatmap} {
		for _, spec.Series = range [][]Series{{{Key: "A", Points: points}}, {{Key: "A", Points: points}, {Key: "B", Points: points}}} {
			spec.Style = style
			layout, corners := lay(t, spec), 0
			for _, s := range layout.shapes {
				corners += len(s.points)
			}
			if corners > 25_000 {
				t.Errorf("%s: %d corners", style, corners)
			}
			picture := decoded(t, written(t, layout, PNG))
			area, _ := layout.PlotArea()
			for x := area.Min.X; x < area.Max.X && style != Line && style != Points; x++ {
				if picture.At(x, area.Max.Y-5) == picture.At(0, 0) {
					t.Fatalf("%s: column %d is empty", style, x)
				}
			}
		}
	}
}
