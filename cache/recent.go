package cache

import (
	"fmt"
	"math"
	"sync"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

// Recent is a store that drops what was used longest ago. A value that fits
// is found straight after it was set.
type Recent[V any] struct {
	mutex   sync.Mutex
	entries *simplelru.LRU[string, sized[V]]
	used    int64
	budget  int64
}

type sized[V any] struct {
	value V
	bytes int64
}

// NewRecent returns an empty store of at most budget bytes.
func NewRecent[V any](budget int64) (*Recent[V], error) {
	r := &Recent[V]{budget: budget}
	entries, err := simplelru.NewLRU(math.MaxInt, func(_ string, gone sized[V]) { r.used -= gone.bytes })
	if err != nil {
		return nil, fmt.Errorf("making a cache: %w", err)
	}
	r.entries = entries
	return r, nil
}

// Get counts as a use.
func (r *Recent[V]) Get(key string) (V, bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	entry, found := r.entries.Get(key)
	return entry.value, found
}

// Set does not keep a value that is larger than the whole budget.
func (r *Recent[V]) Set(key string, value V, bytes int64) {
	bytes += int64(len(key)) + entryOverhead
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.entries.Remove(key)
	if bytes > r.budget {
		return
	}
	for r.used+bytes > r.budget {
		r.entries.RemoveOldest()
	}
	r.entries.Add(key, sized[V]{value: value, bytes: bytes})
	r.used += bytes
}

// resize drops what no longer fits.
func (r *Recent[V]) resize(budget int64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.budget = budget
	for r.used > budget {
		r.entries.RemoveOldest()
	}
}

// Bytes never exceeds the budget.
func (r *Recent[V]) Bytes() int64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.used
}

// Close empties the store.
func (r *Recent[V]) Close() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.entries.Purge()
}
