package main

import (
	"context"
	"fmt"
	"time"

	"kpiserver/bench/internal/rig"
)

// watcher inserts an order every second, draws new charts, and notes how long changes take to show.
type watcher struct {
	server *rig.Server
	orders *orders

	insertedAt  []time.Time
	correctedAt time.Time // zero if no order was corrected

	times []time.Duration
	// The longest from a change to the start of a request whose reply lacked it.
	insertMissing, correctionMissing time.Duration
}

func (w *watcher) watch(ctx context.Context, length time.Duration) error {
	start := time.Now()
	for number := 0; time.Since(start) < length; number++ {
		if time.Since(start) >= time.Duration(len(w.insertedAt))*time.Second {
			if err := w.orders.insert(ctx, len(w.insertedAt)+1); err != nil {
				return err
			}
			w.insertedAt = append(w.insertedAt, time.Now())
		}
		if err := w.look(number); err != nil {
			return err
		}
		time.Sleep(betweenCharts)
	}
	return nil
}

// look charges a chart with the slowest of its three requests, as any may be the one that meets a refresh.
func (w *watcher) look(number int) error {
	q := newQuestion(w.orders, number)
	q.days.to = time.Now().UTC().AddDate(0, 0, 1)
	chart, err := q.draw(w.server)
	if err != nil {
		return err
	}

	asked := time.Now()
	count, err := w.overAllOrders("count")
	if err != nil {
		return err
	}
	counting := time.Since(asked)
	shown := int(count) - w.orders.rows
	if shown < 0 || shown > len(w.insertedAt) {
		return fmt.Errorf("WRONG NUMBER: %.0f orders are counted after %d were added to %d", count, len(w.insertedAt), w.orders.rows)
	}
	if shown < len(w.insertedAt) {
		w.insertMissing = max(w.insertMissing, asked.Sub(w.insertedAt[shown]))
	}

	asked = time.Now()
	largest, err := w.overAllOrders("max")
	if err != nil {
		return err
	}
	if !w.correctedAt.IsZero() && largest != correctedAmount {
		w.correctionMissing = asked.Sub(w.correctedAt)
	}
	w.times = append(w.times, max(chart, counting, time.Since(asked)))
	return nil
}

func (w *watcher) overAllOrders(subject string) (float64, error) {
	numbers, err := question{metric: "amount", subject: subject, drawing: pooledLine, every: "all"}.numbers(w.server)
	return numbers[cell{}], err
}

// checkAtRest wants the server to agree with the database once refresh has passed.
func (w *watcher) checkAtRest(ctx context.Context) error {
	time.Sleep(shortRefresh)
	totals, err := w.orders.dailyTotals(ctx)
	if err != nil {
		return err
	}
	return monthlySales().check(w.server, totals.answer(monthlySales()))
}
