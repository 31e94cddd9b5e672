package ticks

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"kpiserver/kpi"
)

func TestValueLabels(t *testing.T) {
	for want, values := range map[string]Values{
		"21.00 21.02 21.04 21.06 21.08 21.10": {Low: 21, High: 21.1},
		"0 250 500 750 1,000 1,250 1,500":     {High: 1500},
		"0 50M 100M 150M 200M":                {High: 1.7e8},
		"0 0.5 1.0 1.5 2.0":                   {High: 2},
		"0 1 2":                               {High: 2, Whole: true},
		"−10 −5 0 5 10 15":                    {Low: -9, High: 14},
		"9e16 9.5e16 1e17 1.05e17 1.1e17":     {Low: 1e17, High: 1e17},
		"−1e308 −5e307 0 5e307 1e308":         {Low: -1e308, High: 1e308},
		"1,000,000 1,000,001 1,000,002":       {Low: 1e6, High: 1e6 + 2, Whole: true},
		"4 6 8 10 12":                         {High: 100, Min: kpi.BoundAt(3), Max: kpi.BoundAt(13)},
		"0.1 1 10 100 1,000 10,000 100k":      {Low: 0.2, High: 9e4, Log: true},
		"2 5 10 20 50":                        {Low: 3, High: 45, Log: true},
	} {
		values.Intervals = 6
		var labels []string
		for _, tick := range values.Axis().Ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%+v: %s, want %s", values, got, want)
		}
	}
}

func TestEveryLabelReadsBackAsItsTick(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	reader := strings.NewReplacer(",", "", minus, "-", "k", "e3", "M", "e6", "B", "e9", "T", "e12")
	for round := range 20000 {
		power := random.IntN(30) - 15
		if round%10 == 0 {
			power = random.IntN(620) - 320
		}
		v := Values{Low: random.NormFloat64() * math.Pow10(power), Intervals: random.IntN(11)}
		v.High = v.Low + random.Float64()*math.Pow10(power+4-random.IntN(20))
		v.Log, v.Tight = v.Low > 0 && round%3 == 0, round%7 == 0
		axis := v.Axis()
		if !(axis.Min <= v.Low && v.High <= axis.Max && axis.Share(axis.Min) == 0 && axis.Share(axis.Max) == 1) || len(axis.Ticks) == 0 && !v.Tight {
			t.Fatalf("%+v: %+v", v, axis)
		}
		for i, tick := range axis.Ticks {
			read, err := strconv.ParseFloat(reader.Replace(tick.Label), 64)
			if err != nil || read != tick.Value || i > 0 && tick.Value <= axis.Ticks[i-1].Value {
				t.Fatalf("%+v: %+v", v, axis.Ticks)
			}
		}
	}
}

func TestRounded(t *testing.T) {
	for want, values := range map[string][]float64{
		"0":                  {0},
		"3 0":                {3, 0},
		"12 7":               {12, 7},
		"12.0 7.5 −0.3":      {12, 7.5, -0.26},
		"414.2":              {414.2116667},
		"1,234 0.012":        {1234.4, 0.0123},
		"1.32B 586M 300,000": {1318683096, 586098529, 3e5},
		"99.951 99.952":      {99.9512, 99.9519},
		"12,195 10,001":      {12194.5, 10000.5},
		"1.8e308 5e−324":     {math.MaxFloat64, math.SmallestNonzeroFloat64},
		"0.3 0.3":            {0.3, math.Nextafter(0.3, 1)},
		"2.001M 2.002M 1M":   {2.001e6, 2.002e6, 1e6},
	} {
		if got := strings.Join(Rounded(values...), " "); got != want {
			t.Errorf("%v: %s, want %s", values, got, want)
		}
	}
}

func TestTimeTicks(t *testing.T) {
	zone, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		from, to, want string
		finest         kpi.Period
		oneLine        bool
	}{
		{from: "2025-03-30 00:00", to: "2025-03-31 00:00", want: "00:00/30 Mar, 03:00, 06:00, 09:00, 12:00, 15:00, 18:00, 21:00, 00:00/31 Mar"},
		{from: "2025-03-30 07:10", to: "2025-03-31 07:10", want: "12:00, 18:00, 31 Mar, 06:00", oneLine: true},
		{from: "2025-10-26 00:30", to: "2025-10-26 04:00", want: "01:00/26 Oct, 02:00, 02:00, 03:00, 04:00"},
		{from: "2021-01-01 00:00", to: "2024-01-01 00:00", want: "Jan/2021, Jul, Jan/2022, Jul, Jan/2023, Jul, Jan/2024"},
		{from: "2021-01-01 00:00", to: "2024-01-01 00:00", want: "2021, 2022, 2023, 2024", finest: kpi.One(kpi.Year)},
		{from: "2021-07-01 00:00", to: "2022-01-01 00:00", want: "Q3/2021, Q4, Q1/2022", finest: kpi.One(kpi.Quarter)},
		{from: "2024-01-01 00:00", to: "2024-01-03 00:00", want: "1 Jan/2024, 2 Jan, 3 Jan", finest: kpi.One(kpi.Day)},
		{from: "2024-01-01 00:00", to: "2024-03-02 00:00", want: "1 Jan/2024, 15 Jan, 1 Feb, 15 Feb, 1 Mar"},
		{from: "1880-01-01 00:00", to: "2020-01-01 00:00", want: "1880, 1900, 1920, 1940, 1960, 1980, 2000, 2020"},
	} {
		at := func(text string) kpi.Time {
			parsed, err := time.ParseInLocation("2006-01-02 15:04", text, zone)
			if err != nil {
				t.Fatal(err)
			}
			return kpi.TimeOf(parsed)
		}
		var labels []string
		for _, tick := range (Times{From: at(test.from), To: at(test.to), Calendar: kpi.Calendar{Zone: zone}, Finest: test.finest,
			OneLine: test.oneLine, Most: 7, Fits: func([]TimeTick, kpi.Time) bool { return true }}).Ticks() {
			labels = append(labels, strings.TrimSuffix(tick.Label+"/"+tick.Context, "/"))
			if tick.Time.In(zone).Minute() != 0 {
				t.Errorf("%s is at %v", tick.Label, tick.Time.In(zone))
			}
		}
		if got := strings.Join(labels, ", "); got != test.want {
			t.Errorf("%s to %s: %s, want %s", test.from, test.to, got, test.want)
		}
	}
}
