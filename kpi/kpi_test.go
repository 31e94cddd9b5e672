package kpi

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"kpiserver/internal/test/seeded"
)

func calendarIn(t rapid.TB, name string) Calendar {
	zone, err := time.LoadLocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return Calendar{Zone: zone}
}

func at(t *testing.T, text string) Time {
	parsed, err := time.Parse(time.RFC3339, text)
	if err != nil {
		t.Fatal(err)
	}
	return TimeOf(parsed)
}

func TestBucketsTileTimeAroundEveryClockChange(t *testing.T) {
	zones := []string{"Australia/Lord_Howe", "America/Santiago", "Asia/Kathmandu", "Pacific/Apia", "America/St_Johns", "Africa/Monrovia", "America/Havana"}
	periods := []Period{One(Minute), {15, Minute}, {40, Minute}, One(Hour), {90, Minute}, {6, Hour}, One(Day), One(Week), One(Month), {6, Month}, {5, Year}}
	seeded.Check(t, 3000, func(t *rapid.T) {
		calendar, period := calendarIn(t, rapid.SampledFrom(zones).Draw(t, "zone")), rapid.SampledFrom(periods).Draw(t, "period")
		change, _ := time.Date(rapid.IntRange(1930, 2030).Draw(t, "year"), time.Month(rapid.IntRange(1, 12).Draw(t, "month")), 1, 0, 0, 0, 0, calendar.Zone).ZoneBounds()
		instant := TimeOf(change) + Time(rapid.IntRange(-200, 200).Draw(t, "minutes"))*OneMinute
		bucket := calendar.Bucket(instant, period)
		if !bucket.Contains(instant) || calendar.Bucket(bucket.From, period) != bucket || calendar.Bucket(bucket.To-1, period) != bucket ||
			calendar.Bucket(bucket.To, period).From != bucket.To || calendar.Bucket(bucket.From-1, period).To != bucket.From {
			t.Fatalf("%v is in %v to %v", instant.In(calendar.Zone), bucket.From.In(calendar.Zone), bucket.To.In(calendar.Zone))
		}
	})
}

func TestADayWithoutMidnightStartsAtOne(t *testing.T) {
	got := calendarIn(t, "America/Santiago").Bucket(at(t, "2021-09-05T12:00:00Z"), One(Day))
	if want := (Range{From: at(t, "2021-09-05T01:00:00-03:00"), To: at(t, "2021-09-06T00:00:00-03:00")}); got != want {
		t.Errorf("got %v to %v", got.From.UTC(), got.To.UTC())
	}
}

func TestRareEventsKeepNoCadence(t *testing.T) {
	threeWeeks := Period{Count: 3, Unit: Week}
	if KeepsCadence(threeWeeks, []Time{0, 19 * OneDay, 40 * OneDay, 41 * OneDay, 210 * OneDay}) {
		t.Error("steps of 19, 21, 1 and 169 days pass for a beat")
	}
	if !KeepsCadence(threeWeeks, []Time{0, 21*OneDay + OneHour, 42 * OneDay, 84 * OneDay}) {
		t.Error("a late measurement and a gap break the beat")
	}
}

func TestInferCadence(t *testing.T) {
	for want, steps := range map[string][]Time{
		"day":     {OneDay, OneDay, 7 * OneDay, 10 * OneDay, OneDay},
		"month":   {31 * OneDay, 28 * OneDay, 31 * OneDay, 30 * OneDay},
		"quarter": {90 * OneDay, 91 * OneDay, 92 * OneDay},
		"5y":      {1826 * OneDay, 1827 * OneDay},
		"week":    {7 * OneDay, 7*OneDay - OneHour, 14 * OneDay},
		"2w":      {14 * OneDay, 14 * OneDay, 28 * OneDay},
		"5m":      {299 * OneSecond, 301 * OneSecond, 300 * OneSecond, 0, 0, 0, 0},
		"10s":     {10 * OneSecond, 10*OneSecond + 2000},
		"second":  {1000, 1000},
		"":        {0, 0},
	} {
		times := []Time{0}
		for _, step := range steps {
			times = append(times, times[len(times)-1]+step)
		}
		if got := InferCadence(times); got.String() != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func minutely(count int, weighted bool) Block {
	var block Block
	random := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		weight := 1.0
		if weighted {
			weight += random.Float64()
		}
		block.Append(Time(i)*OneMinute, random.NormFloat64(), weight)
	}
	return block
}

func fold(rollup *Rollup, all Block, run int) []Aggregate {
	rollup.Member(0)
	for start := 0; start < all.Len(); start += run {
		rollup.Add(all.Slice(start, min(start+run, all.Len())))
	}
	return rollup.Finish()
}

func TestRollupsDoNotDependOnBlocksAndAllocateOnlyTheirResult(t *testing.T) {
	all := minutely(5000, true)
	buckets, _ := Calendar{}.Buckets(Range{To: 5000 * OneMinute}, One(Hour), MaxTime, 100)
	for function := Mean; function <= SumOfLast; function++ {
		rollup := NewRollup(Statistic{Function: function, Percent: 90, Target: Target{Min: BoundAt(0)}}, buckets)
		if whole, pieces := fold(rollup, all, 5000), fold(rollup, all, 7); fmt.Sprint(whole) != fmt.Sprint(pieces) {
			t.Errorf("function %d depends on where blocks end", function)
		}
		if allocations := testing.AllocsPerRun(3, func() { fold(rollup, all, 7) }); allocations > 1 && function != Percentile {
			t.Errorf("function %d allocates %v times", function, allocations)
		}
	}
}

func BenchmarkRollup(b *testing.B) {
	const count = 1 << 20
	plain, weighted := minutely(count, false), minutely(count, true)
	for _, test := range []struct {
		name     string
		function Function
		block    Block
	}{
		{"average", Mean, plain}, {"weighted", Mean, weighted}, {"sum", Sum, plain}, {"min", Min, plain}, {"max", Max, plain},
		{"count", Count, plain}, {"compliance", Compliance, plain}, {"last", MeanOfLast, plain},
	} {
		for _, every := range []Period{{5, Minute}, One(Hour), One(Day)} {
			b.Run(test.name+"/"+every.String(), func(b *testing.B) {
				buckets, _ := Calendar{}.Buckets(Range{To: count * OneMinute}, every, MaxTime, count)
				rollup := NewRollup(Statistic{Function: test.function, Target: Target{Min: BoundAt(0)}}, buckets)
				b.ReportAllocs()
				for b.Loop() {
					fold(rollup, test.block, 4096)
				}
				b.ReportMetric(float64(count*b.N)/b.Elapsed().Seconds()/1e6, "Mmeasurements/s")
			})
		}
	}
}
