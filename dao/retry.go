package dao

import (
	"context"
	"errors"
)

const mostAttempts = 3

// retrying makes a call to a source, and again if other work broke it off.
func retrying[T any](ctx context.Context, call func(context.Context) (T, error)) (T, error) {
	for attempt := 1; ; attempt++ {
		result, err := call(ctx)
		if !errors.Is(err, ErrInterrupted) || attempt == mostAttempts || ctx.Err() != nil {
			return result, err
		}
	}
}
