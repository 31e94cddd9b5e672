package arrange

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"kpiserver/facets"
	"kpiserver/kpi"
)

func TestSortKeepsTiesAndPutsNoValueLast(t *testing.T) {
	values := map[string]float64{"a": 2, "b": math.NaN(), "c": -1, "d": 2}
	for order, want := range map[facets.Sort]string{facets.ByName: "[a b c d]", facets.ByValue: "[c a d b]", facets.ByValueDescending: "[a d c b]"} {
		names := []string{"a", "b", "c", "d"}
		Sort(names, order, func(name string) float64 { return values[name] })
		if got := fmt.Sprint(names); got != want {
			t.Errorf("by %s: got %s, want %s", order, got, want)
		}
	}
}

func TestARankingTakesTheLatestBucketThatAnySeriesHas(t *testing.T) {
	none := math.NaN()
	series := func(yield func([]kpi.Aggregate, error) bool) {
		for _, values := range [][3]float64{{9, none, none}, {1, 2, none}, {none, 5, none}} {
			yield([]kpi.Aggregate{{Value: values[0]}, {Value: values[1]}, {Value: values[2]}}, nil)
		}
	}
	bucket, places, err := RankLatest(series, facets.ByValueDescending)
	if got := fmt.Sprint(bucket, places, err); got != "1 [{2 5} {1 2} {0 NaN}] <nil>" {
		t.Errorf("got %s", got)
	}
}

func measurementsOf(estimate float64, within kpi.Range, series ...kpi.Block) Measurements {
	return Measurements{Series: len(series), Range: within, Estimate: estimate, Read: func(window kpi.Range, add func(int, kpi.Block) error) error {
		for i, whole := range series {
			if run := whole.Within(window); run.Len() > 0 {
				if err := add(i, run); err != nil {
					return err
				}
			}
		}
		return nil
	}}
}

func TestSideBySideGivesTheSameRowsWhateverTheEstimate(t *testing.T) {
	a := kpi.Block{Times: []kpi.Time{1, 5, 5, 900}, Values: []float64{10, 11, 12, 13}}
	b := kpi.Block{Times: []kpi.Time{5, 7}, Values: []float64{20, 21}}
	for _, estimate := range []float64{0, 6, 1e9} {
		var rows []string
		cells := make([]kpi.Aggregate, 2)
		err := SideBySide(measurementsOf(estimate, kpi.Range{To: 1000}, a, b), cells, func(time kpi.Time) bool {
			rows = append(rows, fmt.Sprint(time, cells[0].Value, cells[1].Value))
			return true
		})
		if want := []string{"1 10 NaN", "5 11 20", "5 12 NaN", "7 NaN 21", "900 13 NaN"}; err != nil || !slices.Equal(rows, want) {
			t.Errorf("with an estimate of %v: got %q, %v", estimate, rows, err)
		}
	}
}

func TestAWindowThatOverflowsIsReadAgainInPieces(t *testing.T) {
	const length = 1 << 16
	var block kpi.Block
	for i := range length {
		block.Append(kpi.Time(i), 1, 1)
	}
	series := slices.Repeat([]kpi.Block{block}, windowOverflow/length+1)
	next := kpi.Time(0)
	err := SideBySide(measurementsOf(1, kpi.Range{To: length}, series...), make([]kpi.Aggregate, len(series)), func(time kpi.Time) bool {
		next++
		return time == next-1
	})
	if err != nil || next != length {
		t.Errorf("the rows end at %d, with %v", next, err)
	}
}
