package acceptance

import (
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync/atomic"
	"testing"

	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

// BenchmarkCSV writes a million cached measurements with two decimals.
func BenchmarkCSV(b *testing.B) {
	const rows = 1_000_000
	var data servertest.Data
	random := rand.New(rand.NewPCG(1, 2))
	for i := range rows {
		value := math.Round(random.NormFloat64()*10000) / 100
		data.Measurements = append(data.Measurements, kpi.Measurement{Metric: "m", Entity: "a", Time: 1.6e15 + kpi.Time(i)*kpi.OneMinute, Value: value, Weight: 1})
	}
	server := servertest.StartWith(b, data).Server
	for _, query := range []string{"layout=wide", "layout=long", "layout=long&tz=Europe/Berlin"} {
		b.Run(query, func(b *testing.B) {
			write := func() {
				if err := server.Render(io.Discard, httptest.NewRequest(http.MethodGet, "http://127.0.0.1/kpi/m.csv?"+query, nil)); err != nil {
					b.Fatal(err)
				}
			}
			write()
			for b.Loop() {
				write()
			}
			b.ReportMetric(float64(rows*b.N)/b.Elapsed().Seconds()/1e6, "Mrows/s")
		})
	}
}

// BenchmarkNewChart draws an 800 × 450 PNG of cached measurements, on every
// core and with no client to share them with. Compare with -cpu 1,2.
func BenchmarkNewChart(b *testing.B) {
	server := servertest.Start(b).Server
	var drawn atomic.Int64
	draw := func() {
		path := "http://127.0.0.1/kpi/latency.png?group=Oceania&from=latest-360d&title=" + strconv.FormatInt(drawn.Add(1), 10)
		if err := server.Render(io.Discard, httptest.NewRequest(http.MethodGet, path, nil)); err != nil {
			b.Error(err)
		}
	}
	draw()
	b.ReportAllocs()
	b.ResetTimer()
	b.RunParallel(func(more *testing.PB) {
		for more.Next() {
			draw()
		}
	})
}
