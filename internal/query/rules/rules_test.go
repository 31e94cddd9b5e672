package rules

import (
	"errors"
	"testing"

	"kpiserver/facets"
	"kpiserver/kpi"
)

func TestWhatTheNumbersOfARollupAre(t *testing.T) {
	day, month := kpi.One(kpi.Day), kpi.One(kpi.Month)
	own, asked := kpi.Target{Max: kpi.BoundAt(2)}, kpi.Target{Max: kpi.BoundAt(60)}
	metric := kpi.Metric{Name: "Rain", Unit: "mm", Cadence: day, Target: own}
	for rollup, want := range map[Rollup]Measure{
		{Function: kpi.Mean, Every: month, Pooled: true}:      {Unit: "mm", Target: own},
		{Function: kpi.Count, Every: day}:                     {AddsOverTime: true, AddsOverSeries: true},
		{Function: kpi.Compliance, Every: day}:                {Unit: "%"},
		{Function: kpi.Sum, Every: day}:                       {Unit: "mm", Target: own, AddsOverTime: true, AddsOverSeries: true},
		{Function: kpi.Sum, Every: day, Pooled: true}:         {Unit: "mm", AddsOverTime: true, AddsOverSeries: true},
		{Function: kpi.Sum, Every: month}:                     {Unit: "mm", AddsOverTime: true, AddsOverSeries: true},
		{Function: kpi.Sum, Every: month, Target: asked}:      {Unit: "mm", Target: asked, AddsOverTime: true, AddsOverSeries: true},
		{Function: kpi.SumOfLast, Every: month}:               {Unit: "mm", Target: own, AddsOverSeries: true},
		{Function: kpi.SumOfLast, Every: month, Pooled: true}: {Unit: "mm", AddsOverSeries: true},
	} {
		want.Name = "Rain"
		if got := RolledUp(metric, rollup); got != want {
			t.Errorf("%+v gives %+v, want %+v", rollup, got, want)
		}
	}
}

func TestCheckNamesTheParameterAtFault(t *testing.T) {
	dates, hour := kpi.Metric{Dates: true}, kpi.One(kpi.Hour)
	for i, c := range []struct {
		err  error
		want string
	}{
		{Check(facets.Percentile, kpi.Bound{}, kpi.Period{}, dates), "p"},
		{Check(facets.Percentile, kpi.BoundAt(0), kpi.Period{}, dates), ""},
		{Check(facets.Compliance, kpi.Bound{}, kpi.Period{}, dates), "target"},
		{Check(facets.Sum, kpi.Bound{}, hour, dates), "every"},
		{Check(facets.Sum, kpi.Bound{}, hour, kpi.Metric{}), ""},
		{Check(facets.Values, kpi.Bound{}, hour, dates), ""},
	} {
		got := ""
		if problem, ok := errors.AsType[*facets.Problem](c.err); ok {
			got = problem.Parameter
		}
		if got != c.want {
			t.Errorf("case %d gives %v, want a problem with %q", i, c.err, c.want)
		}
	}
}

func TestTheDefaultBucketIsTheFinestThatSuitsTheCadenceAndGivesAHundred(t *testing.T) {
	hourly := kpi.Metric{Cadence: kpi.One(kpi.Hour)}
	for length, want := range map[kpi.Time]kpi.Unit{kpi.OneMinute: kpi.Hour, 100 * kpi.OneHour: kpi.Hour, 101 * kpi.OneHour: kpi.Day, 101 * kpi.OneDay: kpi.Week} {
		if got := DefaultEvery(hourly, kpi.Calendar{}, kpi.Range{To: length}); got != kpi.One(want) {
			t.Errorf("over %d, it is %s", length, got)
		}
	}
}

func TestAGroupFilterIsReadByItsLongestClassificationFirst(t *testing.T) {
	readings := ReadGroupFilter("a:b:c", []string{"a", "other", "a:b"})
	if len(readings) != 3 || readings[0] != (GroupFilter{"a:b", "c"}) || readings[1] != (GroupFilter{"a", "b:c"}) || readings[2] != (GroupFilter{Pattern: "a:b:c"}) {
		t.Errorf("the readings are %#v", readings)
	}
	if got := OneGroup("a", "x*").String(); got != `a:x\*` {
		t.Errorf("one group is written %s", got)
	}
}
