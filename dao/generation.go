package dao

import (
	"context"
	"fmt"
	"strconv"
	"time"
)

// generation is a source as one session sees it. A cached value carries the
// number of the generation that read it. That is in the value, not in the key,
// so that the last good one is at hand while its source is down.
type generation struct {
	*origin
	*catalog
	expires time.Time // until when what it hands out must stay fresh
	failing bool      // the latest reload failed, so cached values of any age will do
}

// accepts reports whether a value that was cached in some generation may be served.
func (g *generation) accepts(number uint64) bool { return number >= g.number || g.failing }

// key names something of this source in a cache.
func (g *generation) key(parts ...string) []byte {
	key := strconv.AppendInt(make([]byte, 0, 96), int64(g.index), 10)
	return appendKey(append(key, '/'), parts...)
}

// appendKey puts its length before each part, so that no two lists give one key.
func appendKey(key []byte, parts ...string) []byte {
	for _, part := range parts {
		key = strconv.AppendInt(key, int64(len(part)), 10)
		key = append(key, ':')
		key = append(key, part...)
	}
	return key
}

// sized is anything that a cache can keep.
type sized interface {
	bytes() int64
}

// shared runs one load for all sessions that want the key at the same time. None
// joins a load of an earlier generation, or one that accepts older values than it does.
func shared[V sized](ctx context.Context, d *Dataset, key string, load func(context.Context) (V, error)) (V, error) {
	key = strconv.FormatUint(d.generation.number, 10) + strconv.FormatBool(d.generation.failing) + key
	loaded, err := d.session.dao.loads.Do(ctx, key, func(ctx context.Context) (sized, error) { return load(ctx) })
	if err != nil {
		var none V
		return none, err
	}
	return typed[V](loaded, key)
}

func typed[V sized](value sized, key string) (V, error) {
	wanted, ok := value.(V)
	if !ok {
		return wanted, fmt.Errorf("a %T and a %T share the cache key %q", value, wanted, key)
	}
	return wanted, nil
}
