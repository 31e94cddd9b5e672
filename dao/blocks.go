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
	stamp
	covered kpi.Range // what was read of the span
	end     kpi.Time  // of the series' extent at the time
	block   kpi.Block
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
	return string(appendRange(d.generation.key(d.storedKey(), entity), span))
}

func (d *Dataset) batchKey(b blockBatch) string {
	key := d.generation.key(d.storedKey())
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
	blocks, hit := d.allCached(b, d.currentPart)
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
	blocks, complete := d.allCached(b, func(stored storedBlock) kpi.Range { return stored.covered })
	if !complete {
		return nil, unavailable
	}
	d.session.stale = true
	return blocks, nil
}

// acceptance returns the range that a cached block may answer for.
type acceptance func(storedBlock) kpi.Range

// currentPart ends where the series did when the block was read. A roster can be
// newer than the blocks, whose tail would otherwise show as a gap.
func (d *Dataset) currentPart(stored storedBlock) kpi.Range {
	return kpi.Range{From: stored.covered.From, To: min(stored.covered.To, stored.end, d.generation.currentBefore(stored.stamp))}
}

// allCached does not look for spare parts.
func (d *Dataset) allCached(b blockBatch, accepted acceptance) (blocks [][]kpi.Block, complete bool) {
	blocks = make([][]kpi.Block, len(b.parts))
	for i, p := range b.parts {
		if p.spare {
			break
		}
		found, missing := d.cached(p, accepted)
		if !missing.Empty() {
			return nil, false
		}
		blocks[i] = blocksOf(found)
	}
	return blocks, true
}

func blocksOf(stored []storedBlock) []kpi.Block {
	blocks := make([]kpi.Block, len(stored))
	for i := range stored {
		blocks[i] = stored[i].block
	}
	return blocks
}

// cached returns what the cache has for each span of the part, and the shortest
// range that covers what it lacks.
func (d *Dataset) cached(p part, accepted acceptance) (found []storedBlock, missing kpi.Range) {
	for span := range p.spans(p.wanted) {
		stored, _ := d.session.dao.blocks.Get(d.blockKey(p.entity, span))
		found = append(found, stored)
		lacking := span.Intersect(p.wanted)
		if known := accepted(stored); known.Contains(lacking.From) {
			lacking.From = known.To
		}
		if !lacking.Empty() {
			missing = missing.Hull(lacking)
		}
	}
	return found, missing
}

// load reads what the cache lacks of a batch in one query. It runs on behalf
// of several sessions, so it changes none.
func (d *Dataset) load(ctx context.Context, b blockBatch) (loadedBatch, error) {
	loaded := loadedBatch{blocks: make([][]kpi.Block, len(b.parts))}
	old, missing := make([][]storedBlock, len(b.parts)), make([]kpi.Range, len(b.parts))
	collector := newCollector(d.storedKey(), b.splittable)
	newest := startOfTime
	for i, p := range b.parts {
		old[i], missing[i] = d.cached(p, d.currentPart)
		loaded.blocks[i] = blocksOf(old[i])
		newest = max(newest, p.end-1)
		if !missing[i].Empty() {
			collector.include(p.entity, kpi.Range{From: missing[i].From.Floor(p.granule), To: missing[i].To.Ceil(p.granule)})
		}
	}
	if len(collector.Entities) == 0 {
		return loaded, nil
	}
	readNow := d.generation.stamp(newest)
	read, err := call(ctx, d, collector.collect)
	if err != nil {
		return loadedBatch{}, err
	}
	for i, p := range b.parts {
		if missing[i].Empty() {
			continue
		}
		for span := range p.spans(missing[i]) {
			position := (span.From - p.wanted.From.Floor(p.span)) / p.span
			fresh := storedBlock{stamp: readNow, covered: span.Intersect(collector.Range), end: p.end, block: read[p.entity].Within(span)}
			fresh = d.joined(old[i][position], fresh, b.keep)
			if b.keep {
				d.session.dao.blocks.Set(d.blockKey(p.entity, span), fresh, fresh.bytes())
				loaded.kept += fresh.bytes()
			}
			loaded.blocks[i][position] = fresh.block
		}
	}
	return loaded, nil
}

// joined adds to fresh what is still current of the span next to it. A block that
// is to be kept is copied in any case, so that the rest of its reading can be freed.
func (d *Dataset) joined(old, fresh storedBlock, keep bool) storedBlock {
	var before, after kpi.Block
	known := d.currentPart(old)
	touches := known.From <= fresh.covered.To && fresh.covered.From <= known.To
	switch {
	case !known.Empty() && touches && !fresh.covered.Covers(known):
		before = old.block.Within(kpi.Range{From: known.From, To: fresh.covered.From})
		after = old.block.Within(kpi.Range{From: fresh.covered.To, To: known.To})
		fresh.covered = fresh.covered.Hull(known)
		fresh.stamp = fresh.alongWith(old.stamp, known.To)
	case !keep:
		return fresh
	}
	fresh.block = kpi.Join(before, fresh.block, after)
	return fresh
}
