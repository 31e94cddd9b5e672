package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"kpiserver/bench/internal/rig"
)

// serving runs work against a new server on the benchmark's database.
func (b bench) serving(ctx context.Context, variables []string, work func(*rig.Server) error) error {
	return rig.Use(ctx, b.program, variables, []string{"--db", b.database, "--refresh", "1h"}, work)
}

func (b bench) drawing(ctx context.Context) error {
	fmt.Println("| Series × points | RRDtool | kpiserver | Times faster | Repeated request | Allocated | File | RRDtool's file |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|")
	return b.serving(ctx, nil, func(server *rig.Server) error {
		for _, s := range shapes() {
			if err := b.compare(server, s); err != nil {
				return err
			}
		}
		return nil
	})
}

func (b bench) compare(server *rig.Server, s shape) error {
	const warmUp, rounds = 5, 100
	var theirs, ours, repeated []time.Duration
	var theirSize, ourSize int64
	for round := range warmUp + rounds {
		title := fmt.Sprint("Chart_", round)
		their, sizeOfTheirs, theirErr := b.rrdtool.graph(s, title)
		our, sizeOfOurs, ourErr := server.Get(s.path() + "?title=" + title)
		again, _, againErr := server.Get(s.path() + "?title=" + title)
		if err := errors.Join(theirErr, ourErr, againErr); err != nil {
			return err
		}
		theirs, ours, repeated = append(theirs, their), append(ours, our), append(repeated, again)
		theirSize, ourSize = sizeOfTheirs, sizeOfOurs
	}
	before, err := allocated(server)
	for round := 0; round < rounds && err == nil; round++ {
		_, _, err = server.Get(fmt.Sprint(s.path(), "?title=Other_", round))
	}
	after, afterErr := allocated(server)
	their, our := rig.Median(theirs[warmUp:]), rig.Median(ours[warmUp:])
	fmt.Printf("| %s | %s | %s | %.1f | %s | %.0f KB | %d KB | %d KB |\n", s, rig.Millis(their), rig.Millis(our), their.Seconds()/our.Seconds(),
		rig.Millis(rig.Median(repeated[warmUp:])), (after-before)/rounds/1000, ourSize/1000, theirSize/1000)
	return errors.Join(err, afterErr)
}

// allocated is all the bytes that the server has allocated so far.
func allocated(server *rig.Server) (float64, error) {
	var figures strings.Builder
	_, err := server.Fetch("/-/metrics", &figures)
	found := regexp.MustCompile(`(?m)^go_memstats_alloc_bytes_total (\S+)`).FindStringSubmatch(figures.String())
	if found == nil {
		return 0, errors.Join(errors.New("/-/metrics does not say how much was allocated"), err)
	}
	return strconv.ParseFloat(found[1], 64)
}

// cold times the first request to a new server.
func (b bench) cold(ctx context.Context) error {
	const rounds = 9
	fmt.Println("\n| Series × points | Cold cache | Bare scan | Ratio |\n|---|--:|--:|--:|")
	for _, s := range shapes() {
		var colds, scans []time.Duration
		for range rounds {
			scan, err := b.bareScan(ctx, s)
			err = errors.Join(err, b.serving(ctx, nil, func(server *rig.Server) error {
				took, _, err := server.Get(s.path())
				colds, scans = append(colds, took), append(scans, scan)
				return err
			}))
			if err != nil {
				return err
			}
		}
		cold, scan := rig.Median(colds), rig.Median(scans)
		fmt.Printf("| %s | %s | %s | %.2f |\n", s, rig.Millis(cold), rig.Millis(scan), cold.Seconds()/scan.Seconds())
	}
	return nil
}

// bareScan reads the time and the value of a chart's rows and does nothing with them.
func (b bench) bareScan(ctx context.Context, s shape) (took time.Duration, err error) {
	db, err := sql.Open("sqlite", "file:"+b.database+"?mode=ro")
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if err := db.PingContext(ctx); err != nil {
		return 0, err
	}
	began := time.Now()
	rows, err := db.QueryContext(ctx, "SELECT time, value FROM kpi_measurements WHERE metric = ?", s.key())
	if err != nil {
		return 0, err
	}
	var at string
	var value float64
	for err == nil && rows.Next() {
		err = rows.Scan(&at, &value)
	}
	return time.Since(began), errors.Join(err, rows.Err(), rows.Close())
}

// throughput draws the chart of five series for several clients at once.
func (b bench) throughput(ctx context.Context) error {
	const rounds, charts, clients = 5, 600, 4
	var times [2][]time.Duration
	for round := range 2 * rounds {
		err := b.serving(ctx, []string{fmt.Sprint("GOMAXPROCS=", round%2+1)}, func(server *rig.Server) error {
			var group errgroup.Group
			var drawn atomic.Int64
			_, _, err := server.Get(shapes()[1].path())
			began := time.Now()
			for range clients {
				group.Go(func() (err error) {
					for i := drawn.Add(1); i <= charts && err == nil; i = drawn.Add(1) {
						_, _, err = server.Get(fmt.Sprint(shapes()[1].path(), "?title=Chart_", i))
					}
					return err
				})
			}
			err = errors.Join(err, group.Wait())
			times[round%2] = append(times[round%2], time.Since(began))
			return err
		})
		if err != nil {
			return err
		}
	}
	one, two := charts/rig.Median(times[0]).Seconds(), charts/rig.Median(times[1]).Seconds()
	fmt.Printf("\nNew charts of %s a second: %.0f on one core and %.0f on two, %.2f times as many.\n", shapes()[1], one, two, two/one)
	return nil
}

func (b bench) demo(ctx context.Context) error {
	const rounds = 5
	var startups []time.Duration
	var most int64
	for range rounds {
		server, err := rig.Start(ctx, b.program, nil)
		if err != nil {
			return err
		}
		time.Sleep(time.Second)
		resident, _, err := server.Resident()
		if err := errors.Join(err, server.Stop()); err != nil {
			return err
		}
		startups, most = append(startups, server.Startup), max(most, resident)
	}
	fmt.Printf("The demo is ready in %s and idles in %d MB.\n", rig.Millis(rig.Median(startups)), most/1e6)
	return nil
}
