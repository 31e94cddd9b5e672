package datafile

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

type counter struct{ measurements int }

func (*counter) Metric(kpi.Metric) error        { return nil }
func (*counter) Entity(kpi.Entity) error        { return nil }
func (*counter) Member(kpi.Group, string) error { return nil }

func (c *counter) Measurement(kpi.Measurement) error {
	c.measurements++
	return nil
}

func (c *counter) Table(table feed.Table) (feed.RowFunc, error) {
	return func(*feed.Row) error {
		c.measurements += len(table.Metrics)
		return nil
	}, nil
}

// BenchmarkOrders reads two million orders of 200,000 customers.
func BenchmarkOrders(b *testing.B) {
	const orders = 2_000_000
	random := rand.New(rand.NewPCG(1, 2))
	var content strings.Builder
	content.Grow(orders * 70)
	content.WriteString("ordered_at,region,category,channel,customer,amount\n")
	at := time.Date(2022, 1, 1, 0, 0, 0, 0, time.UTC)
	for range orders {
		at = at.Add(time.Duration(random.IntN(38)) * time.Second)
		fmt.Fprintf(&content, "%s,Region %d,Category %d,channel-%d,C%06d,%.2f\n", at.Format(time.DateTime),
			random.IntN(8), random.IntN(25), random.IntN(4), random.IntN(200_000), random.Float64()*1000)
	}
	feed := Feed([]string{write(b, "orders.csv", content.String())}, Options{}, nil)
	b.SetBytes(int64(content.Len()))
	b.ReportAllocs()
	for b.Loop() {
		must(b, feed(b.Context(), &counter{}))
	}
}

func BenchmarkFeed(b *testing.B) {
	shapes := []struct {
		name, header, spelling, labels, value string
		values                                int
	}{
		{"wide", "time,host,region,a,b,c,d,e,f,g,h", time.RFC3339, ",host-%d,region-%d", ",%.2f", 8},
		{"long", "time,host,metric,value", time.RFC3339, ",host-%d,metric-%d", ",%.2f", 1},
		{"quoted", `"time","host","region",a,b,c,d,e,f,g,h`, `"02/01/2006 15:04"`, `,"host-%d","region-%d"`, `,"%.2f"`, 8},
	}
	for _, shape := range shapes {
		b.Run(shape.name, func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 2))
			var content strings.Builder
			content.WriteString(shape.header + "\n")
			for row := range 4_000_000 / (shape.values + 1) {
				content.WriteString(time.Unix(1_600_000_000+int64(row/20)*60, 0).UTC().Format(shape.spelling))
				fmt.Fprintf(&content, shape.labels, row%20/(1+3/shape.values), row%4)
				for range shape.values {
					fmt.Fprintf(&content, shape.value, random.Float64()*1000)
				}
				content.WriteString("\n")
			}
			feed := Feed([]string{write(b, "f.csv", content.String())}, Options{}, nil)
			b.SetBytes(int64(content.Len()))
			b.ReportAllocs()
			var sink counter
			for b.Loop() {
				must(b, feed(b.Context(), &sink))
			}
			b.ReportMetric(float64(sink.measurements)/b.Elapsed().Seconds(), "measurements/s")
		})
	}
}
