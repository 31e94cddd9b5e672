package app_test

import (
	"net/http"
	"testing"

	"kpiserver/internal/test/servertest"
)

func TestNoViewReadsItsMeasurementsTwice(t *testing.T) {
	var log logbook
	s := servertest.StartWith(t, rain(300), noCache, log.keep)
	for _, path := range []string{
		"/kpi/rain.xlsx", "/kpi/rain.xlsx?layout=long", "/kpi/rain/sum.xlsx?every=day", "/kpi/rain/sum/table.html?every=hour",
		"/kpi/rain.html?above=9", "/kpi/rain/values/table.html?above=9", "/kpi/rain/max.html?above=9", "/kpi/rain/max/table.html?above=9&every=hour",
	} {
		reply, reads := s.Get(t, path), 0
		for _, line := range log.of(t, reply) {
			if line.Query == "measurements" {
				reads++
			}
		}
		if reply.Status != http.StatusOK || reads != 1 {
			t.Errorf("%s gives %d after %d reads", path, reply.Status, reads)
		}
	}
}
