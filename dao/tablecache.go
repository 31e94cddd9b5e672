package dao

import (
	"errors"
	"sync"
	"time"

	"kpiserver/internal/query/columns"
)

// tableCache keeps timelines within a budget. It is not ristretto, which may refuse
// or drop any one value: a table that lacks one slice has to wait for its source.
type tableCache struct {
	background *background
	budget     int64
	resized    func(used int64) // is called with the mutex held

	mutex     sync.Mutex // also guards the state of each timeline
	timelines map[string]*timeline
	reserved  map[*origin]int64 // for the tables that a source has in memory
	used      int64
}

const (
	// uncachedTableBytes is what one session may hold if the DAO keeps nothing.
	uncachedTableBytes = 128 << 20
	// inUse is how long after a request a whole table keeps its room against others.
	inUse = 10 * time.Minute
	// refusalLifetime is how long a table counts as too large before its size is asked for again.
	refusalLifetime = time.Hour
	// timelineOverhead is about what an empty timeline takes.
	timelineOverhead = 4 << 10
)

var errTooLarge = errors.New("the rows do not fit the cache")

func newTableCache(background *background, budget int64, resized func(used int64)) *tableCache {
	return &tableCache{background: background, budget: budget, resized: resized, timelines: map[string]*timeline{}, reserved: map[*origin]int64{}}
}

// wholeShare is the part of a budget for whole tables. The rest is for summaries of larger ones.
func wholeShare(budget int64) int64 { return budget - budget/8 }

// reserve makes room for the tables that a source has in memory.
func (c *tableCache) reserve(o *origin, bytes int64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.reserved[o] = bytes
	c.evict(nil)
}

// reservedBytes needs the mutex.
func (c *tableCache) reservedBytes() (total int64) {
	for _, bytes := range c.reserved {
		total += bytes
	}
	return total
}

func (c *tableCache) bytes() int64 {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.used
}

// timeline returns that of a form, which may be new. That counts as a use.
func (c *tableCache) timeline(f *form) *timeline {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	t := c.timelines[f.key]
	switch {
	case t == nil:
		t = c.add(f)
	case t.tooLarge() && (!t.whole || time.Since(t.refusedAt) > refusalLifetime):
		rowBytes := t.rowBytes
		t = c.add(f)
		t.rowBytes = rowBytes // so that it is not read again only to be given up
	}
	t.used = time.Now()
	return t
}

// add puts an empty timeline in the place of any other of its form. It needs the mutex.
func (c *tableCache) add(f *form) *timeline {
	t := &timeline{form: f, cache: c, dictionaries: columns.NewDictionaries(len(f.wanted)), changed: make(chan struct{})}
	c.timelines[f.key] = t
	return t
}

func (t *timeline) keepsRoom() bool { return t.whole && time.Since(t.used) < inUse }

// room is how large a timeline may grow. Two tables that do not fit together would
// push each other out at every request, so the second does not get in. It needs the mutex.
func (c *tableCache) room(t *timeline) int64 {
	room := c.budget
	if t.whole {
		room = wholeShare(room)
	}
	room -= c.reservedBytes()
	for _, other := range c.timelines {
		if other != t && other.keepsRoom() {
			room -= other.bytes
		}
	}
	return room
}

// fit makes room for a timeline that has changed, or else empties it. It needs the mutex.
func (c *tableCache) fit(t *timeline) {
	if t.bytes > c.room(t) {
		rowBytes := 0.0
		if rows := t.size.estimateAll(t.covered()); rows > 0 {
			rowBytes = float64(t.bytes) / rows
		}
		c.refuse(t, rowBytes)
	}
	c.evict(t)
}

// evict drops the least recently used timelines until the rest fit. kept may be nil. It needs the mutex.
func (c *tableCache) evict(kept *timeline) {
	for {
		var oldest *timeline
		c.used = c.reservedBytes()
		for _, other := range c.timelines {
			c.used += other.bytes + timelineOverhead
			if other != kept && !other.keepsRoom() && (oldest == nil || other.used.Before(oldest.used)) {
				oldest = other
			}
		}
		if c.used <= c.budget || oldest == nil {
			break
		}
		delete(c.timelines, oldest.key) // a request that is filling it still gets its rows
	}
	c.resized(min(c.used, c.budget))
}

// refuse empties a timeline that is too large. Requests may still use its dictionaries,
// so the cache keeps the verdict in a new one. It needs the mutex.
func (c *tableCache) refuse(t *timeline, rowBytes float64) {
	t.refusedAt, t.pieces, t.bytes = time.Now(), nil, 0
	if c.timelines[t.key] == t {
		verdict := c.add(t.form)
		verdict.size, verdict.sized, verdict.used = t.size, true, t.used
		verdict.refusedAt, verdict.rowBytes = t.refusedAt, rowBytes
	}
}
