package dao

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"
	"time"

	"kpiserver/cache"
	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// scan is a load of most of a table in one call; see [TableSize.Scan]. Nothing of it is kept
// unless it ends well, so after one that fails, as by a time limit, the table is read in batches.
type scan struct {
	room  int64 // the bytes at which it gives up
	rows  atomic.Int64
	bytes int64 // of those rows; it may be read once the scan has ended
}

// mostScannedAgain bounds the bytes of a table that is in memory twice while it is read again.
const mostScannedAgain = 100 << 20

// newScan returns nil if a missing range is better read in batches. It needs the cache's mutex.
func (t *timeline) newScan(missing kpi.Range) *scan {
	rows := t.size.estimate(missing)
	switch {
	case !t.whole || !t.size.Scan || t.origin.tableCache == nil,
		rows < max(float64(t.size.Rows)/2, t.batchRows),
		t.bytes > mostScannedAgain,
		time.Now().Before(t.noScanUntil):
		return nil
	}
	return &scan{room: t.cache.room(t)}
}

// collect may give errTooLarge. A driver keeps one core busy, so another makes the columns.
func (s *scan) collect(ctx context.Context, f *form, within kpi.Range) (*columns.Builder, error) {
	const rowsAtOnce = 1 << 14
	builder, filling, draining := f.newBuilder(), &rowBuffer{}, &rowBuffer{}
	drain := func(context.Context) (*columns.Builder, error) {
		draining.drain(len(f.Dimensions), f.values, func(row *Row) { f.add(builder, row) })
		return builder, s.note(builder)
	}
	drained := cache.Ahead(ctx, drain) // of no rows yet
	handOn := func() error {
		if _, err := drained(); err != nil {
			return err
		}
		filling, draining = draining, filling
		drained = cache.Ahead(ctx, drain)
		return nil
	}

	err := f.read(ctx, within, func(row *Row) error {
		filling.add(row)
		if len(filling.times) < rowsAtOnce {
			return nil
		}
		return handOn()
	})
	if err == nil {
		err = handOn()
	}
	_, drainErr := drained() // which has errTooLarge even if the source did not wrap it
	return builder, cmp.Or(drainErr, err, context.Cause(ctx))
}

func (s *scan) note(builder *columns.Builder) error {
	s.rows.Store(int64(builder.Len()))
	s.bytes = builder.Bytes()
	if s.bytes > s.room {
		return errTooLarge
	}
	return nil
}

// giveUp ends a scan that has failed. It needs the cache's mutex.
func (t *timeline) giveUp(l *load, err error) {
	const pausePerFailure = 100 // times its length, so that scans that always fail cost little
	if errors.Is(err, errTooLarge) {
		t.cache.refuse(t, float64(l.scan.bytes)/float64(min(l.scan.rows.Load(), t.size.Rows)))
		return
	}
	t.noScanUntil = time.Now().Add(max(pausePerFailure*time.Since(l.began), time.Minute))
	t.logFailure(err)
}
