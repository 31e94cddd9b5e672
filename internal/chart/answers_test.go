package chart

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/kpi"
)

// seriesShapes returns the shapes of a kind that have the first series' colour.
func seriesShapes(spec Spec, layout *Layout, kind shapeKind) (shapes []shape) {
	own := themeOf(spec.Dark).seriesColors(spec.Series)[0]
	for _, s := range layout.shapes {
		if s.kind == kind && s.color == own {
			shapes = append(shapes, s)
		}
	}
	return shapes
}

// heightOf finds a value on the axis from the labels of two ticks.
func heightOf(t *testing.T, layout *Layout, value float64, tick string, tickValue float64) float64 {
	t.Helper()
	zero, other := slices.Index(texts(layout), "0"), slices.Index(texts(layout), tick)
	if zero < 0 || other < 0 {
		t.Fatalf("no ticks 0 and %s among %q", tick, texts(layout))
	}
	return layout.labels[zero].middle + (layout.labels[other].middle-layout.labels[zero].middle)*value/tickValue
}

func TestInkReachesBothExtremes(t *testing.T) {
	block := wave(0, 10002, kpi.OneMinute)
	for i := range block.Values {
		block.Values[i] = 1
	}
	block.Values[3333], block.Values[7001] = 570, -50
	for _, style := range []Style{Line, Points, Bars, Area} {
		for _, bucketed := range []bool{false, true} {
			spec := Spec{Style: style, Width: 300, Height: 300, Step: kpi.One(kpi.Minute), Bucketed: bucketed,
				Range: kpi.Range{From: block.Times[0], To: block.Times[10001] + kpi.OneMinute}}
			if spec = thinned(spec, block); bucketed {
				spec.Series[0].Points = nil
				for i, at := range block.Times {
					spec.Series[0].Points = append(spec.Series[0].Points, Point{Time: at, End: at + kpi.OneMinute, Value: block.Values[i]})
				}
			}
			layout := lay(t, spec)
			picture := decoded(t, written(t, layout, PNG))
			area, _ := layout.PlotArea()
			top, bottom := math.Inf(1), 0.0
			for y := range 300 {
				for x := area.Min.X; x < area.Max.X; x++ {
					if r, g, b, _ := picture.At(x, y).RGBA(); max(r, g, b)-min(r, g, b) > 0x2000 {
						top, bottom = min(top, float64(y)), max(bottom, float64(y+1))
					}
				}
			}
			high, low := heightOf(t, layout, 570, "400", 400), heightOf(t, layout, -50, "400", 400)
			if math.Abs(top-high) > 3 || math.Abs(bottom-low) > 3 {
				t.Errorf("%s, bucketed %v: ink from %v to %v, want %.0f to %.0f", style, bucketed, top, bottom, high, low)
			}
		}
	}
}

func TestGaps(t *testing.T) {
	for name, test := range map[string]struct {
		days    []int // of January 2024, which starts on a Monday
		connect bool
		want    []int // points in each unbroken stretch
	}{
		"two segments and a dot": {days: []int{1, 2, 3, 10, 20, 21}, want: []int{3, 1, 2}},
		"connected":              {days: []int{1, 2, 3, 10, 20, 21}, connect: true, want: []int{6}},
		"weekdays only":          {days: []int{3, 4, 5, 8, 9, 10, 11, 12, 15}, want: []int{9}},
		"a weekday missing":      {days: []int{4, 5, 8, 9, 11, 12, 16, 17}, want: []int{4, 2, 2}},
		"one weekend missing":    {days: []int{4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16}, want: []int{9, 2}},
	} {
		for _, bucketed := range []bool{false, true} {
			values := slices.Repeat([]float64{math.NaN()}, 21)
			for _, day := range test.days {
				values[day-1] = float64(day)
			}
			spec := daily(Line, values...)
			spec.Bucketed, spec.ConnectGaps = bucketed, test.connect
			var got []int
			layout := lay(t, spec)
			for _, line := range seriesShapes(spec, layout, lineShape) {
				got = append(got, len(line.points))
			}
			lines := slices.DeleteFunc(slices.Clone(test.want), func(n int) bool { return n == 1 })
			if !slices.Equal(got, lines) {
				t.Errorf("%s, bucketed %v: lines of %v points, want %v", name, bucketed, got, lines)
			}
			area, _ := layout.PlotArea()
			dayTen := float64(area.Min.X) + float64(area.Dx())*9/20
			if len(lines) < len(test.want) && !slices.ContainsFunc(seriesShapes(spec, layout, dotsShape),
				func(dot shape) bool { return math.Abs(float64(dot.points[0].X)-dayTen) < 1 }) {
				t.Errorf("%s, bucketed %v: the lone value has no dot", name, bucketed)
			}
		}
	}
}

func TestGapsSurviveThinningAndEventsHaveNone(t *testing.T) {
	block := wave(0, 50000, kpi.OneMinute)
	spec := Spec{Style: Line, Width: 800, Height: 450, Step: kpi.One(kpi.Minute), Range: kpi.Range{From: block.Times[0], To: block.Times[49999] + 1}}
	spec = thinned(spec, kpi.Join(block.Slice(0, 20000), block.Slice(20400, 50000)))
	if lines := seriesShapes(spec, lay(t, spec), lineShape); len(lines) != 2 {
		t.Errorf("a dense series with one outage has %d lines", len(lines))
	}
	events := block.Slice(0, 100)
	for i := 1; i < 100; i++ {
		events.Times[i] = events.Times[i-1] + kpi.Time(20+i*i*37%200)*kpi.OneSecond
	}
	spec.Range.To = events.Times[99] + 1
	spec = thinned(spec, events)
	if lines := seriesShapes(spec, lay(t, spec), lineShape); len(lines) != 1 {
		t.Errorf("irregular events have %d lines", len(lines))
	}
}

func TestTimeTicksAreInTheZone(t *testing.T) {
	zone, err := time.LoadLocation("Asia/Kolkata")
	if err != nil {
		t.Fatal(err)
	}
	start := kpi.TimeOf(time.Date(2024, 3, 5, 0, 0, 0, 0, zone))
	layout := lay(t, Spec{Width: 800, Height: 450, Zone: zone, Range: kpi.Range{From: start, To: start + kpi.OneDay},
		Series: []Series{{Points: []Point{{Time: start + 6*kpi.OneHour, Value: 1}}}}})
	six := slices.Index(texts(layout), "06:00")
	if box := layout.Marks()[0].Box; six < 0 || math.Abs(layout.labels[six].x-float64(box.Min.X+box.Max.X)/2) > 1 {
		t.Errorf("the value at 06:00 is at %v, not above its tick among %q", box, texts(layout))
	}
}

func TestHostileNumbers(t *testing.T) {
	nan, huge, tiny := math.NaN(), math.MaxFloat64, math.SmallestNonzeroFloat64
	changes := []func(*Spec){
		func(*Spec) {},
		func(s *Spec) { s.Log = true },
		func(s *Spec) { s.YMin = kpi.BoundAt(huge) },
		func(s *Spec) { s.YMax = kpi.BoundAt(-huge) },
		func(s *Spec) { s.YMin, s.YMax = kpi.BoundAt(0), kpi.BoundAt(tiny) },
		func(s *Spec) { s.YMin, s.YMax, s.Log = kpi.BoundAt(1), kpi.BoundAt(math.Nextafter(1, 2)), true },
		func(s *Spec) { s.Target = kpi.Target{Min: kpi.BoundAt(-huge), Max: kpi.BoundAt(huge)} },
		func(s *Spec) { s.Series, s.Additive, s.Bucketed = slices.Repeat(s.Series, 5), true, true },
		func(s *Spec) { s.Range, s.Step = kpi.Range{}, kpi.Period{} },
		func(s *Spec) { s.Range = kpi.Range{From: math.MinInt64, To: math.MaxInt64} },
		func(s *Spec) { s.Step, s.Bucketed = kpi.One(kpi.All), true },
		func(s *Spec) { s.Step = kpi.Period{Count: 100_000, Unit: kpi.Year} },
		func(s *Spec) { s.Width, s.Height = 1, 1 },
		func(s *Spec) { s.Width, s.Height, s.Scale = 2000, 3, 0.3 },
	}
	for _, values := range [][]float64{{}, {5}, {0}, {3, 3, 3}, {1e17, 1e17}, {1e17, 1e17 + 16}, {-1e308, 1e308}, {huge, -huge, huge}, {huge},
		{nan}, {1, nan, math.Inf(1), 2}, {0, -1}, {-1, 0, 4}, {tiny}, {tiny, 2 * tiny}, {tiny, huge}, {-7, -7}} {
		for _, style := range styles() {
			for i, change := range changes {
				spec := daily(style, values...)
				spec.Width, spec.Height = 300, 200
				change(&spec)
				name := fmt.Sprint(style, values, " change ", i)
				layout, err := Lay(spec, testFonts(t))
				if input := new(InputError); errors.As(err, &input) && input.Parameter == "log" && !slices.ContainsFunc(values, func(v float64) bool { return v > 0 }) {
					continue
				} else if err != nil {
					t.Fatalf("%s: %v", name, err)
				}
				checkSound(t, name, layout)
				written(t, layout, PNG)
				layout.Marks()
			}
		}
	}
}

func TestBadInputNamesItsParameter(t *testing.T) {
	for _, test := range []struct {
		parameter string
		change    func(*Spec)
	}{
		{"ymin", func(s *Spec) { s.YMin, s.YMax = kpi.BoundAt(5), kpi.BoundAt(1) }},
		{"ymin", func(s *Spec) { s.YMin, s.YMax = kpi.BoundAt(5), kpi.BoundAt(5) }},
		{"ymin", func(s *Spec) { s.YMin, s.Log = kpi.BoundAt(0), true }},
		{"ymax", func(s *Spec) { s.YMax, s.Log = kpi.BoundAt(-1), true }},
		{"log", func(s *Spec) { s.Log = true }},
		{"width", func(s *Spec) { s.Width = 0 }},
		{"width", func(s *Spec) { s.Width, s.Height = 30000, 30000 }},
		{"height", func(s *Spec) { s.Height = math.MaxInt }},
		{"scale", func(s *Spec) { s.Scale = math.NaN() }},
		{"style", func(s *Spec) { s.Style = "pie" }},
	} {
		spec := daily(Line, 0, -1)
		test.change(&spec)
		_, err := Lay(spec, testFonts(t))
		if input := new(InputError); !errors.As(err, &input) || input.Parameter != test.parameter || !strings.Contains(input.Message, test.parameter) {
			t.Errorf("got %#v, want an error about %s", err, test.parameter)
		}
	}
}

func TestPictureSaysWhatItLeavesOut(t *testing.T) {
	for _, style := range styles() {
		layout := lay(t, monthly(style, 200))
		all := texts(layout)
		for _, want := range []string{fmt.Sprintf("Showing %d of 200 series", layout.Shown()), "Partial month", fmt.Sprint("Depot ", layout.Shown()-1)} {
			if !slices.Contains(all, want) || layout.Shown() < 12 {
				t.Errorf("%s: %q is not among %q", style, want, all)
			}
		}
		if all := texts(lay(t, daily(style, math.NaN()))); !slices.Contains(all, "No data in this range") {
			t.Errorf("%s with no data: %q", style, all)
		}
	}
	spec := daily(Line, 10, 0, 1000)
	spec.Log = true
	if all := texts(lay(t, spec)); !slices.Contains(all, "Zero and less not shown") {
		t.Errorf("a logarithmic axis hides a zero silently: %q", all)
	}
}

func TestPartialBucketLooksDifferent(t *testing.T) {
	for _, style := range []Style{Line, Points, Bars, Area, Heatmap, Spark} {
		spec := daily(style, 24, 24, 6)
		spec.Bucketed, spec.Footer = true, "Footer"
		whole := decoded(t, written(t, lay(t, spec), PNG))
		spec.Series[0].Points[2].Partial = true
		layout := lay(t, spec)
		partial, changed := decoded(t, written(t, layout, PNG)), 0
		box := layout.Marks()[2].Box
		for i := range box.Dx() * box.Dy() {
			if x, y := box.Min.X+i%box.Dx(), box.Min.Y+i/box.Dx(); whole.At(x, y) != partial.At(x, y) {
				changed++
			}
		}
		if changed < 10 {
			t.Errorf("%s: only %d pixels tell that the bucket is partial", style, changed)
		}
	}
}

func TestColorsFollowKeys(t *testing.T) {
	colorsOf := func(keys ...string) []color.RGBA {
		series := make([]Series, len(keys))
		for i, key := range keys {
			series[i].Key = key
		}
		return themeOf(false).seriesColors(series)
	}
	if b := colorsOf("A", "B", "C")[1]; b != colorsOf("B", "C")[0] || b != colorsOf("C", "B", "A")[1] {
		t.Error("B changes its colour")
	}
	keys := strings.Fields("Oslo Bern Rome Kyiv Riga Lima Doha Baku Apia Suva Male Juba")
	colors := colorsOf(keys...)
	slices.Reverse(keys)
	for i, c := range colorsOf(keys...) {
		if slices.Index(colors, c) != len(keys)-1-i {
			t.Errorf("%s shares a colour, or changes it with the order", keys[i])
		}
	}
}

func TestSignsStackApart(t *testing.T) {
	for _, style := range []Style{Bars, Area} {
		spec := daily(style, 10, 10)
		spec.Bucketed, spec.Additive = true, true
		for _, value := range []float64{-5, 20, -15, 10} {
			spec.Series = append(spec.Series, Series{Key: fmt.Sprint("by ", value), Points: daily(style, value, value).Series[0].Points})
		}
		layout := lay(t, spec)
		want := [][2]float64{{10, 0}, {0, -5}, {30, 10}, {-5, -20}, {40, 30}}
		if len(layout.Marks()) != 10 {
			t.Fatalf("%s: %d marks", style, len(layout.Marks()))
		}
		for _, mark := range layout.Marks() {
			top, bottom := heightOf(t, layout, want[mark.Series][0], "20", 20), heightOf(t, layout, want[mark.Series][1], "20", 20)
			if math.Abs(float64(mark.Box.Min.Y)-top) > 1 || math.Abs(float64(mark.Box.Max.Y)-bottom) > 1 {
				t.Errorf("%s: series %d is at %v, want %.0f to %.0f", style, mark.Series, mark.Box, top, bottom)
			}
		}
	}
}

func TestBarsStartAtZero(t *testing.T) {
	for _, values := range [][]float64{{95, 100}, {-95, 100}} {
		spec := daily(Bars, values...)
		layout := lay(t, spec)
		for i, bar := range seriesShapes(spec, layout, rectangleShape) {
			end, zero := heightOf(t, layout, values[i], "100", 100), heightOf(t, layout, 0, "100", 100)
			if math.Abs(float64(bar.points[0].Y)-min(end, zero)) > 1 || math.Abs(float64(bar.points[1].Y)-max(end, zero)) > 1 {
				t.Errorf("the bar of %v is at %v, want %.0f to %.0f", values[i], bar.points, zero, end)
			}
		}
	}
}

func TestValueIsNotRoundedOntoItsTarget(t *testing.T) {
	for want, value := range map[string]float64{"99.998%": 99.998, "99.499%": 99.499, "42.3%": 42.3456} {
		spec := daily(Rank, value)
		spec.Unit, spec.Target.Min = "%", kpi.BoundAt(99.5)
		if all := texts(lay(t, spec)); !slices.Contains(all, want) {
			t.Errorf("%q is not among %q", want, all)
		}
	}
}
