package store

import (
	"testing"

	"kpiserver/internal/test/testdb"
)

func BenchmarkImport(b *testing.B) {
	const metrics, entities, times = 5, 200, 1000
	for _, engine := range testdb.Engines() {
		var filled *Store
		b.Run(string(engine.Engine), func(run *testing.B) {
			for run.Loop() {
				run.StopTimer()
				engine.NewDatabase(run) // skips, if it must, the benchmark that is running
				filled = open(b, engine.NewDatabase(b))
				run.StartTimer()
				mustImport(run, filled, grid(metrics, entities, times, 0), Refuse)
			}
			reportRate(run, metrics*entities*times)
		})
		if filled == nil {
			continue
		}
		b.Run(string(engine.Engine)+"-again", func(b *testing.B) {
			for b.Loop() {
				mustImport(b, filled, grid(metrics, entities, times, 0), Refuse)
			}
			reportRate(b, metrics*entities*times)
		})
	}
}

func reportRate(b *testing.B, measurements int) {
	b.ReportMetric(float64(b.N*measurements)/b.Elapsed().Seconds(), "measurements/s")
}
