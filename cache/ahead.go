package cache

import "context"

// Ahead starts load on another goroutine, and returns what waits for its
// result. Only that wait goes through the context's [Pause]. load must return
// soon after its context ends, and a panic in it becomes an error.
func Ahead[V any](ctx context.Context, load func(context.Context) (V, error)) (wait func() (V, error)) {
	var value V
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		value, err = recovering(WithPause(ctx, nil), load)
	}()
	return func() (V, error) {
		if pause, ok := ctx.Value(pauseKey{}).(Pause); ok && pause != nil {
			pause(ctx, func() { <-done })
		}
		<-done
		return value, err
	}
}
