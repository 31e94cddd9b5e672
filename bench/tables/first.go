package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

func (b *bench) first(ctx context.Context) error {
	const rounds, mostRatio = 3, 1.3
	o, err := b.orders(ctx, database.MySQL, b.rows)
	if err != nil {
		return err
	}
	totals, err := o.dailyTotals(ctx)
	if err != nil {
		return err
	}
	var charts, scans []time.Duration
	for range rounds {
		scan, err := o.bareScan(ctx)
		if err != nil {
			return err
		}
		scans = append(scans, scan)
		err = b.serve(ctx, o.config, changes{}, func(server *rig.Server) error {
			took, err := drawChecked(server, monthlySales(), totals)
			charts = append(charts, took)
			return err
		})
		if err != nil {
			return err
		}
	}
	b.report.nearPeer("The first chart, against a bare `rows.Scan` loop", rig.Median(charts), rig.Median(scans), mostRatio)
	return b.serve(ctx, o.config, changes{}, b.firstPage)
}

// firstPage asks a new server for a chart's page until it comes, as a browser would.
// A table that is read in a moment needs no page of progress.
func (b *bench) firstPage(server *rig.Server) error {
	const longestSilence, patience, pause = 2 * time.Second, 5 * time.Minute, 500 * time.Millisecond
	var longest time.Duration
	progressPages := 0
	for start := time.Now(); time.Since(start) < patience; time.Sleep(pause) {
		asked := time.Now()
		_, _, err := server.Get(monthlySales().url("html"))
		longest = max(longest, time.Since(asked))
		if err == nil {
			work := fmt.Sprintf("… its page, after %d that tell the progress: the longest wait for one", progressPages)
			b.report.timeUnder(work, longest, longestSilence)
			return nil
		}
		reply, ok := errors.AsType[*rig.StatusError](err)
		if !ok || reply.Status != http.StatusAccepted {
			return err
		}
		if reply.Header.Get("Refresh") == "" {
			return errors.New("a page of progress has no Refresh header")
		}
		progressPages++
	}
	return fmt.Errorf("the chart's page did not come within %s", patience)
}
