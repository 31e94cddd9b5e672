package dao

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"kpiserver/kpi"
)

// twoBatches is so many rows.
const twoBatches = 800_000

func newScannedLedger() *ledger {
	source := newLedger(twoBatches, time.Minute)
	source.scans = true
	return source
}

func TestATableAndLaterItsHistoryAreReadInOneCallWhereThatIsQuicker(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := newScannedLedger()
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Hour, Recent: time.Hour, HistoryRefresh: time.Hour}, roomForAll)
		if got := totalling(tableTotal).must(t, d); got != (total{rows: twoBatches, sum: twoBatches}) || source.calls != 1 {
			t.Fatalf("got %+v from %d calls", got, source.calls)
		}
		source.with(func() { source.values[5] = 2 })
		time.Sleep(time.Hour)
		if got := totalling(tableTotal).must(t, d); got != (total{rows: twoBatches, sum: twoBatches + 1}) {
			t.Errorf("after a correction, got %+v", got)
		}
	})
}

func TestAScanThatBreaksOffLeavesNothingAndGivesWayToBatches(t *testing.T) {
	source := newScannedLedger()
	source.mostRows = twoBatches - 1
	d := openLedger(t, NamedSource{Source: source, Refresh: time.Hour}, roomForAll)
	got := totalling(tableTotal).must(t, d)
	if read := source.rowsRead(); got != (total{rows: twoBatches, sum: twoBatches}) || read != source.mostRows+twoBatches {
		t.Errorf("got %+v from %d rows", got, read)
	}
}

func TestAScanEndsWhenTheTableTurnsOutTooLarge(t *testing.T) {
	const roomByEstimate = 7_000_000
	source := newScannedLedger()
	for i := range source.values {
		source.values[i] = float64(i) / 7
	}
	d := openLedger(t, NamedSource{Source: source, Refresh: time.Hour}, roomByEstimate)
	got := totalling(tableTotal).must(t, d)
	if _, cached := d.CacheBytes(); got.rows != twoBatches || cached > roomByEstimate {
		t.Errorf("got %+v, with %d bytes cached", got, cached)
	}
	if read := source.rowsRead(); read >= 2*twoBatches {
		t.Errorf("%d rows were read", read)
	}
}

// pausedLedger gives half of its rows, and the rest a minute later.
type pausedLedger struct{ *ledger }

func (l pausedLedger) Rows(ctx context.Context, table string, within kpi.Range, emit func(*Row) error) error {
	middle := l.times[len(l.times)/2]
	err := l.ledger.Rows(ctx, table, kpi.Range{From: within.From, To: middle}, emit)
	time.Sleep(time.Minute)
	return errors.Join(err, l.ledger.Rows(ctx, table, kpi.Range{From: middle, To: within.To}, emit))
}

func TestAScanTellsItsProgressAndOutlivesItsRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := newScannedLedger()
		d := openLedger(t, NamedSource{Source: pausedLedger{source}, Refresh: time.Hour}, roomForAll)
		_, err := askBriefly(t, d)
		if unfinished, ok := errors.AsType[*Unfinished](err); !ok || unfinished.Done < 0.45 || unfinished.Done > 0.5 {
			t.Fatalf("halfway, got %v", err)
		}
		time.Sleep(time.Minute)
		if got, err := askBriefly(t, d); err != nil || got.rows != twoBatches || source.rowsRead() != twoBatches {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}
