package sqlsource_test

import (
	"database/sql"
	"fmt"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/dao/sourcetest"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// hourly is one metric, m, of many entities, and a selection of all of it.
func hourly(entities, times int) (sourcetest.Data, dao.Selection) {
	data := sourcetest.Data{Metrics: []kpi.Metric{{Key: "m"}}}
	selection := dao.Selection{Metric: "m", Range: database.AllTime()}
	for i := range entities {
		key := fmt.Sprint("station-", i)
		data.Entities, selection.Entities = append(data.Entities, kpi.Entity{Key: key}), append(selection.Entities, key)
		for hour := range times {
			data.Measurements = append(data.Measurements,
				kpi.Measurement{Metric: "m", Entity: key, Time: kpi.Time(450_000+hour) * kpi.OneHour, Value: float64(hour+i) / 7, Weight: 1})
		}
	}
	return data, selection
}

// BenchmarkMeasurements sets the source beside a bare loop over the same rows.
func BenchmarkMeasurements(b *testing.B) {
	data, selection := hourly(1000, 300)
	for _, engine := range testdb.Engines() {
		b.Run(string(engine.Engine), func(b *testing.B) {
			url := install(b, engine.NewDatabase(b), data)
			source := open(b, sqlsource.Config{URL: url})
			db, err := database.Open(b.Context(), url, database.Options{})
			check(b, err)
			b.Cleanup(func() { check(b, db.Close()) })
			b.Run("beside a bare loop", func(b *testing.B) {
				var entity, when string
				var value, weight float64
				scan := database.Statement{SQL: "SELECT entity, time, value, weight FROM kpi_measurements WHERE metric = 'm'"}
				own, bare := time.Hour, time.Hour // the best of each, as they take turns
				for b.Loop() {
					start := time.Now()
					check(b, source.Measurements(b.Context(), selection, func(kpi.Measurement) error { return nil }))
					own, start = min(own, time.Since(start)), time.Now()
					check(b, db.Query(b.Context(), scan, func(row *sql.Rows) error { return row.Scan(&entity, &when, &value, &weight) }))
					bare = min(bare, time.Since(start))
				}
				b.ReportMetric(float64(own.Nanoseconds())/float64(len(data.Measurements)), "ns/row")
				b.ReportMetric(own.Seconds()/bare.Seconds(), "times-bare")
			})
			b.Run("entities and extents", func(b *testing.B) {
				for b.Loop() {
					_, err := source.Entities(b.Context())
					check(b, err)
					_, err = source.Extents(b.Context(), "m", nil)
					check(b, err)
				}
			})
		})
	}
}
