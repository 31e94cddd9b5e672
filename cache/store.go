// Package cache has the three tiers between a data source and its readers:
// [Snapshot] for what is kept whole, [Recent] for what is loaded on demand,
// and [Frequent] for bulk. [Flights] makes concurrent misses share one load.
// All are safe for concurrent use and know nothing of what they hold.
package cache

// Store keeps values within a budget of bytes. It may drop any value at any
// time, and may return an older value than the one last set.
type Store[V any] interface {
	Get(key string) (V, bool)
	Set(key string, value V, bytes int64)
	// Bytes is the size of what is kept.
	Bytes() int64
	// Close frees what the store holds. It must not be used afterwards.
	Close()
}

// entryOverhead is about what a store spends on an entry, besides its key.
const entryOverhead = 160

// Nothing is the store that keeps nothing.
type Nothing[V any] struct{}

// Get finds nothing.
func (Nothing[V]) Get(string) (value V, found bool) { return value, false }

// Set drops the value.
func (Nothing[V]) Set(string, V, int64) {}

// Bytes is 0.
func (Nothing[V]) Bytes() int64 { return 0 }

// Close does nothing.
func (Nothing[V]) Close() {}
