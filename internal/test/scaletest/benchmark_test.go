package scaletest

import (
	"fmt"
	"testing"

	"kpiserver/dao"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

// BenchmarkRollup shows where summaries pay: it makes each roll-up of 500,000
// hourly measurements both ways, with no cache.
func BenchmarkRollup(b *testing.B) {
	var data servertest.Data
	for i := range 100 {
		hourly(&data, "load", fmt.Sprintf("e%02d", i), 5000)
	}
	for name, start := range map[string]func(testing.TB) string{
		"mariadb": testdb.MariaDB, "postgres": testdb.PostgreSQL, "spider": func(t testing.TB) string { return testdb.StartSpider(t, "e50").URL },
	} {
		b.Run(name, func(b *testing.B) {
			source, _ := open(b, servertest.Import(b, start(b), data.Feed))
			for _, every := range []string{"month", "week", "day", "6h"} {
				for way, wrapped := range map[string]dao.Source{"summaries": eager{source, source}, "measurements": inProcess{source}} {
					b.Run(every+"/"+way, func(b *testing.B) {
						for s := serve(b, wrapped, settings{}); b.Loop(); {
							s.ok(b, "/kpi/load/average/line/all.csv?tz=Europe/Berlin&every="+every)
						}
					})
				}
			}
		})
	}
}
