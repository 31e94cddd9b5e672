package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"kpiserver/bench/internal/hourly"
	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

// result is the figures of one engine at one size.
type result struct {
	engine   string
	entities int

	startUp                time.Duration
	oneMonth, oneMonthScan time.Duration
	average, scan, groupBy time.Duration

	download                   rig.Transfer
	downloadRows               int
	downloadGrowth, peakMemory float64 // in MB
}

// trial measures one database.
type trial struct {
	binary, config string
	baselines      baselines
	result
}

const (
	cacheMegabytes = 256
	// A download has a cache that is too small for it, so that all of its growth is beyond the cache.
	downloadCache = "16MB"
	downloadRows  = 10_000_000
)

func (t *trial) run(ctx context.Context, url string) (err error) {
	if t.baselines.db, err = database.Open(ctx, url, database.Options{}); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, t.baselines.db.Close()) }()
	for _, step := range []struct {
		name string
		run  func(context.Context) error
	}{
		{"warming the database", t.baselines.warm}, {"start-up and one entity", t.measureOneMonth},
		{"averages by group", t.measureAverage}, {"download", t.measureDownload}, {"a full cache", t.measureFullCache},
	} {
		log.Printf("%s, %d entities: %s", t.engine, t.entities, step.name)
		if err := step.run(ctx); err != nil {
			return fmt.Errorf("%s: %w", step.name, err)
		}
	}
	return nil
}

// serve starts a server, and notes the most memory that it took.
func (t *trial) serve(ctx context.Context, use func(*rig.Server) error, args ...string) error {
	return rig.Use(ctx, t.binary, nil, append(args, "--config", t.config), func(s *rig.Server) error {
		if err := use(s); err != nil {
			return err
		}
		_, peak, err := s.Resident()
		t.peakMemory = max(t.peakMemory, float64(peak)/1e6)
		return err
	})
}

// measureOneMonth times the first request that a new server gets.
func (t *trial) measureOneMonth(ctx context.Context) error {
	const repeats = 9
	var startUps, replies, scans []time.Duration
	for i := range repeats {
		entity := hourly.EntityKey(i * t.entities / repeats)
		err := t.serve(ctx, func(s *rig.Server) error {
			reply, err := s.Fetch("/kpi/"+hourly.Metric+".csv?from=2024-03&to=2024-03&entity="+entity, io.Discard)
			startUps, replies = append(startUps, s.Startup), append(replies, reply.LastByte)
			return err
		})
		scan, scanErr := t.baselines.scan(ctx, "metric = ? AND entity = ? AND time >= '2024-03-01' AND time < '2024-04-01'", hourly.Metric, entity)
		if err := errors.Join(err, scanErr); err != nil {
			return err
		}
		scans = append(scans, scan)
	}
	t.startUp, t.oneMonth, t.oneMonthScan = rig.Median(startUps), rig.Median(replies), rig.Median(scans)
	return nil
}

func (t *trial) measureAverage(ctx context.Context) (err error) {
	if t.scan, err = t.baselines.scan(ctx, "metric = ?", hourly.Metric); err != nil {
		return err
	}
	var body bytes.Buffer
	err = t.serve(ctx, func(s *rig.Server) error {
		reply, err := s.Fetch("/kpi/"+hourly.Metric+"/average/line/groups.csv?every=month&by=region&layout=long", &body)
		t.average = reply.LastByte
		return err
	})
	if err != nil {
		return err
	}
	var want averages
	if want, t.groupBy, err = t.baselines.groupBy(ctx); err != nil {
		return err
	}
	return compare(&body, want)
}

// compare makes sure that the time was that of the right answer.
func compare(longCSV io.Reader, want averages) error {
	rows, err := csv.NewReader(longCSV).ReadAll()
	if err != nil {
		return err
	}
	if len(rows)-1 != len(want) {
		return fmt.Errorf("the server gives %d averages, and the database %d", len(rows)-1, len(want))
	}
	for _, row := range rows[1:] {
		key := row[2] + " " + row[0][:len("2024-01")]
		if got, err := strconv.ParseFloat(row[3], 64); err != nil || math.Abs(got-want[key]) > 1e-9*math.Abs(got) {
			return fmt.Errorf("%s: the server gives %s, and the database %v", key, row[3], want[key])
		}
	}
	return nil
}

type lineCounter int

func (c *lineCounter) Write(text []byte) (int, error) {
	*c += lineCounter(bytes.Count(text, []byte{'\n'}))
	return len(text), nil
}

// measureDownload takes every entity, for as many hours as make the rows.
func (t *trial) measureDownload(ctx context.Context) error {
	hours := min(downloadRows/t.entities, hourly.PerEntity)
	end := hourly.FirstTime().Add(time.Duration(hours) * time.Hour).Format("2006-01-02T15:04")
	t.downloadRows = hours * t.entities
	return t.serve(ctx, func(s *rig.Server) error {
		before, _, err := s.Resident()
		if err != nil {
			return err
		}
		var lines lineCounter
		if t.download, err = s.Fetch("/kpi/"+hourly.Metric+".csv?layout=long&to="+end, &lines); err != nil {
			return err
		}
		if int(lines)-1 != t.downloadRows {
			return fmt.Errorf("the download has %d rows, not %d", lines-1, t.downloadRows)
		}
		_, peak, err := s.Resident()
		t.downloadGrowth = float64(peak-before) / 1e6
		return err
	}, "--cache-size", downloadCache)
}

// measureFullCache has several readers ask for medians, which no database
// works out, until more was read than the cache holds.
func (t *trial) measureFullCache(ctx context.Context) error {
	const readers, entitiesAtOnce, bytesPerMeasurement = 4, 100, 16
	entities := min(t.entities, cacheMegabytes*1e6*5/4/bytesPerMeasurement/hourly.PerEntity)
	return t.serve(ctx, func(s *rig.Server) error {
		var group errgroup.Group
		group.SetLimit(readers)
		for first := 0; first < entities; first += entitiesAtOnce {
			group.Go(func() error {
				key := hourly.EntityKey(first)
				_, err := s.Fetch("/kpi/"+hourly.Metric+"/median/line/all.png?every=day&entity="+key[:len(key)-2]+"*", io.Discard)
				return err
			})
		}
		return group.Wait()
	})
}
