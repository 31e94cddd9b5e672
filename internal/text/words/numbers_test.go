package words

import (
	"testing"
	"time"

	"kpiserver/kpi"
)

func TestNumber(t *testing.T) {
	target := kpi.Target{Min: kpi.BoundAt(99.5)}
	for _, c := range []struct {
		value float64
		exact bool
		want  string
	}{
		{0, false, "0"}, {1234567.89, false, "1,234,568"}, {-1234.5, true, "-1,234.5"}, {0.012345678, false, "0.01235"},
		{0.30000000000000004, true, "0.3"}, {99.4996, false, "99.4996"}, {99.5004, false, "99.50"}, {99.996, false, "99.996"},
		{1e-12, true, "1e-12"}, {-1.5e308, false, "-1.5e+308"}, {123456.123456, true, "123,456.123456"},
	} {
		if got := Number(c.value, c.exact, target); got != c.want {
			t.Errorf("%v: got %s, want %s", c.value, got, c.want)
		}
	}
}

func TestSpanAndAge(t *testing.T) {
	at := func(month time.Month, day, hour int) kpi.Time {
		return kpi.TimeOf(time.Date(2020, month, day, hour, 0, 0, 0, time.UTC))
	}
	span := func(from, to kpi.Time) string { return Span(kpi.Range{From: from, To: to}, kpi.Calendar{}) }
	for want, got := range map[string]string{
		"2 – 8 Mar 2020":           span(at(3, 2, 0), at(3, 9, 0)),
		"30 Mar – 5 Apr 2020":      span(at(3, 30, 0), at(4, 6, 0)),
		"Feb – Mar 2020":           span(at(2, 1, 0), at(4, 1, 0)),
		"Dec 2020 – Jan 2021":      span(at(12, 1, 0), at(14, 1, 0)),
		"2 Mar 2020 18:00 – 24:00": span(at(3, 2, 18), at(3, 3, 0)),
		"just now":                 Age(0, kpi.OneSecond, false),
		"90 minutes ago":           Age(0, 90*kpi.OneMinute, false),
		"yesterday":                Age(0, kpi.OneDay, true),
		"6 years ago":              Age(0, 2180*kpi.OneDay, true),
		"in the future":            Age(kpi.OneDay, 0, true),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAHalfIsRoundedAwayFromZero(t *testing.T) {
	for value, want := range map[float64]string{12194.5: "12,195", -2.5: "-3", 2.4999: "2"} {
		if got := Fixed(value, 0); got != want {
			t.Errorf("%v gives %s, want %s", value, got, want)
		}
	}
}
