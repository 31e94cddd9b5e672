package dao

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"iter"

	"kpiserver/cache"
	"kpiserver/internal/ops/trace"
	"kpiserver/kpi"
)

// storedBlock is what the cache knows of one span of one series.
type storedBlock struct {
	generation uint64
	covered    kpi.Range // the stretch of the span that was read
	end        kpi.Time  // of the series' extent at the time
	block      kpi.Block
}

const bytesPerMeasurement = 16 // without a weight

func (s storedBlock) bytes() int64 {
	return int64(s.block.Len()*bytesPerMeasurement + len(s.block.Weights)*8)
}

// loadedBatch holds the blocks of each part of a batch, in ascending time.
// They may reach beyond what the part wants.
type loadedBatch struct {
	blocks [][]kpi.Block
	kept   int64 // the bytes added to the cache
}

// spans yields the whole span of each block that the range touches.
func (p part) spans(r kpi.Range) iter.Seq[kpi.Range] {
	return func(yield func(kpi.Range) bool) {
		for start := r.From.Floor(p.span); start < r.To; start += p.span {
			if !yield(kpi.Range{From: start, To: start + p.span}) {
				return
			}
		}
	}
}

func (d *Dataset) blockKey(entity string, span kpi.Range) string {
	return string(appendRange(appendKey(d.view.keyPrefix(), d.Metric.Key, entity), span))
}

func appendRange(key []byte, r kpi.Range) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(key, uint64(r.From)), uint64(r.To))
}

// fetch starts to get the blocks of each part, from the cache or else the
// source, and returns what waits for them.
func (d *Dataset) fetch(ctx context.Context, b batch) (wait func() ([][]kpi.Block, error)) {
	blocks, complete := d.allCached(b, d.isCurrent)
	if trace.From(ctx).Looked(trace.Measurements, complete); complete {
		return func() ([][]kpi.Block, error) { return blocks, nil }
	}
	if admit := d.session.Admit; admit != nil {
		if err := admit(ctx, b.bytes); err != nil {
			return func() ([][]kpi.Block, error) { return nil, err }
		}
	}
	key := appendKey(d.view.keyPrefix(), d.Metric.Key)
	for _, p := range b.parts {
		key = appendRange(appendKey(key, p.entity), p.wanted)
	}
	digest := sha256.Sum256(key)
	loading := cache.Ahead(ctx, func(ctx context.Context) (loadedBatch, error) {
		return d.session.dao.blockLoads.Do(ctx, d.view.flightKey(string(digest[:])), func(ctx context.Context) (loadedBatch, error) {
			return d.load(ctx, b)
		})
	})
	return func() ([][]kpi.Block, error) {
		loaded, err := loading()
		if errors.Is(err, ErrUnavailable) {
			if blocks, complete := d.allCached(b, func(storedBlock, kpi.Range) bool { return true }); complete {
				d.session.stale = true
				return blocks, nil
			}
		}
		d.session.kept += loaded.kept
		return loaded.blocks, err
	}
}

// isCurrent refuses a block that was read before its series grew into the wanted
// range. A roster can be newer than the blocks, whose tail would then show as a gap.
func (d *Dataset) isCurrent(stored storedBlock, wanted kpi.Range) bool {
	return d.view.accepts(stored.generation) && wanted.To <= stored.end
}

// allCached does not count a spare part that is missing.
func (d *Dataset) allCached(b batch, accepts func(storedBlock, kpi.Range) bool) (blocks [][]kpi.Block, complete bool) {
	blocks = make([][]kpi.Block, len(b.parts))
	for i, p := range b.parts {
		if p.index < 0 {
			break
		}
		var missing kpi.Range
		if blocks[i], missing = d.cached(p, accepts); !missing.Empty() {
			return nil, false
		}
	}
	return blocks, true
}

// cached returns one block for each span of the part, and the shortest range
// that covers what the cache lacks.
func (d *Dataset) cached(p part, accepts func(storedBlock, kpi.Range) bool) (blocks []kpi.Block, missing kpi.Range) {
	for span := range p.spans(p.wanted) {
		wanted := span.Intersect(p.wanted)
		stored, found := d.session.dao.blocks.Get(d.blockKey(p.entity, span))
		if !found || !accepts(stored, wanted) || !stored.covered.Covers(wanted) {
			stored, missing = storedBlock{}, missing.Hull(wanted)
		}
		blocks = append(blocks, stored.block)
	}
	return blocks, missing
}

// load reads what the cache lacks of a batch in one query. It runs on behalf
// of several sessions, so it changes none.
func (d *Dataset) load(ctx context.Context, b batch) (loadedBatch, error) {
	loaded := loadedBatch{blocks: make([][]kpi.Block, len(b.parts))}
	missing, query := make([]kpi.Range, len(b.parts)), newQuery(d.Metric.Key)
	for i, p := range b.parts {
		if loaded.blocks[i], missing[i] = d.cached(p, d.isCurrent); !missing[i].Empty() {
			query.include(p.entity, kpi.Range{From: missing[i].From.Floor(p.granule), To: missing[i].To.Ceil(p.granule)})
		}
	}
	if err := query.run(ctx, d.view.source, b.splittable); err != nil {
		return loadedBatch{}, d.view.failure(err)
	}
	for i, p := range b.parts {
		if missing[i].Empty() {
			continue
		}
		read := query.result(p.entity)
		for span := range p.spans(missing[i]) {
			fresh := storedBlock{generation: d.view.generation, covered: span.Intersect(query.Range), end: p.end, block: read.Within(span)}
			if b.keep {
				fresh = d.store(d.blockKey(p.entity, span), fresh)
				loaded.kept += fresh.bytes()
			}
			loaded.blocks[i][(span.From-p.wanted.From.Floor(p.span))/p.span] = fresh.block
		}
	}
	return loaded, nil
}

// store caches a copy of fresh, joined with what is known of the span next to it.
func (d *Dataset) store(key string, fresh storedBlock) storedBlock {
	var before, after kpi.Block
	old, found := d.session.dao.blocks.Get(key)
	if found && old.generation == fresh.generation && old.end == fresh.end && old.covered.From <= fresh.covered.To && fresh.covered.From <= old.covered.To {
		before = old.block.Within(kpi.Range{From: old.covered.From, To: fresh.covered.From})
		after = old.block.Within(kpi.Range{From: fresh.covered.To, To: old.covered.To})
		fresh.covered = fresh.covered.Hull(old.covered)
	}
	fresh.block = kpi.Join(before, fresh.block, after)
	d.session.dao.blocks.Set(key, fresh, fresh.bytes())
	return fresh
}
