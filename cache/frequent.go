package cache

import (
	"fmt"
	"sync"

	"github.com/dgraph-io/ristretto/v2"
)

// Frequent is a store that keeps what is used most often, so that one scan
// does not push out everyone else's values.
//
// Ristretto admits a value late or never. The newest values are therefore also
// kept in a small Recent, where a page's picture finds what the page just read.
type Frequent[V any] struct {
	newest *Recent[V]
	often  *ristretto.Cache[string, V]
	// clearing is locked while often is emptied, which nothing else may overlap.
	clearing sync.RWMutex
}

// NewFrequent returns an empty store of about budget bytes, which must be positive.
func NewFrequent[V any](budget int64) (*Frequent[V], error) {
	const bytesPerCounter = 512 // ten counters for a typical entry, as ristretto advises
	newest, err := NewRecent[V](budget / 6)
	if err != nil {
		return nil, err
	}
	often, err := ristretto.NewCache(&ristretto.Config[string, V]{
		NumCounters: min(max(budget/bytesPerCounter, 1<<10), 1<<24),
		MaxCost:     budget - budget/6,
		BufferItems: 64,
	})
	if err != nil {
		return nil, fmt.Errorf("making a cache of %d bytes: %w", budget, err)
	}
	return &Frequent[V]{newest: newest, often: often}, nil
}

// Get counts as a use, found or not.
func (f *Frequent[V]) Get(key string) (V, bool) {
	f.clearing.RLock()
	defer f.clearing.RUnlock()
	value, found := f.often.Get(key)
	if newer, isNewest := f.newest.Get(key); isNewest {
		return newer, true
	}
	return value, found
}

// Set offers a value.
func (f *Frequent[V]) Set(key string, value V, bytes int64) {
	f.clearing.RLock()
	defer f.clearing.RUnlock()
	f.newest.Set(key, value, bytes)
	f.often.Set(key, value, bytes+entryOverhead)
}

// Resize sets a new budget, which must be positive. If the store holds more, it
// starts again empty, as ristretto makes room only for a value that it admits.
func (f *Frequent[V]) Resize(budget int64) {
	f.clearing.Lock()
	defer f.clearing.Unlock()
	f.newest.resize(budget / 6)
	f.often.UpdateMaxCost(budget - budget/6)
	if f.often.RemainingCost() < -budget/16 {
		f.often.Clear()
	}
}

// Bytes leaves out the newest values that were not admitted.
func (f *Frequent[V]) Bytes() int64 { return f.often.MaxCost() - f.often.RemainingCost() }

// Close stops the store's goroutines.
func (f *Frequent[V]) Close() {
	f.often.Close()
	f.newest.Close()
}
