// Package partitions makes one [dao.Source] of several that each hold a range
// of entity keys. What a part holds outside its range is ignored. A call fails
// if any part that it needs does, so an answer is never short of a part.
package partitions

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"kpiserver/dao"
)

// Bounds hold, for each range of entity keys, the first key that is beyond it.
// They ascend bytewise, and the last is empty, as its range has no end.
type Bounds []string

// Validate reports bounds that leave a key with no range, or with two.
func (b Bounds) Validate() error {
	if len(b) == 0 {
		return errors.New("give at least one partition")
	}
	last := len(b) - 1
	for i, below := range b[:last] {
		if below == "" {
			return fmt.Errorf("partition %d has no below, so it overlaps those after it; only the last partition takes all remaining keys", i+1)
		}
		if i > 0 && below <= b[i-1] {
			return fmt.Errorf("partition %d has below: %q, which is not after the %q of partition %d; "+
				"list them in ascending order of bytes, in which 10 is before 9 and Z before a", i+1, below, b[i-1], i)
		}
	}
	if b[last] != "" {
		return fmt.Errorf("the last partition has below: %q, so no database takes the keys from there on; leave it out", b[last])
	}
	return nil
}

// Owner returns the index of the range that holds an entity's key.
func (b Bounds) Owner(entity string) int {
	i, isBound := slices.BinarySearch(b[:len(b)-1], entity)
	if isBound {
		return i + 1
	}
	return i
}

// Part is the source of one range.
type Part struct {
	Below  string // see [Bounds]
	Name   string // of the database, with no password; parts that share one have the same
	Source dao.Source
}

// Source is safe for concurrent use.
type Source struct {
	parts  []Part
	bounds Bounds
	tables sync.Map // each *joinedTable that has been described, by its key
}

var (
	_ dao.Source     = (*Source)(nil)
	_ dao.Versioner  = (*Source)(nil)
	_ dao.Summarizer = (*Source)(nil)

	_ dao.FullSummarizer  = (*Source)(nil)
	_ dao.TableSource     = (*Source)(nil)
	_ dao.TableSummarizer = (*Source)(nil)
)

// New joins parts, which come in the order of their ranges.
func New(parts []Part) (*Source, error) {
	s := &Source{parts: slices.Clone(parts)}
	for _, part := range parts {
		s.bounds = append(s.bounds, part.Below)
	}
	if err := s.bounds.Validate(); err != nil {
		return nil, err
	}
	return s, nil
}

// askEach asks all parts at once. The first failure ends the other calls.
func askEach[T any](ctx context.Context, s *Source, ask func(ctx context.Context, i int, part dao.Source) (T, error)) ([]T, error) {
	answers := make([]T, len(s.parts))
	group, ctx := errgroup.WithContext(ctx)
	for i, part := range s.parts {
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil { // the caller's own guard does not reach this goroutine
					err = fmt.Errorf("%s: panic: %v", part.Name, cause)
				}
			}()
			answers[i], err = ask(ctx, i, part.Source)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return answers, nil
}

// Version changes when that of any part does. It is empty if one cannot tell.
func (s *Source) Version(ctx context.Context) (string, error) {
	versions, err := askEach(ctx, s, func(ctx context.Context, _ int, part dao.Source) (string, error) {
		if versioner, ok := dao.As[dao.Versioner](part); ok {
			return versioner.Version(ctx)
		}
		return "", nil
	})
	if err != nil || slices.Contains(versions, "") {
		return "", err
	}
	return strings.Join(versions, "\x00"), nil
}

// Ping reports whether every part answers.
func (s *Source) Ping(ctx context.Context) error {
	_, err := askEach(ctx, s, func(ctx context.Context, _ int, part dao.Source) (none struct{}, err error) {
		if pinger, ok := dao.As[interface{ Ping(context.Context) error }](part); ok {
			err = pinger.Ping(ctx)
		}
		return none, err
	})
	return err
}

// Stats adds up the parts' pools of connections.
func (s *Source) Stats() sql.DBStats {
	var sum sql.DBStats
	for _, part := range s.parts {
		if pooled, ok := dao.As[interface{ Stats() sql.DBStats }](part.Source); ok {
			pool := pooled.Stats()
			sum.MaxOpenConnections += pool.MaxOpenConnections
			sum.OpenConnections += pool.OpenConnections
			sum.InUse += pool.InUse
			sum.Idle += pool.Idle
			sum.WaitCount += pool.WaitCount
			sum.WaitDuration += pool.WaitDuration
			sum.MaxIdleClosed += pool.MaxIdleClosed
			sum.MaxIdleTimeClosed += pool.MaxIdleTimeClosed
			sum.MaxLifetimeClosed += pool.MaxLifetimeClosed
		}
	}
	return sum
}

// Close closes the parts.
func (s *Source) Close() error {
	var errs []error
	for _, part := range s.parts {
		if closer, ok := dao.As[io.Closer](part.Source); ok {
			errs = append(errs, closer.Close())
		}
	}
	return errors.Join(errs...)
}
