package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"kpiserver/bench/internal/rig"
)

// client asks one thing after another on one connection.
type client struct {
	host    string
	http    *http.Client
	random  *rand.Rand
	imports *importer
	shop    *shop
	results *results
}

func newClient(server string, seed uint64, imports *importer, shop *shop, results *results) *client {
	return &client{
		host: strings.TrimPrefix(server, "http://"), random: rand.New(rand.NewPCG(2, seed)),
		imports: imports, shop: shop, results: results,
		http: &http.Client{Timeout: 2 * time.Minute, Transport: &http.Transport{MaxConnsPerHost: 1}},
	}
}

// run finishes the request that is under way when ctx ends.
func (c *client) run(ctx context.Context) {
	defer c.http.CloseIdleConnections()
	for ctx.Err() == nil {
		c.ask(c.next())
	}
}

// checkNewest wants the last import to show once refresh has passed.
func (c *client) checkNewest() {
	defer c.http.CloseIdleConnections()
	time.Sleep(refresh)
	days := int(c.imports.done.Load()) - firstDays + 1
	c.ask(request{kind: "newest", path: "/kpi/load/sum/line/groups.csv?layout=long&every=day&from=" + dateOf(firstDays-1), check: exactly(days*regions, daily("sum"))})
}

// checkAllOrders wants every change to show once history_refresh has passed.
func (c *client) checkAllOrders() {
	defer c.http.CloseIdleConnections()
	changes := c.shop.changesBegun()
	time.Sleep(historyRefresh)
	for _, b := range breakdowns() {
		c.ask(dailyOrders(c.shop, b, 0, firstDays+changes))
	}
}

func (c *client) ask(r request) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if r.abandons {
		defer time.AfterFunc(time.Duration(c.random.IntN(200))*time.Millisecond, cancel).Stop()
	}
	start := time.Now()
	status, header, body, err := c.get(ctx, r.path)
	result := outcome{kind: r.kind, status: status, took: time.Since(start), stale: header.Get("X-Stale") != ""}
	switch {
	case ctx.Err() != nil:
		result.status, err = 0, nil
	case err != nil:
	case status == http.StatusServiceUnavailable && header.Get("Retry-After") != "": // deliberate
	case status == http.StatusAccepted && strings.HasPrefix(header.Get("Content-Type"), "text/html"): // a page that tells the progress
	case status >= http.StatusInternalServerError || r.check != nil && status != http.StatusOK:
		err = fmt.Errorf("status %d: %.200q", status, body)
	case r.check != nil:
		result.numbers, err = r.check(body)
	}
	if err != nil {
		result.fault = fmt.Errorf("%.200s: %w", r.path, err)
	}
	c.results.add(result)
}

// get sends the path as it is, however malformed.
func (c *client) get(ctx context.Context, path string) (int, http.Header, []byte, error) {
	asked := &http.Request{Method: http.MethodGet, URL: &url.URL{Scheme: "http", Host: c.host, Opaque: path}, Header: http.Header{}}
	response, err := c.http.Do(asked.WithContext(ctx))
	if err != nil {
		return 0, nil, nil, err
	}
	body, err := io.ReadAll(response.Body)
	return response.StatusCode, response.Header, body, errors.Join(err, response.Body.Close())
}

type outcome struct {
	kind    string
	status  int // 0 if the client hung up
	took    time.Duration
	numbers int
	stale   bool
	fault   error
}

// results is safe for concurrent use.
type results struct {
	mutex    sync.Mutex
	times    map[string][]time.Duration // by kind
	statuses map[int]int
	numbers  int
	stale    int
	faults   int
	first    []error
}

func newResults() *results {
	return &results{times: map[string][]time.Duration{}, statuses: map[int]int{}}
}

func (r *results) add(o outcome) {
	const mostShown = 10
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.times[o.kind], r.numbers = append(r.times[o.kind], o.took), r.numbers+o.numbers
	if r.statuses[o.status]++; o.stale {
		r.stale++
	}
	if o.fault != nil {
		if r.faults++; r.faults <= mostShown {
			r.first = append(r.first, o.fault)
		}
	}
}

func (r *results) print(duration time.Duration) {
	total := 0
	fmt.Printf("\n%-12s %9s %10s %10s %10s\n", "kind", "requests", "median ms", "p99 ms", "worst ms")
	for _, kind := range slices.Sorted(maps.Keys(r.times)) {
		times := r.times[kind]
		at := func(percent int) float64 { return rig.Percentile(times, percent).Seconds() * 1000 }
		fmt.Printf("%-12s %9d %10.1f %10.1f %10.1f\n", kind, len(times), at(50), at(99), at(100))
		total += len(times)
	}
	fmt.Printf("\nrequests     %d, or %.0f a second\n", total, float64(total)/duration.Seconds())
	for _, status := range slices.Sorted(maps.Keys(r.statuses)) {
		if status == 0 {
			fmt.Printf("no status    %d\n", r.statuses[status])
		} else {
			fmt.Printf("status %d   %d\n", status, r.statuses[status])
		}
	}
	fmt.Printf("stale        %d\nnumbers      %d checked\nfaults       %d\n", r.stale, r.numbers, r.faults)
}

func (r *results) err() error {
	if r.numbers == 0 {
		return errors.Join(append(r.first, errors.New("no number was checked"))...)
	}
	return errors.Join(r.first...)
}
