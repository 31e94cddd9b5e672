package feed

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

func table(metrics, dimensions string, leading int) Table {
	return Table{Metrics: strings.Fields(metrics), Dimensions: strings.Fields(dimensions), Leading: leading}
}

func TestTablesThatShareAMetricArePooled(t *testing.T) {
	got := Pool([]Table{
		table("sales", "region order", 1),
		table("tickets", "status", 0),
		table("profit", "channel", 1),
		table("profit sales units", "order shop customer", 2),
	})
	want := []Table{table("tickets", "status", 0), table("sales profit units", "region channel shop order customer", 3)}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestAFaultyTableIsRefused(t *testing.T) {
	for want, faulty := range map[string]Table{
		"no metric":               table("", "a", 0),
		"2 cannot lead":           table("m", "a", 2),
		`metric "m" twice`:        table("m m", "", 0),
		`dimension "a" twice`:     table("m", "a b a", 0),
		"cannot name a dimension": table("m", "\xff", 0),
	} {
		if err := faulty.Check(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v gives %v, want %q", faulty, err, want)
		}
	}
}
