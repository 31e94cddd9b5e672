package main

import (
	"context"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

const chartLimit = 100 * time.Millisecond

func (b *bench) recent(ctx context.Context) error {
	o, err := b.orders(ctx, database.MySQL, b.rows)
	if err != nil {
		return err
	}
	err = b.serve(ctx, o.config, changes{recent: true, refresh: shortRefresh}, func(server *rig.Server) error {
		return b.newRows(ctx, &watcher{server: server, orders: o})
	})
	if err != nil {
		return err
	}
	if err := o.undoChanges(ctx); err != nil {
		return err
	}
	often := changes{recent: true, refresh: shortRefresh, historyRefresh: shortHistoryRefresh}
	return b.serve(ctx, o.config, often, func(server *rig.Server) error {
		return b.correctedRow(ctx, &watcher{server: server, orders: o})
	})
}

// newRows ends long before history is due, so all that is read is for refreshes.
func (b *bench) newRows(ctx context.Context, w *watcher) error {
	const refreshes = 15
	if err := warmUp(w.server); err != nil {
		return err
	}
	before, err := w.orders.rowsRead(ctx)
	if err != nil {
		return err
	}
	if err := w.watch(ctx, refreshes*shortRefresh); err != nil {
		return err
	}
	after, err := w.orders.rowsRead(ctx)
	if err != nil {
		return err
	}
	b.report.timeUnder("With `recent` and an insert a second: the longest that a new row was missing", w.insertMissing, shortRefresh)
	b.report.fewRows("… rows read for a refresh", (after-before)/refreshes, w.orders.rows)
	b.report.timeUnder("… a chart, at the 99th percentile", rig.Percentile(w.times, 99), chartLimit)
	return w.checkAtRest(ctx)
}

// correctedRow changes a row just after it was read, which is the worst time.
func (b *bench) correctedRow(ctx context.Context, w *watcher) error {
	if err := warmUp(w.server); err != nil {
		return err
	}
	if err := w.orders.correctOldOrder(ctx); err != nil {
		return err
	}
	w.correctedAt = time.Now()
	if err := w.watch(ctx, shortHistoryRefresh*3/2); err != nil {
		return err
	}
	b.report.timeUnder("… the longest that a correction of an old row was missing", w.correctionMissing, shortHistoryRefresh)
	b.report.timeUnder("… a chart while history is read again, at the 99th percentile", rig.Percentile(w.times, 99), chartLimit)
	return w.checkAtRest(ctx)
}
