package dao

import (
	"context"
	"slices"
	"time"

	"kpiserver/kpi"
)

// warmRange is a part of a timeline that is kept fresh without a request.
type warmRange struct {
	*timeline
	kpi.Range
}

// keepWarm reads for a generation, before it begins, what its requests would have
// to wait for. It gives up waiting at due, when the one before it expires. It then
// has history read again in the background, well before that is too old.
func (o *origin) keepWarm(ctx context.Context, g *generation, versionedAt, due time.Time) {
	warm := o.tableCache.warmRanges(g, versionedAt)
	if len(warm) == 0 {
		return
	}
	prompt, cancel := context.WithDeadline(ctx, due)
	defer cancel()
	for _, part := range warm {
		_, err := part.fill(prompt, g, part.Range, batchesAtOnce)
		if err == nil && part.prepare != nil {
			err = part.prepare(prompt, g)
		}
		part.logFailure(err)
	}
	if !o.renewing.CompareAndSwap(false, true) {
		return
	}
	o.tableCache.background.start(ctx, func(ctx context.Context) error {
		for _, part := range warm {
			_, err := part.fill(ctx, g.ahead(), part.Range, 1) // one at a time leaves a core to requests
			part.logFailure(err)
		}
		return nil
	}, func(err error) {
		warm[0].logFailure(err)
		o.renewing.Store(false)
	})
}

// mostWarmed bounds the timelines that are read ahead, beside whole tables. Each filter
// and zone has summaries of its own, which would each cost a statement at every refresh.
const mostWarmed = 16

// warmRanges returns what has been read of the timelines that are in demand, the most
// wanted first. It also notes which pieces the source's version has confirmed.
func (c *tableCache) warmRanges(g *generation, versionedAt time.Time) []warmRange {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var whole, others []*timeline
	for key, t := range c.timelines {
		if t.origin != g.origin {
			continue
		}
		if !g.hasTable(t.table) {
			delete(c.timelines, key)
			continue
		}
		t.confirm(g.version, versionedAt)
		switch {
		case !t.inDemand():
		case t.whole:
			whole = append(whole, t)
		default:
			others = append(others, t)
		}
	}
	slices.SortFunc(others, func(a, b *timeline) int { return b.used.Compare(a.used) })
	var warm []warmRange
	for _, t := range append(whole, others[:min(len(others), mostWarmed)]...) {
		for _, r := range t.covered() {
			warm = append(warm, warmRange{timeline: t, Range: r})
		}
	}
	return warm
}

// confirm makes the pieces of a version as young as the time at which the source gave it.
func (t *timeline) confirm(version string, at time.Time) {
	for i, p := range t.pieces {
		if version != "" && p.version == version && p.readAt.Before(at) {
			t.pieces[i].readAt = at
		}
	}
}

func (g *generation) hasTable(t *table) bool {
	found := g.tables[t.Metrics[0]].table
	if t.source == nil {
		return found == nil
	}
	return found != nil && found.id == t.id
}

// inDemand says whether to read ahead. Without recent that costs a whole reading at
// each refresh, which pays only for rows that answer every question, and only while
// questions come.
func (t *timeline) inDemand() bool {
	if t.origin.recent == 0 {
		return t.whole && time.Since(t.used) < t.origin.refresh
	}
	return t.whole || time.Since(t.used) < t.origin.historyRefresh
}
