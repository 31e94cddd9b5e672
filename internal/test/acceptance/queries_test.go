package acceptance

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"kpiserver/internal/test/servertest"
)

// fleet is one group of entities, each with so many days of measurements.
func fleet(entities, days int) servertest.Data {
	var script strings.Builder
	for i := range entities {
		fmt.Fprintf(&script, "group fleet all e%d\nload m e%[1]d 2020-01-01 day %[1]dx%d\n", i, days)
	}
	return scriptData(script.String())
}

func TestAPageItsPictureAndItsNumbersReadTheMeasurementsOnce(t *testing.T) {
	for _, view := range []string{"/kpi/m/values/line/entities", "/kpi/m/average/bars/groups", "/kpi/m/sum/rank/entities"} {
		server := startWatched(t, fleet(40, 400), nil)
		server.ok(t, view+".html")
		if _, reads := server.takeCalls(); reads != 1 {
			t.Errorf("%s.html read measurements %d times", view, reads)
		}
		for _, rest := range []string{".png", ".csv", ".png?from=2020-03&to=2020-04&entity=e7"} {
			server.ok(t, view+rest)
			if all, _ := server.takeCalls(); all != 0 {
				t.Errorf("%s%s made %d queries after its page", view, rest, all)
			}
		}
	}
}

func TestEqualRequestsAtOnceMakeTheQueriesOfOne(t *testing.T) {
	const path = "/kpi/m/average/line/groups.csv?every=month"
	alone, crowded := startWatched(t, fleet(40, 400), nil), startWatched(t, fleet(40, 400), nil)
	want := alone.ok(t, path)
	var requests sync.WaitGroup
	for range 100 {
		requests.Go(func() {
			if got := crowded.ok(t, path); got != want {
				t.Errorf("got %q", got)
			}
		})
	}
	requests.Wait()
	ofOne, _ := alone.takeCalls()
	if all, reads := crowded.takeCalls(); reads != 1 || all != ofOne {
		t.Errorf("%d queries, %d of them for measurements; one request makes %d", all, reads, ofOne)
	}
}

func TestAGroupOfAThousandEntitiesTakesAFewQueries(t *testing.T) {
	server := startWatched(t, fleet(1000, 30), nil)
	if got := server.ok(t, "/kpi/m/sum/line/groups.csv?every=month"); !strings.HasSuffix(got, "2020-01-01,14985000\r\n") {
		t.Errorf("got %q", got)
	}
	if all, _ := server.takeCalls(); all > 12 {
		t.Errorf("%d queries", all)
	}
}
