package chart

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"kpiserver/kpi"
)

func scaledBy(points []Point, factor float64) []Point {
	points = slices.Clone(points)
	for i := range points {
		points[i].Value *= factor
	}
	return points
}

// inPanels makes each of so many metrics a panel, and deals the series out to them.
func inPanels(spec Spec, metrics int) Spec {
	for i := range metrics {
		spec.Panels = append(spec.Panels, Panel{Name: fmt.Sprint("Metric ", i), Unit: fmt.Sprint("unit", i)})
	}
	for i := range spec.Series {
		spec.Series[i].Metric, spec.Series[i].Panel = i%metrics, i%metrics
	}
	return spec
}

func hasText(layout *Layout, text string) bool { return slices.Contains(texts(layout), text) }

func TestPanelsShareTheTimeAxis(t *testing.T) {
	spec := inPanels(monthly(Line, 2), 2)
	spec.Series[1].Points = scaledBy(spec.Series[1].Points, 1e-4)
	layout := lay(t, spec)
	marks := layout.Marks()
	for i, upper := range marks[:len(marks)/2] {
		lower := marks[len(marks)/2+i]
		if upper.Series != 0 || lower.Series != 1 || upper.Box.Min.X != lower.Box.Min.X || upper.Box.Max.Y > lower.Box.Min.Y {
			t.Errorf("%+v is not right above %+v", upper, lower)
		}
	}
	if len(marks) != 28 || !hasText(layout, "unit0") || !hasText(layout, "unit1") {
		t.Errorf("%d marks, and the texts %q", len(marks), texts(layout))
	}
}

func TestEveryMetricIsDrawnOrThePictureIsRefused(t *testing.T) {
	random, drawn, refused := rand.New(rand.NewPCG(3, 4)), 0, 0
	for range 400 {
		style, metrics := []Style{Line, Points, Bars, Heatmap, Rank, Spark}[random.IntN(6)], 2+random.IntN(3)
		spec := inPanels(monthly(style, metrics*(1+random.IntN(6))), metrics)
		spec.Width, spec.Height, spec.EarlierName = 100+random.IntN(1100), 80+random.IntN(800), "A year earlier"
		for i := 0; random.IntN(2) == 0 && i < len(spec.Series); i++ {
			series := &spec.Series[i]
			series.Earlier, series.TargetMin, series.TargetName = scaledBy(series.Points, 0.8), scaledBy(series.Points, 1.1), "Target ≥ Plan"
		}
		name := fmt.Sprintf("%s of %d metrics in %d × %d", style, metrics, spec.Width, spec.Height)
		layout, err := Lay(spec, testFonts(t))
		if input, ok := errors.AsType[*InputError](err); ok && input.Parameter == "height" {
			refused++
			continue
		} else if err != nil {
			t.Fatal(name, err)
		}
		drawn++
		checkSound(t, name, layout)
		for metric := range metrics {
			if !slices.ContainsFunc(layout.Marks(), func(mark Mark) bool { return mark.Series%metrics == metric }) {
				t.Errorf("%s lacks metric %d", name, metric)
			}
		}
	}
	if drawn < 200 || refused == 0 {
		t.Errorf("%d were drawn and %d refused", drawn, refused)
	}
}

func TestAxisHoldsEarlierValues(t *testing.T) {
	for _, style := range []Style{Line, Points, Bars, Area, Rank, Spark} {
		for _, count := range []int{1, 8} {
			spec := monthly(style, count)
			spec.EarlierName = "Before"
			for i := range spec.Series {
				spec.Series[i].Earlier = scaledBy(spec.Series[i].Points, 5)
			}
			layout := lay(t, spec)
			checkSound(t, string(style), layout)
			if !hasText(layout, "Before") && !hasText(layout, "Before, in total") {
				t.Errorf("%s does not name the earlier values: %q", style, texts(layout))
			}
			if plain := lay(t, monthly(style, count)); style != Rank && slices.Equal(plain.Marks(), layout.Marks()) {
				t.Errorf("%s of %d series made no room for them", style, count)
			}
		}
	}
}

func TestPartialBucketDoesNotMissItsTarget(t *testing.T) {
	for _, style := range []Style{Bars, Rank} {
		for _, partial := range []bool{false, true} {
			spec := monthly(style, 1)
			series := &spec.Series[0]
			series.Points[13].Partial = partial
			series.TargetMin, series.TargetName = scaledBy(series.Points, 0.5), "Target ≥ Plan"
			series.TargetMin[13].Value *= 4
			if layout := lay(t, spec); hasText(layout, "Misses the target") == partial || !hasText(layout, "Target ≥ Plan") {
				t.Errorf("%s, partial %t: %q", style, partial, texts(layout))
			}
		}
	}
}

func TestMissingMemberIsFlaggedAndExplained(t *testing.T) {
	for _, style := range styles() {
		spec := monthly(style, 2)
		spec.Series[1].Points[13].Lacking = true
		layout, flags := lay(t, spec), 0
		for _, shape := range layout.shapes {
			if shape.color == themeOf(false).warning {
				flags++
			}
		}
		if flags != 2 || !hasText(layout, "Some data is missing") { // one is the footer's
			t.Errorf("%s has %d flags and the texts %q", style, flags, texts(layout))
		}
	}
}

func TestAMemberThatIsNearlyAlwaysMissingIsToldOnlyOnce(t *testing.T) {
	for _, count := range []int{1, 3} {
		spec := monthly(Bars, count)
		for i := range spec.Series {
			series := &spec.Series[i]
			series.Earlier = scaledBy(series.Points, 0.9)
			for j := range series.Points[1:] {
				series.Points[j].Lacking = true
			}
		}
		layout := lay(t, spec)
		flagged := slices.ContainsFunc(layout.shapes, func(s shape) bool { return s.color == themeOf(false).warning })
		if flagged || !hasText(layout, "Some data is missing") {
			t.Errorf("%d series: flagged is %t, and the texts are %q", count, flagged, texts(layout))
		}
	}
}

func TestFiscalQuartersAreNamedByTheirYear(t *testing.T) {
	spec := monthly(Bars, 1)
	if err := spec.YearStart.UnmarshalText([]byte("april")); err != nil {
		t.Fatal(err)
	}
	spec.Step, spec.Range = kpi.One(kpi.Quarter), kpi.Range{From: date(2024, 4, 1), To: date(2024, 10, 1)}
	spec.Series[0].Points = []Point{{Time: date(2024, 4, 1), End: date(2024, 7, 1), Value: 1}, {Time: date(2024, 7, 1), End: date(2024, 10, 1), Value: 2}}
	if layout := lay(t, spec); !hasText(layout, "Q1") || !hasText(layout, "2024/25") || hasText(layout, "Q3") {
		t.Errorf("the texts are %q", texts(layout))
	}
}

func TestDecimalsAndSignsOfLabels(t *testing.T) {
	spec := daily(Bars, 1234.5, -0.126, 0)
	spec.Decimals, spec.Change = kpi.BoundAt(2), true
	layout := lay(t, spec)
	for _, want := range []string{"+1,234.50", "−0.13", "0.00"} {
		if !hasText(layout, want) {
			t.Errorf("%q is not among %q", want, texts(layout))
		}
	}
}
