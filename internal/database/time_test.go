package database

import (
	"math/rand/v2"
	"testing"
	"time"

	"kpiserver/kpi"
)

func TestTimesAgreeWithTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 20_000 {
		step := []kpi.Time{1, 1000, kpi.OneSecond, kpi.OneMinute, kpi.OneDay}[i%5]
		when := (kpi.MinTime + kpi.Time(random.Int64N(int64(kpi.MaxTime-kpi.MinTime)))).Floor(step)
		full, short := FormatTime(when), ShortestTime(when)
		if want := when.UTC().Format("2006-01-02 15:04:05.000000"); full != want {
			t.Fatalf("got %s, want %s", full, want)
		}
		for _, text := range []string{full, short, AsText(SQLite.StoredTime(when, false))} {
			if got, ok := ParseClock(text); !ok || got != (Clock{Time: when}) {
				t.Fatalf("%s reads as %s, %v", text, got.Time.UTC(), ok)
			}
			if text < short || text > full || text >= ShortestTime(when+1) || text <= FormatTime(when-1) {
				t.Fatalf("%s does not sort between the bounds of its time", text)
			}
		}
	}
}

func TestParseClock(t *testing.T) {
	for text, want := range map[string]string{
		"2020/03/15":                          "2020-03-15T00:00:00Z",
		"2020-03-15T14:05":                    "2020-03-15T14:05:00Z",
		"2020-03-15T14:05:06.123456789Z":      "2020-03-15T14:05:06.123456Z",
		"2020-03-15 14:05:06+02":              "2020-03-15T12:05:06Z",
		"2020-03-15 23:05:06-03:30":           "2020-03-16T02:35:06Z",
		"2020-03-15 14:05:06 +0100 CET m=+12": "2020-03-15T13:05:06Z",
	} {
		if got, ok := ParseClock([]byte(text)); !ok || got.Time.UTC().Format(time.RFC3339Nano) != want {
			t.Errorf("%s reads as %s, %v; want %s", text, got.Time.UTC(), ok, want)
		}
	}
	for _, text := range []string{"", "2020", "03/04/2020", "0000-00-00", "2021-02-29", "2020-13-01", "2020-03/15", "2020-03-15 ", "2020-03-15 24:00",
		"2020-03-15 14:05:", "2020-03-15 14:05:6", "2020-03-15 14:05:60", "2020-03-15 2:05:00", "2020-03-15 02:05:00 PM", "2020-03-15 02:05:00 CET"} {
		if got, ok := ParseClock(text); ok {
			t.Errorf("%q reads as %s", text, got.Time.UTC())
		}
	}
}

func TestGuessTimeFormat(t *testing.T) {
	for want, samples := range map[string][]any{
		"date":     {"2020-03-15", []byte("1850-01-01")},
		"datetime": {"2020-03-15", "2020-03-15 14:00", "2020-03-16"},
		"unix":     {int64(1584280800), 1584280800.25, "1584280800"},
		"unix_ms":  {int64(1584280800000)},
		"unix_ns":  {int64(1584280800000000000)},
		"yyyymmdd": {int64(20200315)},
		"year":     {int64(1952), "2007"},
	} {
		if got := GuessTimeFormat(samples); got != want {
			t.Errorf("%v is taken for %q, want %s", samples, got, want)
		}
	}
	for _, samples := range [][]any{nil, {int64(7)}, {"03/04/2020"}, {int64(202003151400)}, {int64(1584280800), int64(1584280800000)}, {2458923.5}} {
		if got := GuessTimeFormat(samples); got != "" {
			t.Errorf("%v is taken for %s", samples, got)
		}
	}
}
