// Package hourly generates measurements in the built-in schema for the benchmarks.
package hourly

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
	"kpiserver/kpi"
)

// The shape of the data: one metric, measured every hour from 2024 on.
const (
	Metric    = "load"
	PerEntity = 5000
	regions   = 20
)

// FirstTime is the time of each entity's first measurement.
func FirstTime() time.Time { return time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC) }

// EntityKey names the entities, from 0 on.
func EntityKey(number int) string { return fmt.Sprintf("site%05d", number) }

func regionKey(number int) string { return fmt.Sprintf("region%02d", number) }

// generate gives every entity a level, a daily swing and noise. An entity's
// values are the same at every size.
func generate(entities int) feed.Feed {
	return func(_ context.Context, sink feed.Sink) error {
		err := sink.Metric(kpi.Metric{Key: Metric, Name: "Load", Unit: "kW"})
		for number := 0; number < entities && err == nil; number++ {
			err = generateEntity(sink, number)
		}
		return err
	}
}

func generateEntity(sink feed.Sink, number int) error {
	key, random := EntityKey(number), rand.New(rand.NewPCG(1, uint64(number)))
	err := errors.Join(sink.Entity(kpi.Entity{Key: key}), sink.Member(kpi.Group{Classification: "region", Key: regionKey(number % regions)}, key))
	start, level := kpi.TimeOf(FirstTime()), 50+100*random.Float64()
	for hour := 0; hour < PerEntity && err == nil; hour++ {
		value := level + 20*math.Sin(2*math.Pi*float64(hour)/24) + 5*random.NormFloat64()
		err = sink.Measurement(kpi.Measurement{
			Metric: Metric, Entity: key, Time: start + kpi.Time(hour)*kpi.OneHour, Value: math.Round(100*value) / 100, Weight: 1,
		})
	}
	return err
}

// Fill imports the data, unless the file at marker says that an earlier run did.
func Fill(ctx context.Context, url string, entities int, marker string) error {
	if _, err := os.Stat(marker); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	log.Printf("generating %d entities", entities)
	target, err := store.Open(ctx, url)
	if err != nil {
		return err
	}
	_, err = target.Import(ctx, generate(entities), store.ImportOptions{})
	if err := errors.Join(err, target.Close()); err != nil {
		return err
	}
	return os.WriteFile(marker, nil, 0o644)
}
