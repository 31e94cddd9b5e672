package query

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
)

func day(text string) kpi.Time {
	parsed, err := time.Parse(time.DateOnly, text)
	if err != nil {
		panic(err)
	}
	return kpi.TimeOf(parsed)
}

func moment(t *testing.T, text string) (m facets.Moment) {
	t.Helper()
	if text == "" {
		return m
	}
	if err := m.UnmarshalText([]byte(text)); err != nil {
		t.Fatal(err)
	}
	return m
}

// parameterOf gives the one that a problem is about.
func parameterOf(err error) string {
	if problem, ok := errors.AsType[*facets.Problem](err); ok {
		return problem.Parameter
	}
	return fmt.Sprint("no problem, but ", err)
}

func TestResolvingARange(t *testing.T) {
	daily := kpi.Metric{Dates: true, Cadence: kpi.One(kpi.Day)}
	events, recent, monthEnds := daily, daily, daily
	events.EmptyIsZero, recent.DefaultFrom, monthEnds.Cadence = true, "latest-7d", kpi.One(kpi.Month)
	extent := kpi.Range{From: day("2020-01-31"), To: day("2020-03-31") + 1}
	clock := facets.Clock{Now: day("2020-06-15") + kpi.OneHour, Dates: true}
	for _, c := range []struct {
		metric              kpi.Metric
		from, to, want, end string
	}{
		{daily, "", "", "2020-01-31", "2020-04-01"},
		{daily, "2020-02", "2020-02", "2020-02-01", "2020-03-01"},
		{daily, "latest-2d", "now", "2020-03-30", "2020-06-16"},
		{daily, "2021", "", "2021-01-01", "2021-01-01"},
		{daily, "", "2018", "2019-01-01", "2019-01-01"},
		{events, "", "", "2020-01-31", "2020-06-16"},
		{recent, "", "", "2020-03-25", "2020-04-01"},
		{recent, "", "2020-02", "2020-01-31", "2020-03-01"},
		{monthEnds, "", "", "2020-01-01", "2020-04-01"},
	} {
		var whole kpi.Range
		whole, clock.Latest = wholeRange(c.metric, extent, clock, false)
		got, err := resolveRange(moment(t, c.from), moment(t, c.to), c.metric, whole, clock)
		if err != nil || got != (kpi.Range{From: day(c.want), To: day(c.end)}) {
			t.Errorf("%+v gives %s to %s, %v", c, got.From.UTC(), got.To.UTC(), err)
		}
	}
	if _, err := resolveRange(moment(t, "2021"), moment(t, "2019"), daily, extent, clock); parameterOf(err) != "from" {
		t.Errorf("a range that is written backwards gives %v", err)
	}
}

func runsOf(list ...dao.Run) runs {
	return func(yield func(dao.Run, error) bool) {
		for _, run := range list {
			if !yield(run, nil) {
				return
			}
		}
	}
}

// on makes a run with a value on each day from the first on.
func on(member int, first kpi.Time, values ...float64) dao.Run {
	run := dao.Run{Index: member}
	for i, value := range values {
		run.Block.Append((first+kpi.Time(i))*kpi.OneDay, value, 1)
	}
	return run
}

func TestFilteringDropsValuesAndThenEmptyRuns(t *testing.T) {
	var got []string
	for run, err := range filtered(runsOf(on(0, 0, 1, 5, 9), on(1, 0, 1), on(2, 0, 6)), kpi.Filter{Above: kpi.BoundAt(1), Below: kpi.BoundAt(9)}) {
		got = append(got, fmt.Sprint(run.Index, run.Block.Values, err))
	}
	if want := []string{"0 [5] <nil>", "2 [6] <nil>"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRollingUpPoolsMembersAndExpectsThoseWithoutRuns(t *testing.T) {
	since := func(first kpi.Time) dao.Series {
		return dao.Series{Extent: kpi.Range{From: first * kpi.OneDay, To: 9 * kpi.OneDay}}
	}
	series := []Series{
		{Members: []dao.Series{since(0), since(0), since(1)}},
		{},
		{Members: []dao.Series{since(0)}},
		{Members: []dao.Series{since(0), {}}},
	}
	summed := dao.Run{Index: 3, Summed: dao.Summed{Stretches: []dao.Stretch{{From: kpi.OneDay, Summary: kpi.Summary{Count: 4, Value: 7}}}}}
	input := runsOf(on(0, 0, 1), on(0, 1, 2), on(2, 1, 10), summed)
	buckets, _ := kpi.Calendar{}.Buckets(kpi.Range{To: 2 * kpi.OneDay}, kpi.One(kpi.Day), 0, 2)
	var got []string
	err := rollUp(input, series, kpi.NewRollup(kpi.Statistic{Function: kpi.Sum}, buckets), 0, func(aggregates []kpi.Aggregate) bool {
		got = append(got, fmt.Sprint(aggregates))
		return true
	})
	// Each is the value, the count, and the members that reported and were expected.
	want := []string{"[{1 1 1 2} {12 2 2 3}]", "[{NaN 0 0 0} {NaN 0 0 0}]", "[{NaN 0 0 1} {7 4 1 1}]", "[{NaN 0 0 1} {NaN 0 0 1}]"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v\nwant %q", got, err, want)
	}

	err = rollUp(input, series, kpi.NewRollup(kpi.Statistic{Function: kpi.Percentile}, buckets), 2, func([]kpi.Aggregate) bool { return true })
	if err == nil || !strings.Contains(err.Error(), "limits.percentile_values") {
		t.Errorf("a percentile of three values, where two may be held, gives %v", err)
	}
}
