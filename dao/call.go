package dao

import (
	"context"
	"errors"
	"fmt"
	"time"
)

const (
	mostAttempts = 3
	retryPause   = 20 * time.Millisecond
)

// call asks a dataset's source, and names it in any error.
func call[T any](ctx context.Context, d *Dataset, ask func(context.Context, Source) (T, error)) (T, error) {
	result, err := retrying(ctx, func(ctx context.Context) (T, error) { return ask(ctx, d.generation.source) })
	if err != nil {
		return result, fmt.Errorf("source %s: %w", d.generation.name, err)
	}
	return result, nil
}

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
