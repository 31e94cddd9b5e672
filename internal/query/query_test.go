package query

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
)

// shops has the sales of days 0 to 2. ash and birch are in the north, birch and cedar by the sea, and idle sold nothing.
type shops struct{ reads int }

func (*shops) sales() map[string][]float64 {
	return map[string][]float64{"ash": {1, 2, 3}, "birch": {10, 20, 30}, "cedar": {5, 5, 5}}
}

func (*shops) Metrics(context.Context) ([]kpi.Metric, error) {
	return []kpi.Metric{{Key: "sales", Rollup: kpi.RuleSum, Dates: true, Cadence: kpi.One(kpi.Day)}}, nil
}

func (*shops) Entities(context.Context) ([]kpi.Entity, error) {
	return []kpi.Entity{{Key: "ash"}, {Key: "birch"}, {Key: "cedar"}, {Key: "idle"}}, nil
}

func (*shops) Groups(context.Context) ([]kpi.Group, error) {
	return []kpi.Group{{Classification: "region", Key: "north"}, {Classification: "place", Key: "sea"}}, nil
}

func (*shops) Members(_ context.Context, classification string) ([]dao.Membership, error) {
	if classification == "region" {
		return []dao.Membership{{Group: "north", Entity: "ash"}, {Group: "north", Entity: "birch"}}, nil
	}
	return []dao.Membership{{Group: "sea", Entity: "birch"}, {Group: "sea", Entity: "cedar"}}, nil
}

func (s *shops) Extents(context.Context, string, []string) (extents []dao.Extent, err error) {
	for entity := range s.sales() {
		extents = append(extents, dao.Extent{Entity: entity, Last: 2 * kpi.OneDay})
	}
	return extents, nil
}

func (*shops) NewestTimes(context.Context, string, string, int) ([]kpi.Time, error) {
	return []kpi.Time{0, kpi.OneDay, 2 * kpi.OneDay}, nil
}

func (s *shops) Measurements(_ context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	s.reads++
	for _, entity := range selection.Entities {
		for i, value := range s.sales()[entity] {
			if err := emit(kpi.Measurement{Entity: entity, Time: kpi.Time(i) * kpi.OneDay, Value: value, Weight: 1}); err != nil {
				return err
			}
		}
	}
	return nil
}

func roomy() Limits {
	return Limits{Points: 100, Measurements: 100, PercentileValues: 100, Reserve: func(int64) error { return nil }}
}

// numbers asks without a cache, and gives each series as its key and its values.
func numbers(t *testing.T, source *shops, q Question, limits Limits) (string, error) {
	t.Helper()
	uncached, err := dao.New(t.Context(), dao.Options{Sources: []dao.NamedSource{{Source: source}}})
	if err != nil {
		t.Fatal(err)
	}
	defer uncached.Close()
	data, err := uncached.Begin().Dataset(t.Context(), "sales")
	if err != nil {
		t.Fatal(err)
	}
	q.Subject, q.Zone = facets.Rollup, time.UTC
	answer, err := Ask(t.Context(), data, q, limits)
	if err != nil {
		return "", err
	}
	var series []string
	for aggregates, err := range answer.Aggregates(t.Context(), len(answer.Series)) {
		if err != nil {
			return "", err
		}
		text := answer.Series[len(series)].Key
		for _, aggregate := range aggregates {
			text += fmt.Sprint(" ", aggregate.Value)
		}
		series = append(series, text)
	}
	return strings.Join(series, ", "), nil
}

func TestSelectingSeries(t *testing.T) {
	for want, selection := range map[string]Selection{
		"ash 6, birch 60, cedar 15": {Grouping: facets.Entities},
		"ash 6, idle NaN":           {Grouping: facets.Entities, Entities: []string{"idle", "a*"}},
		"birch 60":                  {Grouping: facets.Entities, Groups: []string{"north", "place:sea"}},
		"cedar 15":                  {Grouping: facets.Entities, Groups: []string{"region:(none)"}},
		"north 66, (none) 15":       {Grouping: facets.Groups},
		"sea 75":                    {Grouping: facets.Groups, Groups: []string{"sea"}},
		"north 60, (none) 15":       {Grouping: facets.Groups, Groups: []string{"sea"}, By: "region"},
		"all 81":                    {Grouping: facets.All},
	} {
		if got, err := numbers(t, new(shops), Question{Selection: selection, Every: kpi.One(kpi.All)}, roomy()); got != want {
			t.Errorf("%+v gives %q, %v; want %q", selection, got, err, want)
		}
	}
	for parameter, selection := range map[string]Selection{
		"entity": {Entities: []string{"oak"}}, "group": {Groups: []string{"(none)"}}, "by": {Grouping: facets.Groups, By: "size"},
	} {
		if _, err := numbers(t, new(shops), Question{Selection: selection}, roomy()); parameterOf(err) != parameter {
			t.Errorf("%+v gives %v", selection, err)
		}
	}
}

func TestSortingGoesByTheWholeRangeAndReadsOnceForOneBucket(t *testing.T) {
	top := Question{Selection: Selection{Grouping: facets.Entities}, Order: facets.ByValueDescending, Limit: 2}
	if got, err := numbers(t, new(shops), top, roomy()); got != "birch 10 20 30, cedar 5 5 5" {
		t.Errorf("got %q, %v", got, err)
	}
	source := new(shops)
	top.Every, top.Range = kpi.One(kpi.All), kpi.Range{From: kpi.OneDay, To: 3 * kpi.OneDay}
	if got, err := numbers(t, source, top, roomy()); got != "birch 50, cedar 10" || source.reads != 1 {
		t.Errorf("got %q, %v, in %d reads", got, err, source.reads)
	}
}

func TestEachLimitRefusesOneMoreThanItAllows(t *testing.T) {
	const need = 9 // points and measurements
	for name, set := range map[string]func(*Limits, int){
		"limits.points":       func(l *Limits, n int) { l.Points = n },
		"limits.measurements": func(l *Limits, n int) { l.Measurements = int64(n) },
	} {
		for _, allowed := range []int{need - 1, need} {
			limits := roomy()
			set(&limits, allowed)
			_, err := numbers(t, new(shops), Question{Selection: Selection{Grouping: facets.Entities}}, limits)
			if refused := err != nil && strings.Contains(err.Error(), name); refused != (allowed < need) {
				t.Errorf("with %s at %d, it gives %v", name, allowed, err)
			}
		}
	}
}
