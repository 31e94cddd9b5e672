package main

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
	"kpiserver/internal/text/words"
)

func (b *bench) large(ctx context.Context) error {
	var errs []error
	for _, engine := range []database.Engine{database.MySQL, database.PostgreSQL} {
		if err := b.largeOn(ctx, engine); err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", engineName(engine), err))
		}
	}
	return errors.Join(errs...)
}

// largeOn times each side once, as that takes up to a minute.
func (b *bench) largeOn(ctx context.Context, engine database.Engine) error {
	const mostRatio, reuseLimit = 1.3, 100 * time.Millisecond
	o, err := b.orders(ctx, engine, b.largeRows)
	if err != nil {
		return err
	}
	totals, err := o.dailyTotals(ctx)
	if err != nil {
		return err
	}
	groupBy, err := o.groupBy(ctx)
	if err != nil {
		return err
	}

	var first time.Duration
	err = b.serve(ctx, o.config, changes{}, func(server *rig.Server) (err error) {
		first, err = drawChecked(server, monthlySales(), totals)
		if err != nil {
			return err
		}
		work := fmt.Sprintf("%s orders in %s: the first chart, against its `GROUP BY`", words.Count(o.rows), engineName(engine))
		b.report.nearPeer(work, first, groupBy, mostRatio)
		b.report.timeUnder("… start-up to ready", server.Startup, startupLimit)
		if err := b.reuse(server, monthlySales(), totals, reuseLimit); err != nil {
			return err
		}
		return b.report.peakMemory("… most resident memory", server)
	})
	if err != nil {
		return err
	}

	timeout := (first / 3).Round(time.Millisecond)
	return b.serve(ctx, o.config, changes{timeout: timeout}, func(server *rig.Server) error {
		return b.leavesProgress(server, timeout, totals)
	})
}

// leavesProgress takes a server on which no single request has the time to read the table.
func (b *bench) leavesProgress(server *rig.Server, timeout time.Duration, totals dailyTotals) error {
	took, requests, err := monthlySales().drawPatiently(server)
	result := line{
		work:   "… with a timeout of " + duration(timeout) + ", asked again after each 503",
		figure: fmt.Sprintf("%d requests in %s", requests, duration(took)),
		target: "a 503, and later the chart", holds: err == nil && requests > 1,
	}
	if hasStatus(err, http.StatusServiceUnavailable) {
		b.report.add(result)
		return nil
	}
	if err != nil {
		return err
	}
	b.report.add(result)
	return monthlySales().check(server, totals.answer(monthlySales()))
}
