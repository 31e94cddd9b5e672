package site

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/site/outline"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
	"kpiserver/model"
)

const cardsPerPage = 36

// Overview makes the home page. To put the metrics that are off target first it
// must know the standing of all that have a target, so it keeps each for as long
// as the data stays the same. It is safe for concurrent use.
type Overview struct {
	// Patience bounds the time for the standings of metrics that are not on the
	// page, and for tables that are still being read. What it does not cover is left
	// to the next request, and is said so.
	Patience time.Duration
	// Timeout bounds the time for the page's own cards.
	Timeout time.Duration
	Log     *slog.Logger

	mu   sync.Mutex
	kept map[string]keptStanding // by metric
}

type keptStanding struct {
	model.Standing
	source     string
	generation uint64
	tried      time.Time
	readAgain  bool // it could not be read, or was stale
}

// entry is a metric with what is known of it.
type entry struct {
	keptStanding
	data       *dao.Dataset
	category   string
	current    bool
	unfinished *dao.Unfinished // if its table is still being read
}

// Home returns one page, counted from 1, of the metrics in a category or of all.
func (o *Overview) Home(ctx context.Context, v Visit, category string, page int) (model.Home, error) {
	category = strings.Join(model.CategoryLevels(category), "/")
	entries, err := o.entries(ctx, v, category)
	if err != nil {
		return model.Home{}, err
	}
	home := model.Home{Site: v.Base.Site, Category: category, Metrics: len(entries)}
	home.Pages = max((len(entries)+cardsPerPage-1)/cardsPerPage, 1)
	home.Page = min(page, home.Pages)

	v.waitBriefly(o.Patience)
	targeted := slices.DeleteFunc(slices.Clone(entries), func(e *entry) bool { return e.data.Metric.Target == kpi.Target{} })
	o.refresh(ctx, v, targeted, o.Patience)
	slices.SortStableFunc(entries, byUrgency)
	shown := entries[(home.Page-1)*cardsPerPage : min(home.Page*cardsPerPage, len(entries))]
	o.refresh(ctx, v, shown, o.Timeout)
	slices.SortStableFunc(shown, byUrgency)

	home.Targets = len(targeted)
	for _, e := range targeted {
		if !e.current {
			home.Unchecked++
		} else if e.Off > 0 {
			home.Missed++
		}
	}
	for _, e := range shown {
		home.Cards = append(home.Cards, o.card(ctx, v, e))
	}
	home.Stale = v.Data.Stale()
	return home, context.Cause(ctx)
}

func (o *Overview) entries(ctx context.Context, v Visit, category string) ([]*entry, error) {
	var entries []*entry
	metrics := v.Data.Metrics(ctx)
	for _, metric := range metrics {
		own := categoryOf(metric)
		if category != "" && !strings.HasPrefix(own+"/", category+"/") {
			continue
		}
		data, err := v.Data.Dataset(ctx, metric.Key)
		if errors.Is(err, dao.ErrClash) {
			continue // it has no view, and the log has named it
		} else if err != nil {
			return nil, err
		}
		entries = append(entries, &entry{data: data, category: suggest.Fold(own)})
	}
	if category != "" && len(entries) == 0 {
		return nil, facets.NotFoundf("category", "There is no category %q.", category)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.kept) > 2*len(metrics) || o.kept == nil { // metrics have come and gone
		o.kept = map[string]keptStanding{}
	}
	for _, e := range entries {
		kept, found := o.kept[e.data.Metric.Key]
		e.keptStanding = kept
		sameData := kept.source == e.data.Source() && kept.generation == generationOf(ctx, e.data)
		e.current = found && sameData && !kept.readAgain && v.Base.Now < kept.Until
	}
	return entries, nil
}

// generationOf grows whenever a metric or its target may have changed.
func generationOf(ctx context.Context, data *dao.Dataset) uint64 {
	bounds, err := targetMetrics(ctx, data)
	if err != nil {
		return 0 // reading the standing will tell why
	}
	generation := data.Generation()
	for _, bound := range bounds {
		generation += bound.Generation()
	}
	return generation
}

func categoryOf(metric kpi.Metric) string {
	return strings.Join(model.CategoryLevels(metric.Category), "/")
}

// refresh reads the standings that are not current, until its time is up. One
// that used up the time comes last in the next request.
func (o *Overview) refresh(ctx context.Context, v Visit, entries []*entry, within time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	longestUntried := func(a, b *entry) int { return a.tried.Compare(b.tried) }
	for _, e := range slices.SortedStableFunc(slices.Values(entries), longestUntried) {
		if e.current || ctx.Err() != nil {
			continue
		}
		standing, err := v.standing(ctx, e.data)
		e.unfinished, _ = errors.AsType[*dao.Unfinished](err)
		e.tried = time.Now()
		e.current = err == nil
		e.readAgain = err != nil || v.Data.Stale()
		if err == nil {
			e.Standing = standing
			e.source, e.generation = e.data.Source(), generationOf(ctx, e.data)
		} else if ctx.Err() == nil && e.unfinished == nil && !errors.Is(err, dao.ErrUnavailable) {
			o.Log.WarnContext(ctx, "the overview cannot read a metric", "metric", e.data.Metric.Key, "error", err)
		}
		o.mu.Lock()
		o.kept[e.data.Metric.Key] = e.keptStanding
		o.mu.Unlock()
	}
}

// byUrgency puts first what is off target as a whole, then what is so in the
// largest part, then the rest by category. Metrics that have none come last.
func byUrgency(a, b *entry) int {
	urgency := func(e *entry) float64 {
		share := float64(e.Off) / float64(max(e.Judged, 1))
		if e.Missed {
			return 1 + share
		}
		return share
	}
	byCategory := cmp.Compare(a.category, b.category)
	if a.category == "" || b.category == "" { // so that no category comes last
		byCategory = -byCategory
	}
	return cmp.Or(cmp.Compare(urgency(b), urgency(a)), byCategory, cmp.Compare(prominence(a.data), prominence(b.data)))
}

// prominence puts a table's totals before its count of rows, and that before its averages.
func prominence(data *dao.Dataset) int {
	switch {
	case data.Metric.CountsRows:
		return 1
	case data.InTable() && !outline.AddsUp(data):
		return 2
	}
	return 0
}
