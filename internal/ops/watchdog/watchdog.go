// Package watchdog tells a database that has stalled from a query that is slow.
// A dead server refuses connections at once, but a frozen or cut-off one says
// nothing, and every request would wait out its whole time limit.
package watchdog

import (
	"context"
	"fmt"
	"sync"
	"time"

	"kpiserver/dao"
)

var errStalled = fmt.Errorf("%w: it has stopped answering", dao.ErrUnavailable)

// Watchdog is a circuit breaker. When a call is slow, it probes with a new
// connection. If that gets no answer either, all calls fail at once until a probe
// does. It is safe for concurrent use.
type Watchdog struct {
	connect  func(context.Context) error
	patience time.Duration
	open     context.Context // ends with Close
	close    context.CancelFunc
	probes   sync.WaitGroup

	mutex     sync.Mutex      // guards the rest
	answering context.Context // ends when the database stalls
	stall     context.CancelFunc
	probing   bool
	succeeded int64 // calls
}

// New returns a watchdog. connect opens and closes a connection outside any
// pool, which slow queries may have filled, and gets patience to do so.
func New(connect func(context.Context) error, patience time.Duration) *Watchdog {
	w := &Watchdog{connect: connect, patience: patience}
	w.open, w.close = context.WithCancel(context.Background())
	w.answering, w.stall = context.WithCancel(context.Background())
	return w
}

// Close waits for a running probe to end.
func (w *Watchdog) Close() {
	w.mutex.Lock()
	w.close()
	w.mutex.Unlock()
	w.probes.Wait()
}

// Err is not nil while the database counts as stalled.
func (w *Watchdog) Err() error {
	if answering, _ := w.state(); answering.Err() != nil {
		return errStalled
	}
	return nil
}

// Do makes a call, and ends it with [dao.ErrUnavailable] if the database stalls.
func (w *Watchdog) Do(ctx context.Context, call func(context.Context) error) error {
	answering, _ := w.state()
	if answering.Err() != nil {
		return errStalled
	}
	watched, cancel := context.WithCancel(ctx)
	defer cancel()
	stopWatching := context.AfterFunc(answering, cancel)
	defer stopWatching()
	suspicion := time.AfterFunc(w.probeInterval(), func() { w.probeDuring(watched) })
	defer suspicion.Stop()

	err := call(watched)
	if err == nil {
		w.mutex.Lock()
		w.succeeded++
		w.mutex.Unlock()
		return nil
	}
	if answering.Err() != nil && ctx.Err() == nil {
		return errStalled
	}
	return err
}

func (w *Watchdog) state() (answering context.Context, succeeded int64) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.answering, w.succeeded
}

func (w *Watchdog) probeInterval() time.Duration { return w.patience / 3 }

// probeDuring has the database probed now and then, for as long as a call lasts.
func (w *Watchdog) probeDuring(call context.Context) {
	for call.Err() == nil {
		w.mutex.Lock()
		if !w.probing && w.open.Err() == nil {
			w.probing = true
			w.probes.Go(w.probe)
		}
		w.mutex.Unlock()
		sleep(call, w.probeInterval())
	}
}

// probe finds a stall only if no call succeeded meanwhile, and then lasts until it is over.
func (w *Watchdog) probe() {
	_, before := w.state()
	silent := w.isSilent()
	_, after := w.state()
	if silent && after == before {
		w.stall() // only this goroutine changes it
		for silent {
			silent = w.isSilent()
		}
		w.mutex.Lock()
		w.answering, w.stall = context.WithCancel(context.Background())
		w.mutex.Unlock()
	}
	sleep(w.open, w.probeInterval()) // so that many slow calls do not mean many connections
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.probing = false
}

// isSilent takes a refusal for an answer, as calls then fail quickly by themselves.
func (w *Watchdog) isSilent() bool {
	ctx, cancel := context.WithTimeout(w.open, w.patience)
	defer cancel()
	deadline, _ := ctx.Deadline() // a socket's own deadline can come just before the context's
	return w.connect(ctx) != nil && !time.Now().Before(deadline)
}

func sleep(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}
