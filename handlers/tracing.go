package handlers

import (
	"fmt"
	"strings"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/ops/trace"
	"kpiserver/model"
)

// asksForTrace reads the parameter as a chart's URL does, but on any route.
func (x *exchange) asksForTrace() bool {
	var asked facets.Request
	return strings.Contains(x.r.URL.RawQuery, "trace") && asked.Set("trace", x.r.URL.Query()["trace"]...) == nil && asked.Trace
}

// name is the row's steps, for logs and reports: "rollup/titles+chart/image".
func (r *row) name() string {
	return r.Command + "/" + strings.Join(r.Presentations, "+") + "/" + r.View
}

// readTrace is model.Site.Trace.
func (x *exchange) readTrace() model.Trace {
	totals, calls := x.trace.Calls()
	t := model.Trace{
		Key: x.trace.Key, User: x.user.name, Time: trace.Milliseconds(time.Since(x.began)), Error: textOf(x.failure),
		Database: trace.Milliseconds(totals.Took), Rows: totals.Rows, Calls: totals.Calls, Queries: []model.TraceQuery{},
	}
	if r := x.row; r != nil {
		t.Handler = &model.TraceHandler{Line: r.line, Facets: x.request.String(), Command: r.Command, Presentations: r.Presentations, View: r.View}
	}
	for tier := range trace.Tiers {
		lookups := &x.trace.Caches[tier]
		t.Caches = append(t.Caches, model.TraceCache{Tier: tier.String(), Hits: lookups.Hits.Load(), Misses: lookups.Misses.Load()})
	}
	for _, call := range calls {
		t.Queries = append(t.Queries, model.TraceQuery{
			Source: call.Source, Name: call.Query, SQL: call.SQL, Parameters: call.Parameters, Rows: call.Rows,
			Time: trace.Milliseconds(call.Took), Wait: trace.Milliseconds(call.Wait), Error: textOf(call.Err),
		})
	}
	return t
}

func textOf(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

// serverTiming is the trace as the items of a Server-Timing header.
func serverTiming(t model.Trace) []string {
	const mostQueries = 12
	items := []string{
		fmt.Sprintf("total;dur=%.3f", t.Time),
		fmt.Sprintf(`db;dur=%.3f;desc="calls=%d rows=%d"`, t.Database, t.Calls, t.Rows),
	}
	if h := t.Handler; h != nil {
		steps := h.Command + " > " + strings.Join(h.Presentations, " ") + " > " + h.View
		items = append(items, fmt.Sprintf(`handler;desc="line %d: %s"`, h.Line, plain(steps)))
	}
	for _, cache := range t.Caches {
		items = append(items, fmt.Sprintf(`%s;desc="hits=%d misses=%d"`, cache.Tier, cache.Hits, cache.Misses))
	}
	for i, query := range t.Queries[:min(len(t.Queries), mostQueries)] {
		items = append(items, fmt.Sprintf(`query%d;dur=%.3f;desc="%s rows=%d"`, i+1, query.Time, plain(query.Name), query.Rows))
	}
	return items
}

// plain makes text fit to stand between quotes in a header.
func plain(text string) string {
	const longest = 100
	return strings.Map(func(c rune) rune {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			return '?'
		}
		return c
	}, text[:min(len(text), longest)])
}
