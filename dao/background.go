package dao

import (
	"context"
	"errors"
	"sync"

	"kpiserver/cache"
)

// background runs work that outlives its request, until the DAO is closed.
type background struct {
	open    context.Context
	stop    context.CancelFunc
	mutex   sync.Mutex // orders start and close
	running sync.WaitGroup
}

func newBackground() *background {
	b := &background{}
	b.open, b.stop = context.WithCancel(context.Background())
	return b
}

var errClosed = errors.New("the DAO has been closed")

// start runs work with the values of ctx, but not its end. On the same goroutine it
// then calls done with the result, in which a panic has become an error.
func (b *background) start(ctx context.Context, work func(context.Context) error, done func(error)) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.open.Err() != nil {
		go done(errClosed)
		return
	}
	b.running.Go(func() {
		ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
		defer cancel()
		defer context.AfterFunc(b.open, cancel)()
		_, err := cache.Ahead(ctx, func(ctx context.Context) (struct{}, error) { return struct{}{}, work(ctx) })()
		done(err)
	})
}

// close cancels all work, and waits for it.
func (b *background) close() {
	b.mutex.Lock()
	b.stop()
	b.mutex.Unlock()
	b.running.Wait()
}
