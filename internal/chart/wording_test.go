package chart

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"kpiserver/kpi"
)

// hue is in degrees, on the plane of CIELAB.
func hue(c color.RGBA) float64 {
	lab := seen(c, [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})
	return math.Atan2(lab[2], lab[1]) * 180 / math.Pi
}

func TestALoneSeriesIsBlueAndAFewDifferInHue(t *testing.T) {
	for _, dark := range []bool{false, true} {
		theme := themeOf(dark)
		for seed := range 200 {
			series := make([]Series, 1+seed%fewColors)
			for i := range series {
				series[i].Key = fmt.Sprint(seed*7919*(i+1), "x")
			}
			colors := theme.seriesColors(series)
			if len(colors) == 1 && colors[0] != theme.series[0] {
				t.Errorf("%s alone is %v", series[0].Key, colors[0])
			}
			for i := range colors {
				for j := range i {
					if apart := math.Abs(math.Remainder(hue(colors[i])-hue(colors[j]), 360)); apart < 45 {
						t.Fatalf("dark %v: %v and %v are %.0f° apart", dark, colors[i], colors[j], apart)
					}
				}
			}
		}
	}
}

func labelOf(t *testing.T, layout *Layout, start string) label {
	t.Helper()
	i := slices.IndexFunc(texts(layout), func(text string) bool { return strings.HasPrefix(text, start) })
	if i < 0 {
		t.Fatalf("no %q in %q", start, texts(layout))
	}
	return layout.labels[i]
}

func TestCrowdedLabelsKeepLeadersAndTheTargetStandsApart(t *testing.T) {
	spec := daily(Line, 0, 100)
	spec.Series, spec.Target = nil, kpi.Target{Min: kpi.BoundAt(99)}
	for i := range 10 {
		name := fmt.Sprint("Shop ", i)
		spec.Series = append(spec.Series, Series{Key: name, Name: name, Points: daily(Line, float64(i), 100+float64(i)/10).Series[0].Points})
	}
	layout := lay(t, spec)
	area, _ := layout.PlotArea()
	for _, series := range spec.Series {
		name := labelOf(t, layout, series.Name).box()
		leads := func(s shape) bool {
			last := s.points[len(s.points)-1]
			return s.kind == lineShape && float64(last.X) > name.left-5 && math.Abs(float64(last.Y)-name.middle()) < 2
		}
		if !slices.ContainsFunc(layout.shapes, leads) {
			t.Errorf("%s has no leader", series.Name)
		}
	}
	if target := labelOf(t, layout, "Target").box(); target.right > float64(area.Min.X+area.Max.X)/2 {
		t.Errorf("the target's label is at %v, near the lines' ends", target)
	}
}

func TestAnOwnSubtitleSendsTheComputedOneToTheFooter(t *testing.T) {
	spec := monthly(Line, 2)
	spec.OwnSubtitle, spec.Remark = "North leads", "Returns are not deducted"
	layout := lay(t, spec)
	area, _ := layout.PlotArea()
	for text, below := range map[string]bool{spec.OwnSubtitle: false, spec.Subtitle: true, spec.Remark: true, spec.Footer: true} {
		if top := labelOf(t, layout, text).box().top; (top > float64(area.Max.Y)) != below {
			t.Errorf("%q is at %.0f", text, top)
		}
	}
}
