package derive

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestLimitsAreThosePublishedWithNHSRplotthedots(t *testing.T) {
	limits := LimitsOf([]float64{1, 2, 1, 2, 10, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1})
	for _, pair := range [][2]float64{{limits.Mean, 1.94}, {limits.Lower, -3.06}, {limits.Upper, 6.95}} {
		if math.Abs(pair[0]-pair[1]) > 0.005 {
			t.Errorf("got %+v, want %v among them", limits, pair[1])
		}
	}
}

func TestLimitsNeedTwelveValues(t *testing.T) {
	values := append(slices.Repeat([]float64{1, 3}, 5), 1, math.NaN())
	if limits := LimitsOf(values); limits.Known() || limits.Basis != 11 {
		t.Errorf("eleven values and a gap give %+v", limits)
	}
	if got, want := LimitsOf(append(values, 3)), (Limits{Mean: 2, Lower: 2 - 5.32, Upper: 2 + 5.32, Basis: 12}); math.Abs(got.Upper-want.Upper) > 1e-12 || got.Mean != 2 {
		t.Errorf("twelve values give %+v, want %+v", got, want)
	}
}

func TestAConstantSeriesHasNoSignal(t *testing.T) {
	for _, value := range []float64{0, 0.1, -1e300, 1.0 / 3} {
		values := slices.Repeat([]float64{value}, 23)
		limits := LimitsOf(values)
		if limits != (Limits{Mean: value, Lower: value, Upper: value, Basis: 23}) {
			t.Errorf("%v gives %+v", value, limits)
		}
		if signals := limits.Signals(values); !slices.Equal(signals, make([]Signal, 23)) {
			t.Errorf("%v gives %q", value, signals)
		}
	}
}

func TestEachValueHasTheFirstSignalThatApplies(t *testing.T) {
	limits, gap := Limits{Mean: 0, Lower: -9, Upper: 9, Basis: 12}, math.NaN()
	for _, c := range []struct {
		values []float64
		want   string // each signal's first letter
	}{
		{[]float64{9, 0, 0, 10, 0, 0, -10}, "...o..o"},
		{[]float64{1, 1, 1, 1, 1, 1, 0}, "......."},
		{[]float64{0, -1, -1, -1, gap, -1, -1, -1, -1, 1}, ".sss.ssss."},
		{[]float64{-3, -2, -1, 0, 1, 2, 2}, "......."},
		{[]float64{3, 3, 2, 1, 0, -1, -2, -3, 0}, ".ttttttt."},
		{[]float64{7, 0, 7, 0, 0, 7, -7, 6, 6}, "n.n......"},
		{[]float64{-7, -10, 0}, "no."},
		{[]float64{7, 7, 1, 2, 3, 4, 5, 7, 10, 1}, "nnttttttos"},
	} {
		var got strings.Builder
		for _, signal := range limits.Signals(c.values) {
			got.WriteByte((signal + ".")[0])
		}
		if got.String() != c.want {
			t.Errorf("%v gives %s, want %s", c.values, &got, c.want)
		}
	}
}
