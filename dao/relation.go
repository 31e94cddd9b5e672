package dao

import (
	"context"
	"errors"
	"strconv"

	"kpiserver/internal/ops/trace"
)

// relation is a cached relationship. The generation is in the value, not in
// the key, so that the last good one is at hand while its source is down.
type relation struct {
	generation uint64
	value      weighable
	stale      bool // built from values that were
}

// weighable is anything that the relationship tier can keep.
type weighable interface {
	bytes() int64
}

// notKept is the size that a value gives to be left out of the cache.
const notKept = -1

// hasRelation reports whether related would find the key in the cache.
func (d *Dataset) hasRelation(key []string) bool {
	kept, found := d.session.dao.relations.Get(string(appendKey(d.view.keyPrefix(), key...)))
	return found && d.view.accepts(kept.generation)
}

// related returns the relationship that key names within the dataset's source.
// load gets a dataset of its own, as it runs on behalf of all who wait for it.
func related[V weighable](ctx context.Context, d *Dataset, key []string, load func(context.Context, *Dataset) (V, error)) (V, error) {
	store, storeKey := d.session.dao.relations, string(appendKey(d.view.keyPrefix(), key...))
	kept, isKept := store.Get(storeKey)
	hit := isKept && d.view.accepts(kept.generation)
	if trace.From(ctx).Looked(trace.Relationships, hit); !hit {
		loaded, err := d.session.dao.relationLoads.Do(ctx, d.view.flightKey(storeKey), func(ctx context.Context) (relation, error) {
			if kept, found := store.Get(storeKey); found && d.view.accepts(kept.generation) {
				return kept, nil // another load ended since the miss
			}
			own := d.detached()
			value, err := load(ctx, own)
			if err != nil {
				return relation{}, err
			}
			loaded := relation{generation: d.view.generation, value: value, stale: own.session.stale}
			if !loaded.stale && value.bytes() != notKept {
				store.Set(storeKey, loaded, value.bytes())
			}
			return loaded, nil
		})
		switch {
		case err == nil:
			kept = loaded
		case isKept && errors.Is(err, ErrUnavailable):
			kept.stale = true
		default:
			var none V
			return none, err
		}
	}
	d.session.stale = d.session.stale || kept.stale
	value, ok := kept.value.(V)
	if !ok {
		return value, errors.New("two kinds of relationship share the key " + storeKey)
	}
	return value, nil
}

// accepts reports whether a value cached in a generation may be served.
func (v *view) accepts(generation uint64) bool { return generation >= v.generation || v.failing }

func (v *view) keyPrefix() []byte {
	return append(strconv.AppendInt(make([]byte, 0, 96), int64(v.index), 10), '/')
}

// flightKey keeps a session from joining a load that began in an earlier
// generation, or one that would accept older values than it does.
func (v *view) flightKey(key string) string {
	return strconv.FormatUint(v.generation, 10) + strconv.FormatBool(v.failing) + key
}

// appendKey puts its length before each part, so that no two lists give one key.
func appendKey(key []byte, parts ...string) []byte {
	for _, part := range parts {
		key = append(append(strconv.AppendInt(key, int64(len(part)), 10), ':'), part...)
	}
	return key
}
