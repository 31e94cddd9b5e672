package chart

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kpiserver/kpi"
)

func cellStyles() []Style { return []Style{Number, Panels, Scorecard, Control} }

// inCells gives a spec a style with cells, and its series what that style needs.
func inCells(spec Spec, style Style) Spec {
	spec.Style, spec.EarlierName = style, "A year earlier"
	spec.Log = spec.Log && (style == Panels || style == Control)
	for i := range spec.Series {
		series := &spec.Series[i]
		series.Earlier = slices.Clone(series.Points)
		low, high := math.Inf(1), math.Inf(-1)
		for j, point := range series.Points {
			series.Earlier[j].Value *= 0.8
			if kpi.Finite(point.Value) {
				low, high = min(low, point.Value), max(high, point.Value)
			}
		}
		series.Previous = &series.Earlier[0]
		series.Limits = &Limits{Mean: low/2 + high/2, Lower: low*0.9 + high*0.1, Upper: low*0.1 + high*0.9, Basis: len(series.Points), Needed: 2}
		for j, point := range series.Points {
			if j%3 == 0 && kpi.Finite(point.Value) {
				series.Limits.Signals = append(series.Limits.Signals, Signal{point, signalStyles()[j%4].kind})
			}
		}
	}
	return spec
}

func wantTexts(t *testing.T, layout *Layout, want ...string) {
	t.Helper()
	for _, text := range want {
		absent, negated := strings.CutPrefix(text, "!")
		if slices.Contains(texts(layout), absent) == negated {
			t.Errorf("want %q among %q", text, texts(layout))
		}
	}
}

func TestCellsStaySoundAtEverySize(t *testing.T) {
	for seed := range uint64(2400) {
		random := rand.New(rand.NewPCG(seed, 1))
		spec := inCells(randomSpec(random), cellStyles()[seed%4])
		if random.IntN(3) == 0 {
			spec.Title = ""
		}
		if random.IntN(3) == 0 {
			spec.Panels = []Panel{{Unit: "kg", Target: spec.Target}, {Unit: "%"}}
			spec.Unit, spec.Target = "", kpi.Target{}
		}
		for i := range spec.Series {
			if spec.Panels != nil {
				spec.Series[i].Metric, spec.Series[i].Panel = i%2, i%2
			} else if seed%8 < 4 {
				spec.Series[i].Pair = Pair{fmt.Sprint(i / 3), spec.Series[i/3].Name, fmt.Sprint(i % 3), spec.Series[i%3].Name}
			}
		}
		layout := lay(t, spec)
		name := fmt.Sprintf("seed %d, %s at %d × %d", seed, spec.Style, spec.Width, spec.Height)
		checkSound(t, name, layout)
		if shown := fmt.Sprintf("%d of %d", layout.Shown(), len(spec.Series)); layout.Shown() < len(spec.Series) && !strings.Contains(strings.Join(texts(layout), " "), shown) {
			t.Errorf("%s: series are left out silently", name)
		}
	}
	for _, style := range cellStyles() {
		for _, size := range [][2]int{{16, 16}, {60, 14}, {120, 30}, {200, 60}, {159, 300}, {160, 110}, {200, 140}, {900, 100}} {
			for _, count := range []int{0, 1, 30} {
				spec := inCells(monthly(style, count), style)
				spec.Width, spec.Height = size[0], size[1]
				checkSound(t, fmt.Sprint(style, size, count), lay(t, spec))
			}
		}
	}
}

// compared is a number of days from 1 January 2024, each held against the one before.
func compared(values ...float64) Spec {
	spec := daily(Number, values...)
	spec.Bucketed, spec.EarlierName = true, "The day before"
	series := &spec.Series[0]
	series.Earlier = slices.Clone(series.Points)
	for i := range series.Earlier {
		series.Earlier[i].Value = append([]float64{math.NaN()}, values...)[i]
	}
	return spec
}

func TestANumberSaysItsLatestCompleteBucket(t *testing.T) {
	partial := func(days ...int) func(*Spec) {
		return func(spec *Spec) {
			for _, day := range days {
				spec.Series[0].Points[day].Partial = true
			}
		}
	}
	aim := func(spec *Spec) { spec.Target.Min = kpi.BoundAt(120) }
	for _, c := range []struct {
		values []float64
		change func(*Spec)
		want   string
	}{
		{[]float64{80, 100, 3}, partial(2), "100, 2 Jan 2024. Up 25.0% from 80 the day before."},
		{[]float64{80, 60, math.NaN()}, partial(), "60, 2 Jan 2024. Down 25.0% from 80 the day before."},
		{[]float64{3}, partial(0), "3, 1 Jan 2024 (partial)."},
		{[]float64{7, 7}, partial(), "7, 2 Jan 2024. No change from 7 the day before."},
		{[]float64{0, 5}, partial(), "5, 2 Jan 2024. Up 5 from 0 the day before."},
		{[]float64{-4, 5}, partial(), "5, 2 Jan 2024. Up 9 from −4 the day before."},
		{[]float64{40, 50}, func(spec *Spec) { spec.Unit = "%" }, "50%, 2 Jan 2024. Up 10 pts from 40% the day before."},
		{[]float64{1e6, 1.2e6}, func(spec *Spec) { spec.Unit = "USD" }, "$1.2M, 2 Jan 2024. Up 20.0% from $1M the day before."},
		{[]float64{100}, aim, "100, 1 Jan 2024. Below target (≥ 120)."},
		{[]float64{120}, aim, "120, 1 Jan 2024. On target (≥ 120)."},
		{[]float64{100}, func(spec *Spec) { aim(spec); partial(0)(spec) }, "100, 1 Jan 2024 (partial). Target (≥ 120)."},
		{[]float64{100}, func(spec *Spec) { spec.Series[0].TargetMax = []Point{{Time: date(2024, 1, 1), Value: 90}} }, "100, 1 Jan 2024. Above target (≤ 90)."},
	} {
		spec := compared(c.values...)
		c.change(&spec)
		if got := lay(t, spec).Findings(); !slices.Equal(got, []string{c.want}) {
			t.Errorf("%v: got %q, want %q", c.values, got, c.want)
		}
	}
}

func TestAChangeIsColouredOnlyIfItsDirectionIsKnown(t *testing.T) {
	theme := themeOf(false)
	for better, want := range map[kpi.Better]Tone{"": Plain, kpi.Higher: Good, kpi.Lower: Bad} {
		spec := compared(80, 100)
		spec.Series[0].Better = better
		layout := lay(t, spec)
		if got := layout.labels[slices.Index(texts(layout), "Up 25.0%")].color; got != theme.toned(want, theme.text) {
			t.Errorf("better %q: the change is %v", better, got)
		}
	}
}

func TestPanelsShareAScaleWithinAUnit(t *testing.T) {
	for _, c := range []struct {
		units  [2]string
		factor float64
		shared bool
	}{{[2]string{"kg", "kg"}, 50, true}, {[2]string{"kg", "m"}, 2, false}, {[2]string{}, 2, true}, {[2]string{}, 50, false}} {
		spec := daily(Panels, 1, 2, 3)
		spec.Series = append(spec.Series, daily(Panels, 3, 3*c.factor, 3).Series[0])
		spec.Series[1].Metric, spec.Series[1].Panel, spec.Panels = 1, 1, []Panel{{Unit: c.units[0]}, {Unit: c.units[1]}}
		layout, heights := lay(t, spec), map[int]bool{}
		for _, mark := range layout.Marks() {
			if mark.Point.Value == 3 {
				heights[mark.Box.Min.Y] = true
			}
		}
		if (len(heights) == 1) != c.shared || slices.Contains(texts(layout), "Scales differ between metrics") == c.shared {
			t.Errorf("%+v: 3 is drawn at %v, with %q", c, heights, texts(layout))
		}
	}
}

func TestPanelsOfPairsAreLeftOutWhole(t *testing.T) {
	spec := monthly(Panels, 90)
	for i := range spec.Series {
		spec.Series[i].Pair = Pair{fmt.Sprint(i / 3), fmt.Sprint("Shop ", i/3), fmt.Sprint(i % 3), fmt.Sprint("Kind ", i%3)}
	}
	layout := lay(t, spec)
	if shown := layout.Shown(); shown%3 != 0 || shown < 27 || shown == 90 {
		t.Fatalf("%d series are shown", shown)
	}
	wantTexts(t, layout, "Shop 0", fmt.Sprint("Shop ", layout.Shown()/3-1), fmt.Sprint("!Shop ", layout.Shown()/3))
	if count := strings.Count(strings.Join(texts(layout), "|"), "Kind 2"); count != 1 {
		t.Errorf("a line is named %d times", count)
	}
}

func TestAControlChartGivesItsVerdict(t *testing.T) {
	spec := daily(Control, 5, 5, math.NaN(), 5, 9, 5)
	spec.Bucketed = true
	points, none := spec.Series[0].Points, math.NaN()
	for _, c := range []struct {
		limits Limits
		want   []string
	}{
		{Limits{5, 5, 5, 12, 12, nil}, []string{"No signal: the value does not vary.", "Mean and limits", "!Upper limit"}},
		{Limits{none, none, none, 5, 12, nil}, []string{"No limits yet: they need 12 complete days, and the range has 5.", "!Mean"}},
		{Limits{6, 4, 8, 12, 12, []Signal{{points[4], Outside}}}, []string{
			"No signal now. The last was 5 Jan 2024, which is above the upper limit.", "Outside the limits", "!7 rising or falling", "Upper limit", "Lower limit",
		}},
		{Limits{6, 1, 11, 12, 12, []Signal{{points[5], Trend}}}, []string{"Signal: 6 Jan 2024 is part of a steady fall.", "7 rising or falling", "11"}},
	} {
		spec.Series[0].Limits = &c.limits
		layout := lay(t, spec)
		checkSound(t, c.want[0], layout)
		wantTexts(t, layout, c.want...)
	}
}

func TestATableSaysWhatItLeavesOut(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 2))
		spec, table := randomSpec(random), Table{KeepsLast: seed%2 == 0}
		for i := range 1 + random.IntN(25) {
			table.Columns = append(table.Columns, TableColumn{Heading: strings.Repeat("Heading ", random.IntN(6)), Right: i%4 != 0})
		}
		for i := range 1 + random.IntN(60) {
			row := []TableCell{{Text: fmt.Sprint("r", i)}}
			for range table.Columns[1:] {
				row = append(row, TableCell{Text: strings.Repeat("12", random.IntN(9)), Sign: partialSign[:random.IntN(2)]})
			}
			table.Rows = append(table.Rows, row)
		}
		layout, err := LayTable(spec, table, testFonts(t))
		if err != nil {
			t.Fatal(err)
		}
		name := fmt.Sprintf("seed %d at %d × %d", seed, spec.Width, spec.Height)
		checkSound(t, name, layout)
		if says := strings.Contains(layout.Omission(), fmt.Sprintf("%d of %d rows", layout.Shown(), len(table.Rows))); says != (layout.Shown() < len(table.Rows)) {
			t.Errorf("%s: %d of %d rows are shown, and it says %q", name, layout.Shown(), len(table.Rows), layout.Omission())
		}
		if kept := map[bool]int{true: len(table.Rows) - 1}[table.KeepsLast]; !slices.Contains(texts(layout), fmt.Sprint("r", kept)) {
			t.Errorf("%s: row %d is missing", name, kept)
		}
	}
}

func TestAChangeThatRoundsToNothingHasNoSign(t *testing.T) {
	if got := (Panel{}).ChangeCell(Point{Value: 100_000}, Point{Value: 99_999}, "").Text; got != "0.0%" {
		t.Errorf("got %q", got)
	}
}
