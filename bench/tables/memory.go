package main

import (
	"context"
	"fmt"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

// betweenCharts is the rest of a client that keeps asking.
const betweenCharts = 50 * time.Millisecond

func (b *bench) memory(ctx context.Context) error {
	o, err := b.orders(ctx, database.MySQL, b.rows)
	if err != nil {
		return err
	}
	err = b.serve(ctx, o.config, changes{}, func(server *rig.Server) error {
		return b.staysCached(ctx, server, o)
	})
	if err != nil {
		return err
	}
	often := changes{recent: true, refresh: shortRefresh, historyRefresh: shortHistoryRefresh}
	return b.serve(ctx, o.config, often, func(server *rig.Server) error {
		return b.readsHistoryAgain(ctx, server, o)
	})
}

// staysCached asks one question, and then others that need every row and other columns.
func (b *bench) staysCached(ctx context.Context, server *rig.Server, o *orders) error {
	const questions = 100
	if _, _, err := monthlySales().drawPatiently(server); err != nil {
		return err
	}
	before, err := o.rowsRead(ctx)
	if err != nil {
		return err
	}
	for number := range questions {
		if _, err := newQuestion(o, number).draw(server); err != nil {
			return err
		}
	}
	after, err := o.rowsRead(ctx)
	if err != nil {
		return err
	}
	b.report.fewRows(fmt.Sprintf("The table stays cached: rows read for %d more questions", questions), after-before, o.rows)
	return b.report.peakMemory("… most resident memory", server)
}

// readsHistoryAgain keeps asking until the database has read the table twice more.
func (b *bench) readsHistoryAgain(ctx context.Context, server *rig.Server, o *orders) error {
	const patience = 4 * shortHistoryRefresh
	if err := warmUp(server); err != nil {
		return err
	}
	before, err := o.rowsRead(ctx)
	if err != nil {
		return err
	}
	start := time.Now()
	for number := 0; time.Since(start) < patience; number++ {
		if _, err := newQuestion(o, number).draw(server); err != nil {
			return err
		}
		after, err := o.rowsRead(ctx)
		if err != nil {
			return err
		}
		if after-before >= 2*float64(o.rows) {
			return b.report.peakMemory("… while history is read again, twice", server)
		}
		time.Sleep(betweenCharts)
	}
	return fmt.Errorf("history was not read twice in %s, with a history_refresh of %s", patience, shortHistoryRefresh)
}
