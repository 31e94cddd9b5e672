package dao

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"kpiserver/kpi"
)

// severalBatches is so many rows.
const severalBatches = 2_500_000

func TestAReadingThatFailsHalfwayLeavesNothingBehind(t *testing.T) {
	eachKeeping(t, func(t *testing.T, k keeping) {
		source := newLedger(ledgerRows, ledgerStep)
		source.failAt, source.failure = source.times[ledgerRows/2], errors.New("a bad page")
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Hour}, k.cacheBytes)
		for range 2 {
			if got, err := k.total(t.Context(), d); !errors.Is(err, source.failure) {
				t.Fatalf("got %+v, %v", got, err)
			}
		}
		source.with(func() { source.failAt = 0 })
		if got := k.total.must(t, d); got != (total{rows: ledgerRows, sum: ledgerRows}) {
			t.Errorf("afterwards, got %+v", got)
		}
	})
}

func TestOldRowsAreServedAsStaleWhileTheSourceBreaksOff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := newLedger(ledgerRows, ledgerStep)
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Minute}, roomForAll)
		totalling(tableTotal).must(t, d)
		source.with(func() {
			source.failAt, source.failure, source.values[0] = source.times[ledgerRows/2], ErrUnavailable, 7
		})
		time.Sleep(5 * time.Minute)
		if got := totalling(tableTotal).must(t, d); got != (total{rows: ledgerRows, sum: ledgerRows, stale: true}) {
			t.Errorf("got %+v", got)
		}
	})
}

func TestRequestsThatRunOutOfTimeLeaveTheirProgress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := newLedger(severalBatches, time.Second)
		source.callTime = 40 * time.Second
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Hour}, roomForAll)
		var done []float64
		for range 10 {
			ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
			got, err := tableTotal(ctx, d)
			cancel()
			if unfinished, ok := errors.AsType[*Unfinished](err); ok && errors.Is(err, context.DeadlineExceeded) {
				done = append(done, unfinished.Done)
				continue
			}
			if read := source.rowsRead(); err != nil || got.rows != severalBatches || read != severalBatches {
				t.Fatalf("got %+v, %v, from %d rows", got, err, read)
			}
			if len(done) != 2 || done[0] != 0 || done[1] < 0.3 || done[1] > 0.7 {
				t.Errorf("the progress was %v", done)
			}
			return
		}
		t.Errorf("the progress is %v", done)
	})
}

func TestAWrongEstimateOfTheSizeLosesNoRow(t *testing.T) {
	source := newLedger(severalBatches, time.Second)
	for name, size := range map[string]TableSize{
		"none":      {},
		"too few":   {Rows: 10, Extent: kpi.Range{From: source.times[5], To: source.times[15]}},
		"elsewhere": {Rows: severalBatches, Extent: kpi.Range{From: 0, To: kpi.OneDay}},
	} {
		cacheBytes := int64(roomForAll)
		if name == "too few" {
			cacheBytes = roomForDays
		}
		source.with(func() { source.size = &size })
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Hour}, cacheBytes)
		if got := totalling(tableTotal).must(t, d); got != (total{rows: severalBatches, sum: severalBatches}) {
			t.Errorf("with the estimate %q, got %+v", name, got)
		}
	}
}

// askBriefly gives up after a second, as a page does.
func askBriefly(t *testing.T, d *DAO) (total, error) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	return tableTotal(ctx, d)
}

func TestBriefRequestsGetPastASlowEstimateOfTheSize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := newLedger(1000, time.Second)
		source.sizeTime = 2 * afterthought
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Hour}, roomForAll)
		for range 30 {
			if got, err := askBriefly(t, d); err == nil && got.rows == 1000 {
				return
			}
		}
		t.Error("the table was never read")
	})
}

func TestATableThatTakesLongerThanRefreshSaysSo(t *testing.T) {
	for refresh, want := range map[time.Duration]bool{time.Minute: true, time.Hour: false} {
		synctest.Test(t, func(t *testing.T) {
			source := newLedger(severalBatches, time.Second)
			source.callTime = 50 * time.Second
			d := openLedger(t, NamedSource{Source: source, Refresh: refresh}, roomForAll)
			var err error
			for range 55 {
				_, err = askBriefly(t, d)
			}
			if unfinished, ok := errors.AsType[*Unfinished](err); !ok || unfinished.Outrun != want {
				t.Errorf("with a refresh of %v, got %#v", refresh, err)
			}
		})
	}
}

func TestATableThatTurnedOutTooLargeIsNotTriedAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const roomByEstimate = 6_000_000
		source := newLedger(ledgerRows, ledgerStep)
		source.version = "1"
		for i := range source.values {
			source.values[i] = float64(i) / 7
		}
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Minute}, roomByEstimate)
		totalling(tableTotal).must(t, d)
		if read := source.rowsRead(); read < 2*ledgerRows {
			t.Fatalf("only %d rows were read, so the table was not tried", read)
		}
		time.Sleep(2 * refusalLifetime)
		totalling(tableTotal).must(t, d)
		if read := source.rowsRead(); read > 0 {
			t.Errorf("%d rows were read again", read)
		}
	})
}

func TestRowsThatComeAfterTheEndOfARangeStayOutOfIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(6 * time.Hour) // from midnight
		source := newLedger(ledgerRows, ledgerStep)
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Hour}, roomForDays)
		data, err := d.Begin().Dataset(t.Context(), "m")
		if err == nil {
			_, err = data.Extent(t.Context())
		}
		if err != nil {
			t.Fatal(err)
		}

		noon := time.Now().Add(6 * time.Hour)
		source.add(noon.Add(-time.Hour))
		source.add(noon.Add(time.Hour))
		got, err := tableTotalWithin(t.Context(), d, kpi.Range{From: startOfTime, To: kpi.TimeOf(noon)})
		if err != nil || got.rows != ledgerRows+1 {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}
