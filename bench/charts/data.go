package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// shape is one of the charts that are compared.
type shape struct {
	series, points int
	step           kpi.Time
}

func shapes() []shape {
	return []shape{{1, 365, kpi.OneDay}, {5, 1440, kpi.OneMinute}, {1, 43_200, kpi.OneMinute}, {1, 525_600, kpi.OneMinute}}
}

// start is 2025-01-01T00:00:00Z.
const start = 1735689600 * kpi.OneSecond

func (s shape) String() string      { return fmt.Sprintf("%d × %s", s.series, words.Count(s.points)) }
func (s shape) key() string         { return fmt.Sprintf("m%dx%d", s.series, s.points) }
func (s shape) path() string        { return "/kpi/" + s.key() + ".png" }
func (s shape) time(i int) kpi.Time { return start + kpi.Time(i)*s.step }

// values is a slow wave, a daily one and noise, by series and then by point.
func (s shape) values() [][]float64 {
	random, values := rand.New(rand.NewPCG(1, uint64(s.points))), make([][]float64, s.series)
	for series := range values {
		for i := range s.points {
			slow := 20 * math.Sin(float64(series)+9*float64(i)/float64(s.points))
			daily := 6 * math.Sin(2*math.Pi*float64(s.time(i)%kpi.OneDay)/float64(kpi.OneDay))
			values[series] = append(values[series], math.Round(100*(50+15*float64(series)+slow+daily+2*random.NormFloat64()))/100)
		}
	}
	return values
}

// load gives both programs the same measurements.
func (b bench) load(ctx context.Context) error {
	for _, s := range shapes() {
		if err := b.rrdtool.create(s); err != nil {
			return err
		}
	}
	database, err := store.Open(ctx, b.database)
	if err != nil {
		return err
	}
	_, err = database.Import(ctx, feedShapes, store.ImportOptions{})
	return errors.Join(err, database.Close())
}

func feedShapes(_ context.Context, sink feed.Sink) (err error) {
	for series := range 5 {
		err = errors.Join(err, sink.Entity(kpi.Entity{Key: fmt.Sprint("host", series)}))
	}
	for _, s := range shapes() {
		err = errors.Join(err, sink.Metric(kpi.Metric{Key: s.key(), Unit: "ms"}))
		for series, values := range s.values() {
			entity := fmt.Sprint("host", series)
			for i := 0; i < len(values) && err == nil; i++ {
				err = sink.Measurement(kpi.Measurement{Metric: s.key(), Entity: entity, Time: s.time(i), Value: values[i], Weight: 1})
			}
		}
	}
	return err
}
