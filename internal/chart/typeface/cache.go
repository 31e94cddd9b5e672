package typeface

import "sync"

// cache starts afresh when its values pass a size. It is safe for concurrent use.
type cache[K comparable, V any] struct {
	mostBytes int

	mu     sync.RWMutex
	values map[K]V
	bytes  int
}

func newCache[K comparable, V any](mostBytes int) *cache[K, V] {
	return &cache[K, V]{mostBytes: mostBytes, values: map[K]V{}}
}

func (c *cache[K, V]) get(key K) (V, bool) {
	c.mu.RLock()
	defer c.mu.RUnlock()
	value, ok := c.values[key]
	return value, ok
}

func (c *cache[K, V]) put(key K, value V, bytes int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bytes > c.mostBytes {
		clear(c.values)
		c.bytes = 0
	}
	const overhead = 256 // of an entry
	c.values[key] = value
	c.bytes += bytes + overhead
}
