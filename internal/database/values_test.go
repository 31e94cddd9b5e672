package database

import "testing"

func TestDurationsAreSeconds(t *testing.T) {
	for text, want := range map[string]float64{
		"01:30:00": 5400, "37:30:00": 135000, "-00:00:01.5": -1.5, "838:59:59": 3020399, "2 days": 172800, "1 day -01:30:00": 81000,
	} {
		var n Number
		if err := n.Scan([]byte(text)); err != nil || n != (Number{Value: want, Present: true}) {
			t.Errorf("%s gives %+v, %v", text, n, err)
		}
	}
	for _, text := range []string{"1:30", "01:60:00", "1 mon", "2020-01-01 10:00:00", "10:00:00+02"} {
		if err := new(Number).Scan(text); err == nil {
			t.Errorf("%s is taken for a number", text)
		}
	}
}
