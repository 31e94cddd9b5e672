package dao

import (
	"context"
	"log/slog"
	"math"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// ledger is a table of rows with the metric "m" and the dimension "d". It offers the
// same measurements as the metric "series" of the entity "e".
type ledger struct {
	Source

	mutex                 sync.Mutex
	times                 []kpi.Time // ascending
	values                []float64
	version               string
	size                  *TableSize    // nil tells the truth
	callTime              time.Duration // of reading any rows
	sizeTime, versionTime time.Duration // of giving those
	failAt                kpi.Time      // unless it is 0, the row at which a reading fails
	failure               error
	scans                 bool // its size says that a scan is quickest
	mostRows              int  // unless it is 0, a call fails after so many, as by a time limit
	read                  int  // the rows given so far
	calls                 int  // for rows
}

// newLedger has a row of the value 1 at each step up to the present.
func newLedger(rows int, step time.Duration) *ledger {
	l := &ledger{}
	for i := range rows {
		l.add(time.Now().Add(-time.Duration(rows-i) * step))
	}
	return l
}

func (l *ledger) with(change func()) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	change()
}

func (l *ledger) add(at time.Time) {
	l.with(func() {
		l.times = append(l.times, kpi.TimeOf(at))
		l.values = append(l.values, 1)
	})
}

// rowsRead returns how many have been given since the last call.
func (l *ledger) rowsRead() (count int) {
	l.with(func() { count, l.read = l.read, 0 })
	return count
}

func (*ledger) Metrics(context.Context) ([]kpi.Metric, error) {
	return []kpi.Metric{{Key: "m"}, {Key: "series"}}, nil
}
func (*ledger) Entities(context.Context) ([]kpi.Entity, error) { return []kpi.Entity{{Key: "e"}}, nil }
func (*ledger) Groups(context.Context) ([]kpi.Group, error)    { return nil, nil }

// wait takes as long as one of the ledger's durations says.
func (l *ledger) wait(ctx context.Context, duration *time.Duration) error {
	var timer <-chan time.Time
	l.with(func() { timer = time.After(*duration) })
	select {
	case <-timer:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l *ledger) Version(ctx context.Context) (version string, _ error) {
	l.with(func() { version = l.version })
	return version, l.wait(ctx, &l.versionTime)
}

func (*ledger) Tables(context.Context) ([]Table, error) {
	return []Table{{Key: "t", Metrics: []string{"m"}, Dimensions: []string{"d"}, Entity: "e"}}, nil
}

func (l *ledger) TableSize(ctx context.Context, _ string) (size TableSize, _ error) {
	l.with(func() {
		size = TableSize{Rows: int64(len(l.times)), Extent: kpi.Range{From: l.times[0], To: l.times[len(l.times)-1] + 1}}
		size.Scan = l.scans
		if l.size != nil {
			size = *l.size
		}
	})
	return size, l.wait(ctx, &l.sizeTime)
}

func (l *ledger) Rows(ctx context.Context, _ string, within kpi.Range, emit func(*Row) error) error {
	if err := l.wait(ctx, &l.callTime); err != nil {
		return err
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	row := Row{Labels: make([][]byte, 1), Weight: 1}
	first, _ := slices.BinarySearch(l.times, within.From)
	end, _ := slices.BinarySearch(l.times, within.To)
	l.calls++
	for i := first; i < end; i++ {
		at := l.times[i]
		if l.mostRows > 0 && i-first == l.mostRows {
			return context.DeadlineExceeded
		}
		if at == l.failAt {
			return l.failure
		}
		row.Time, row.Values = at, l.values[i:i+1]
		row.Labels[0] = strconv.AppendInt(row.Labels[0][:0], int64(i%3), 10)
		l.read++
		if err := emit(&row); err != nil {
			return err
		}
	}
	return nil
}

func (l *ledger) Extents(context.Context, string, []string) (extents []Extent, _ error) {
	l.with(func() { extents = []Extent{{Entity: "e", First: l.times[0], Last: l.times[len(l.times)-1]}} })
	return extents, nil
}

func (l *ledger) NewestTimes(_ context.Context, _, _ string, limit int) (times []kpi.Time, _ error) {
	l.with(func() { times = append(times, l.times[max(len(l.times)-limit, 0):]...) })
	return times, nil
}

func (l *ledger) Measurements(ctx context.Context, selection Selection, emit func(kpi.Measurement) error) error {
	return l.Rows(ctx, "t", selection.Range, func(row *Row) error {
		return emit(kpi.Measurement{Metric: "series", Entity: "e", Time: row.Time, Value: row.Values[0], Weight: 1})
	})
}

const (
	roomForAll  = 64 << 20
	roomForDays = 3_000_000 // and not for ledgerRows
)

func openLedger(t *testing.T, source NamedSource, cacheBytes int64) *DAO {
	source.Name = "books"
	d, err := New(t.Context(), Options{Sources: []NamedSource{source}, CacheBytes: cacheBytes, Log: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(d.Close)
	return d
}

// total is what one request finds.
type total struct {
	rows  int
	sum   float64
	stale bool
}

// tableTotal adds up the metric "m", from summaries if that is what it gets.
func tableTotal(ctx context.Context, d *DAO) (total, error) {
	return tableTotalWithin(ctx, d, allTime())
}

func tableTotalWithin(ctx context.Context, d *DAO, within kpi.Range) (total, error) {
	session := d.Begin()
	data, err := session.Dataset(ctx, "m")
	if err != nil {
		return total{}, err
	}
	rows, err := data.Rows(ctx, RowsRequest{Range: within, Summable: true, Calendar: kpi.Calendar{Zone: time.UTC}, Every: kpi.One(kpi.Month)})
	if err != nil {
		return total{}, err
	}
	found := total{stale: session.Stale()}
	for slice, err := range rows.All() {
		if err != nil {
			return total{}, err
		}
		found.add(slice)
	}
	return found, nil
}

func (t *total) add(slice *columns.Slice) {
	for row := range slice.Len() {
		if slice.Summarized {
			t.rows += int(slice.Values[SummaryCount].At(row))
			t.sum += slice.Values[SummarySum].At(row)
		} else if value := slice.Values[0].At(row); !math.IsNaN(value) {
			t.rows++
			t.sum += value
		}
	}
}

// seriesTotal adds up the metric "series".
func seriesTotal(ctx context.Context, d *DAO) (total, error) {
	session := d.Begin()
	data, err := session.Dataset(ctx, "series")
	if err != nil {
		return total{}, err
	}
	roster, err := data.Roster(ctx)
	if err != nil {
		return total{}, err
	}
	var found total
	for run, err := range data.Read(ctx, Reading{Series: roster.Series, Range: roster.Extent}) {
		if err != nil {
			return total{}, err
		}
		for _, value := range run.Block.Values {
			found.rows++
			found.sum += value
		}
	}
	found.stale = session.Stale()
	return found, nil
}

type totalling func(context.Context, *DAO) (total, error)

func (add totalling) must(t *testing.T, d *DAO) total {
	t.Helper()
	found, err := add(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	return found
}
