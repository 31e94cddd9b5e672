package dao

import (
	"context"
	"errors"

	"kpiserver/internal/ops/trace"
)

// relation is a value in the relationship tier, such as a roster.
type relation struct {
	generation uint64
	value      sized
	stale      bool // it was built from stale values
}

func (r relation) bytes() int64 { return r.value.bytes() }

// notKept is the size that a value gives to be left out of the cache.
const notKept = -1

// cachedRelation says whether the cache has a value, and whether that may be served as current.
func (d *Dataset) cachedRelation(key string) (cached relation, found, current bool) {
	cached, found = d.session.dao.relations.Get(key)
	return cached, found, found && d.generation.accepts(cached.generation)
}

// hasRelation reports whether related would find the key in the cache.
func (d *Dataset) hasRelation(parts []string) bool {
	_, _, current := d.cachedRelation(string(d.generation.key(parts...)))
	return current
}

// loader gets a dataset of its own, as it runs on behalf of all who wait for it.
type loader[V any] = func(context.Context, *Dataset) (V, error)

// related returns the relationship that parts name within the dataset's source.
// If the source is unavailable, an older one is served as stale.
func related[V sized](ctx context.Context, d *Dataset, parts []string, load loader[V]) (V, error) {
	key := string(d.generation.key(parts...))
	result, found, current := d.cachedRelation(key)
	trace.From(ctx).Looked(trace.Relationships, current)
	if !current {
		loaded, err := shared(ctx, d, key, func(ctx context.Context) (relation, error) { return loadRelation(ctx, d, key, load) })
		switch {
		case err == nil:
			result = loaded
		case found && errors.Is(err, ErrUnavailable):
			result.stale = true
		default:
			var none V
			return none, err
		}
	}
	if result.stale {
		d.session.stale = true
	}
	return typed[V](result.value, key)
}

func loadRelation[V sized](ctx context.Context, d *Dataset, key string, load loader[V]) (relation, error) {
	if cached, _, current := d.cachedRelation(key); current {
		return cached, nil // another load has ended since the miss
	}
	own := d.detached()
	value, err := load(ctx, own)
	if err != nil {
		return relation{}, err
	}
	loaded := relation{generation: d.generation.number, value: value, stale: own.session.stale}
	if !loaded.stale && loaded.bytes() != notKept {
		d.session.dao.relations.Set(key, loaded, loaded.bytes())
	}
	return loaded, nil
}
