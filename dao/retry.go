package dao

import (
	"context"
	"errors"
	"time"
)

const (
	mostAttempts = 3
	retryPause   = 20 * time.Millisecond
)

// retrying makes a call to a source, and again if other work broke it off.
func retrying[T any](ctx context.Context, call func(context.Context) (T, error)) (T, error) {
	for attempt := 1; ; attempt++ {
		result, err := call(ctx)
		if !errors.Is(err, ErrInterrupted) || attempt == mostAttempts {
			return result, err
		}
		select { // the other work needs a moment to end
		case <-time.After(time.Duration(attempt) * retryPause):
		case <-ctx.Done():
			return result, err
		}
	}
}
