package dao

import (
	"testing"
	"testing/synctest"
	"time"

	"kpiserver/kpi"
)

// keeping is a way in which the cache holds measurements.
type keeping struct {
	name       string
	total      totalling
	cacheBytes int64
}

func keepings() []keeping {
	return []keeping{{"rows", tableTotal, roomForAll}, {"summaries", tableTotal, roomForDays}, {"blocks", seriesTotal, roomForAll}}
}

func eachKeeping(t *testing.T, test func(*testing.T, keeping)) {
	for _, k := range keepings() {
		t.Run(k.name, func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, k) }) })
	}
}

// ledgerRows, a ledgerStep apart, are over a year.
const (
	ledgerRows = 600_000
	ledgerStep = time.Minute
)

func withRecent(source *ledger) NamedSource {
	return NamedSource{Source: source, Refresh: time.Minute, Recent: 24 * time.Hour, HistoryRefresh: 20 * time.Minute}
}

func TestWithRecentARefreshReadsLittleAndFindsNewAndLateRows(t *testing.T) {
	eachKeeping(t, func(t *testing.T, k keeping) {
		source := newLedger(ledgerRows, ledgerStep)
		d := openLedger(t, withRecent(source), k.cacheBytes)
		k.total.must(t, d)
		source.rowsRead()
		for minute := 1; minute <= 10; minute++ {
			source.add(time.Now())
			source.with(func() { source.values[ledgerRows-200]++ })
			time.Sleep(time.Minute)
			if got, want := k.total.must(t, d), (total{rows: ledgerRows + minute, sum: float64(ledgerRows + 2*minute)}); got != want {
				t.Fatalf("minute %d: got %+v, want %+v", minute, got, want)
			}
		}
		if read := source.rowsRead(); read > 10*ledgerRows/50 {
			t.Errorf("10 refreshes read %d rows", read)
		}
	})
}

func TestWithRecentACorrectionShowsWithinHistoryRefresh(t *testing.T) {
	eachKeeping(t, func(t *testing.T, k keeping) {
		source := newLedger(ledgerRows, ledgerStep)
		d := openLedger(t, withRecent(source), k.cacheBytes)
		for minute := range 70 {
			got := k.total.must(t, d)
			if corrections := int(got.sum) - ledgerRows; corrections <= minute-20 || got.stale {
				t.Fatalf("after a correction each minute for %d, got %+v", minute, got)
			}
			source.with(func() { source.values[1000*minute]++ })
			time.Sleep(time.Minute)
		}
	})
}

func TestWithRecentNoRequestWaitsForHistory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := newLedger(ledgerRows, ledgerStep)
		source.callTime = 5 * time.Second
		d := openLedger(t, withRecent(source), roomForAll)
		totalling(tableTotal).must(t, d)
		source.rowsRead()
		for range 200 {
			time.Sleep(19 * time.Second)
			asked := time.Now()
			totalling(tableTotal).must(t, d)
			if waited := time.Since(asked); waited > 0 {
				t.Fatalf("a request at %v waited %v", asked, waited)
			}
		}
		if times := source.rowsRead() / ledgerRows; times < 3 || times > 6 {
			t.Errorf("history was read %d times in an hour", times)
		}
	})
}

func TestWithoutRecentNoReplyIsOlderThanRefresh(t *testing.T) {
	eachKeeping(t, func(t *testing.T, k keeping) {
		source := newLedger(ledgerRows, ledgerStep)
		d := openLedger(t, NamedSource{Source: source, Refresh: time.Minute}, k.cacheBytes)
		for minute := range 5 {
			if got := k.total.must(t, d); got.sum != float64(ledgerRows+minute) {
				t.Fatalf("after %d corrections, got %+v", minute, got)
			}
			source.with(func() { source.values[minute]++ })
			time.Sleep(time.Minute)
		}
	})
}

func TestNothingIsReadAgainWhileTheVersionStays(t *testing.T) {
	eachKeeping(t, func(t *testing.T, k keeping) {
		source := newLedger(ledgerRows, ledgerStep)
		source.version = "1"
		d := openLedger(t, withRecent(source), k.cacheBytes)
		k.total.must(t, d)
		source.rowsRead()
		for range 5 {
			time.Sleep(10 * time.Minute)
			k.total.must(t, d)
		}
		if read := source.rowsRead(); read > 0 {
			t.Errorf("%d rows were read again", read)
		}

		source.with(func() { source.version, source.values[0] = "2", 2 })
		time.Sleep(20 * time.Minute)
		if got := k.total.must(t, d); got.sum != ledgerRows+1 {
			t.Errorf("after a correction, got %+v", got)
		}
	})
}

func TestAVersionThatDoesNotComeCountsAsAChange(t *testing.T) {
	eachKeeping(t, func(t *testing.T, k keeping) {
		source := newLedger(ledgerRows, ledgerStep)
		source.version = "1"
		d := openLedger(t, NamedSource{Source: source, Refresh: 10 * time.Second}, k.cacheBytes)
		k.total.must(t, d)
		source.with(func() { source.versionTime, source.values[0] = time.Hour, 2 })
		time.Sleep(15 * time.Second)
		if got := k.total.must(t, d); got != (total{rows: ledgerRows, sum: ledgerRows + 1}) {
			t.Errorf("got %+v", got)
		}
	})
}

func TestALaterChangeDoesNotHoldUpACorrectionOfTheExtent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source := newLedger(ledgerRows, ledgerStep)
		source.version = "1"
		d := openLedger(t, withRecent(source), roomForAll)
		start := func() kpi.Time {
			data, err := d.Begin().Dataset(t.Context(), "m")
			if err != nil {
				t.Fatal(err)
			}
			extent, err := data.Extent(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			return extent.From
		}
		want := start() - kpi.OneDay
		source.with(func() { source.version, source.times[0] = "2", want })
		time.Sleep(5 * time.Minute)
		source.with(func() { source.version = "3" })
		for range 15 {
			start()
			time.Sleep(time.Minute)
		}
		if got := start(); got != want {
			t.Errorf("after history_refresh, the table starts at %v, want %v", got, want)
		}
	})
}
