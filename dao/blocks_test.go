package dao

import (
	"testing"

	"kpiserver/kpi"
)

func TestANewerRosterIsNotReadFromOlderBlocks(t *testing.T) {
	hourly := func(int) kpi.Time { return kpi.OneHour }
	source := &listSource{series: map[string]kpi.Block{"a": walk(0, 10, hourly)}}
	d, always := openList(t, source, 1<<24), kpi.Range{To: kpi.MaxTime}
	readAll(t, d, source, always, all)
	source.series["a"] = walk(0, 11, hourly)
	readAll(t, d, source, always, func(series []Series) []Series {
		grown := series[0]
		grown.Extent.To += kpi.OneHour
		return []Series{grown}
	})
}
