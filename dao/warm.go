package dao

import (
	"context"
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

// warmRanges returns what has been read of the timelines that are in demand. It
// also notes which pieces the source's version has confirmed.
func (c *tableCache) warmRanges(g *generation, versionedAt time.Time) []warmRange {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	var warm []warmRange
	for key, t := range c.timelines {
		if t.origin != g.origin {
			continue
		}
		if !g.hasTable(t.table) {
			delete(c.timelines, key)
			continue
		}
		for i, p := range t.pieces {
			if g.version != "" && p.version == g.version && p.readAt.Before(versionedAt) {
				t.pieces[i].readAt = versionedAt
			}
		}
		if t.inDemand() {
			for _, r := range t.covered() {
				warm = append(warm, warmRange{timeline: t, Range: r})
			}
		}
	}
	return warm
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
