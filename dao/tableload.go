package dao

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"kpiserver/internal/ops/trace"
	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// Unfinished is the error of a request that stopped waiting for a table. What has
// been read is kept, and the reading goes on for a while, so asking again gets further.
type Unfinished struct {
	Done float64 // about which share has been read, from 0 to 1
	// Outrun says that the table takes longer to read than its source's refresh, so
	// that asking again may never get to the end.
	Outrun bool
	Cause  error // why the context ended; nil if the session was impatient
}

func (u *Unfinished) Error() string {
	text := fmt.Sprintf("%d%% of the data has been read", u.Percent())
	if u.Cause != nil {
		return u.Cause.Error() + ": " + text
	}
	return text
}

// Percent stays below 100, as Done rests on an estimate.
func (u *Unfinished) Percent() int { return min(int(100*u.Done), 99) }

// Unwrap returns the cause.
func (u *Unfinished) Unwrap() error { return u.Cause }

// load is a batch or a scan that is being read. It belongs to no request.
type load struct {
	kpi.Range
	began time.Time
	scan  *scan // nil for a batch
	err   error // once it has ended
}

// filling is one caller's wait for a range of a timeline.
type filling struct {
	*timeline
	generation *generation
	wanted     kpi.Range
	atOnce     int // it starts a load only while fewer are under way
	awaited    []*load
}

// batchesAtOnce keeps a second core and the source busy.
const batchesAtOnce = 2

// fill reads what is missing of a range, the newest first, and returns slices that
// cover it. Its error may be errTooLarge.
func (t *timeline) fill(ctx context.Context, g *generation, wanted kpi.Range, atOnce int) ([]*columns.Slice, error) {
	f := filling{timeline: t, generation: g, wanted: wanted, atOnce: atOnce}
	for {
		if err := t.ensureSize(ctx); err != nil {
			return nil, err
		}
		held, changed, err := f.advance(ctx)
		if changed == nil {
			return held, err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

// advance returns the result, or else starts loads and returns what to wait for.
func (f *filling) advance(ctx context.Context) (held []*columns.Slice, changed <-chan struct{}, err error) {
	f.cache.mutex.Lock()
	defer f.cache.mutex.Unlock()
	if f.tooLarge() {
		return nil, nil, errTooLarge
	}
	missing := f.missing(f.generation, f.wanted)
	if len(missing) == 0 {
		return f.held(f.wanted), nil, nil
	}
	for _, l := range f.awaited {
		if l.err != nil {
			return nil, nil, l.err
		}
	}
	for _, l := range f.loads {
		missing = subtract(missing, l.Range)
	}
	for len(missing) > 0 && len(f.loads) < f.atOnce && ctx.Err() == nil {
		last := missing[len(missing)-1]
		missing = subtract(missing, f.start(ctx, last))
	}
	f.awaited = slices.DeleteFunc(slices.Clone(f.loads), func(l *load) bool { return l.Intersect(f.wanted).Empty() })
	return nil, f.changed, nil
}

// start begins to read a range, or else its last batch, and returns which.
func (f *filling) start(ctx context.Context, within kpi.Range) kpi.Range {
	t, read := f.timeline, f.stampNow(f.generation)
	l := &load{Range: within.Intersect(cell(t.cuts, within.To-1)), began: time.Now(), scan: t.newScan(within)}
	collect := collectBatch
	if l.scan != nil {
		l.Range, collect = within, l.scan.collect
	}
	if t.indivisible && l.From < read.history && read.history < l.To { // or its history would be read at each refresh
		l.From = read.history
	}
	t.loads = append(t.loads, l)
	var rows []*columns.Slice
	t.cache.background.start(ctx, func(ctx context.Context) (err error) {
		rows, err = t.readWith(ctx, collect, l.Range, t.dictionaries)
		return err
	}, func(err error) { t.finish(l, newPiece(l.Range, read, rows), err) })
	return l.Range
}

func (t *timeline) finish(l *load, fresh piece, err error) {
	t.cache.mutex.Lock()
	defer t.cache.mutex.Unlock()
	tooMany, overflowed := errors.AsType[*overflow](err)
	switch {
	case overflowed:
		t.cuts = mergeCuts(t.cuts, tooMany.cuts...)
		t.sized = false
	case err != nil && l.scan != nil:
		t.giveUp(l, err)
	case err != nil:
		l.err = err
	case !t.tooLarge():
		t.pace = t.pace.with(l, t.size.estimate(l.Range))
		t.replace(fresh)
		t.cache.fit(t)
	}
	t.loads = slices.DeleteFunc(t.loads, func(other *load) bool { return other == l })
	close(t.changed)
	t.changed = make(chan struct{})
}

// afterthought is how long a reading goes on without a request, so that a page
// that reloads itself does not hold it up.
const afterthought = 10 * time.Second

// hold returns slices that cover a range of a timeline. If the source is
// unavailable, older ones are served as stale.
func (d *Dataset) hold(ctx context.Context, t *timeline, wanted kpi.Range) ([]*columns.Slice, error) {
	waiting, cancel := ctx, context.CancelFunc(func() {})
	if d.session.keepsTables() && !d.session.Impatient.IsZero() {
		waiting, cancel = context.WithDeadline(ctx, d.session.Impatient)
	}
	defer cancel()
	t.noteLookup(ctx, d.generation, wanted)
	held, err := t.fill(waiting, d.generation, wanted, batchesAtOnce)
	switch {
	case err == nil || errors.Is(err, errTooLarge):
		return held, err
	case waiting.Err() != nil && d.session.keepsTables():
		t.goOn(ctx, d.generation, wanted)
		return nil, t.unfinished(d.generation, wanted, context.Cause(ctx))
	case errors.Is(err, ErrUnavailable):
		if old, complete := t.ofAnyAge(wanted); complete {
			d.session.stale = true
			return old, nil
		}
	}
	return nil, err
}

func (t *timeline) noteLookup(ctx context.Context, g *generation, wanted kpi.Range) {
	t.cache.mutex.Lock()
	defer t.cache.mutex.Unlock()
	if !t.tooLarge() {
		trace.From(ctx).Looked(trace.Measurements, len(t.missing(g, wanted)) == 0)
	}
}

// goOn reads on in the background for a while.
func (t *timeline) goOn(ctx context.Context, g *generation, wanted kpi.Range) {
	t.cache.background.start(ctx, func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, afterthought)
		defer cancel()
		_, err := t.fill(ctx, g, wanted, batchesAtOnce)
		return err
	}, t.logFailure)
}

func (t *timeline) unfinished(g *generation, wanted kpi.Range, cause error) *Unfinished {
	t.cache.mutex.Lock()
	defer t.cache.mutex.Unlock()
	return &Unfinished{Done: t.progress(g, wanted), Outrun: t.outrun(g, wanted), Cause: cause}
}

// logFailure is for a reading that no request waits for. The next one meets the fault itself.
func (t *timeline) logFailure(err error) {
	expected := []error{errTooLarge, errClosed, context.Canceled, context.DeadlineExceeded}
	if err != nil && !slices.ContainsFunc(expected, func(e error) bool { return errors.Is(err, e) }) {
		t.origin.log.Debug("reading a table in the background failed", "table", t.Key, "error", err)
	}
}

func (t *timeline) ofAnyAge(wanted kpi.Range) (held []*columns.Slice, complete bool) {
	t.cache.mutex.Lock()
	defer t.cache.mutex.Unlock()
	return t.held(wanted), slices.ContainsFunc(t.covered(), func(r kpi.Range) bool { return r.Covers(wanted) })
}
