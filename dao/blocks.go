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

// blockBatch is what one query can read.
type blockBatch struct {
	parts      []part // any spare ones come last
	splittable bool
	bytes      int64 // about what reading it and the batches after it takes at one time
	keep       bool  // add what is read to the cache
}

// part is some of the range of one series.
type part struct {
	index  int // in Reading.Series
	spare  bool
	entity string
	wanted kpi.Range
	end    kpi.Time // of the series' extent
	span   kpi.Time // the length of the series' blocks, which start at its multiples
	// granule is what a read is rounded out to, so that a range that creeps
	// along with the clock is still found in the cache.
	granule kpi.Time
}

// spans yields the whole span of each block that a range touches.
func (p part) spans(r kpi.Range) iter.Seq[kpi.Range] {
	return func(yield func(kpi.Range) bool) {
		for start := r.From.Floor(p.span); start < r.To; start += p.span {
			if !yield(kpi.Range{From: start, To: start + p.span}) {
				return
			}
		}
	}
}

// storedBlock is what the cache knows of one span of one series.
type storedBlock struct {
	generation uint64
	covered    kpi.Range // what was read of the span
	end        kpi.Time  // of the series' extent at the time
	block      kpi.Block
}

const (
	bytesPerMeasurement = 16 // without a weight
	bytesPerWeight      = 8
)

func (s storedBlock) bytes() int64 {
	return int64(s.block.Len()*bytesPerMeasurement + len(s.block.Weights)*bytesPerWeight)
}

// loadedBatch holds the blocks of each part of a batch, in ascending time.
// They may reach beyond what the part wants.
type loadedBatch struct {
	blocks [][]kpi.Block
	kept   int64 // the bytes added to the cache
}

func (b loadedBatch) bytes() int64 { return b.kept }

func (d *Dataset) blockKey(entity string, span kpi.Range) string {
	return string(appendRange(d.generation.key(d.Metric.Key, entity), span))
}

func (d *Dataset) batchKey(b blockBatch) string {
	key := d.generation.key(d.Metric.Key)
	for _, p := range b.parts {
		key = appendRange(appendKey(key, p.entity), p.wanted)
	}
	digest := sha256.Sum256(key)
	return string(digest[:])
}

func appendRange(key []byte, r kpi.Range) []byte {
	key = binary.BigEndian.AppendUint64(key, uint64(r.From))
	return binary.BigEndian.AppendUint64(key, uint64(r.To))
}

// fetch starts to get the blocks of each part, from the cache or else the
// source, and returns what waits for them.
func (d *Dataset) fetch(ctx context.Context, b blockBatch) (wait func() ([][]kpi.Block, error)) {
	blocks, hit := d.allCached(b, d.isCurrent)
	trace.From(ctx).Looked(trace.Measurements, hit)
	if hit {
		return func() ([][]kpi.Block, error) { return blocks, nil }
	}
	if err := d.session.admit(ctx, b.bytes); err != nil {
		return func() ([][]kpi.Block, error) { return nil, err }
	}
	loading := cache.Ahead(ctx, func(ctx context.Context) (loadedBatch, error) {
		return shared(ctx, d, d.batchKey(b), func(ctx context.Context) (loadedBatch, error) { return d.load(ctx, b) })
	})
	return func() ([][]kpi.Block, error) {
		loaded, err := loading()
		if errors.Is(err, ErrUnavailable) {
			return d.staleBlocks(b, err)
		}
		d.session.kept += loaded.kept
		return loaded.blocks, err
	}
}

// staleBlocks falls back on blocks of any age, or else gives the source's error.
func (d *Dataset) staleBlocks(b blockBatch, unavailable error) ([][]kpi.Block, error) {
	blocks, complete := d.allCached(b, func(storedBlock, kpi.Range) bool { return true })
	if !complete {
		return nil, unavailable
	}
	d.session.stale = true
	return blocks, nil
}

// acceptance says whether a cached block may answer for a range.
type acceptance func(stored storedBlock, wanted kpi.Range) bool

// isCurrent refuses a block that was read before its series grew into the wanted
// range. A roster can be newer than the blocks, whose tail would then show as a gap.
func (d *Dataset) isCurrent(stored storedBlock, wanted kpi.Range) bool {
	return d.generation.accepts(stored.generation) && wanted.To <= stored.end
}

// allCached does not look for spare parts.
func (d *Dataset) allCached(b blockBatch, accepts acceptance) (blocks [][]kpi.Block, complete bool) {
	blocks = make([][]kpi.Block, len(b.parts))
	for i, p := range b.parts {
		if p.spare {
			break
		}
		found, missing := d.cached(p, accepts)
		if !missing.Empty() {
			return nil, false
		}
		blocks[i] = found
	}
	return blocks, true
}

// cached returns one block for each span of the part, and the shortest range
// that covers what the cache lacks.
func (d *Dataset) cached(p part, accepts acceptance) (blocks []kpi.Block, missing kpi.Range) {
	for span := range p.spans(p.wanted) {
		wanted := span.Intersect(p.wanted)
		stored, found := d.session.dao.blocks.Get(d.blockKey(p.entity, span))
		if found && accepts(stored, wanted) && stored.covered.Covers(wanted) {
			blocks = append(blocks, stored.block)
			continue
		}
		blocks = append(blocks, kpi.Block{})
		missing = missing.Hull(wanted)
	}
	return blocks, missing
}

// load reads what the cache lacks of a batch in one query. It runs on behalf
// of several sessions, so it changes none.
func (d *Dataset) load(ctx context.Context, b blockBatch) (loadedBatch, error) {
	loaded := loadedBatch{blocks: make([][]kpi.Block, len(b.parts))}
	missing := make([]kpi.Range, len(b.parts))
	collector := newCollector(d.Metric.Key, b.splittable)
	for i, p := range b.parts {
		loaded.blocks[i], missing[i] = d.cached(p, d.isCurrent)
		if !missing[i].Empty() {
			collector.include(p.entity, kpi.Range{From: missing[i].From.Floor(p.granule), To: missing[i].To.Ceil(p.granule)})
		}
	}
	if len(collector.Entities) == 0 {
		return loaded, nil
	}
	read, err := call(ctx, d, collector.collect)
	if err != nil {
		return loadedBatch{}, err
	}
	for i, p := range b.parts {
		if missing[i].Empty() {
			continue
		}
		for span := range p.spans(missing[i]) {
			fresh := storedBlock{
				generation: d.generation.number,
				covered:    span.Intersect(collector.Range),
				end:        p.end,
				block:      read[p.entity].Within(span),
			}
			if b.keep {
				fresh = d.store(d.blockKey(p.entity, span), fresh)
				loaded.kept += fresh.bytes()
			}
			position := (span.From - p.wanted.From.Floor(p.span)) / p.span
			loaded.blocks[i][position] = fresh.block
		}
	}
	return loaded, nil
}

// store caches a copy of fresh, joined with what is known of the span next to it.
func (d *Dataset) store(key string, fresh storedBlock) storedBlock {
	var before, after kpi.Block
	old, found := d.session.dao.blocks.Get(key)
	sameData := found && old.generation == fresh.generation && old.end == fresh.end
	touches := old.covered.From <= fresh.covered.To && fresh.covered.From <= old.covered.To
	if sameData && touches {
		before = old.block.Within(kpi.Range{From: old.covered.From, To: fresh.covered.From})
		after = old.block.Within(kpi.Range{From: fresh.covered.To, To: old.covered.To})
		fresh.covered = fresh.covered.Hull(old.covered)
	}
	fresh.block = kpi.Join(before, fresh.block, after)
	d.session.dao.blocks.Set(key, fresh, fresh.bytes())
	return fresh
}
