// Package usage sums up what requests and queries cost, in bounded memory: as
// a report of the worst, and as Prometheus figures.
package usage

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"time"

	"kpiserver/internal/ops/trace"
)

// Request is one that has been answered.
type Request struct {
	URL     string // canonical, with no share token; empty if it could not be read
	Handler string // one of a few names
	Metric  string // empty unless it exists
	Source  string
	Status  int
	Failed  bool // by a fault of the server's, whatever status had been sent
	Stale   bool
	Took    time.Duration
	Trace   *trace.Trace
	Totals  trace.Totals
}

// Row is the sum of the requests or queries that share a name.
type Row struct {
	Name         string  `json:"name"`
	Count        int64   `json:"count"`
	Errors       int64   `json:"errors"`
	Calls        int64   `json:"calls"`
	Rows         int64   `json:"rows"`
	Time         float64 `json:"time_ms"`
	DatabaseTime float64 `json:"database_ms"`
	WorstTime    float64 `json:"worst_ms"`
	WorstTrace   string  `json:"worst_trace"` // the key of the slowest; empty for a reload
}

// Order is a way to be worst.
type Order string

// Orders lists the orders, the default first.
func Orders() []Order { return []Order{"time", "calls", "rows", "worst"} }

// sum is a Row in exact units.
type sum struct {
	name                       string
	count, errors, calls, rows int64
	took, inDatabase, worst    time.Duration
	worstTrace                 string
}

func (s *sum) add(more *sum) {
	s.count, s.errors, s.calls, s.rows = s.count+more.count, s.errors+more.errors, s.calls+more.calls, s.rows+more.rows
	s.took, s.inDatabase = s.took+more.took, s.inDatabase+more.inDatabase
	if more.worst >= s.worst {
		s.worst, s.worstTrace = more.worst, more.worstTrace
	}
}

func (s *sum) cost(order Order) int64 {
	switch order {
	case "calls":
		return s.calls
	case "rows":
		return s.rows
	case "worst":
		return int64(s.worst)
	}
	return int64(s.took)
}

func (s *sum) row() Row {
	return Row{
		Name: s.name, Count: s.count, Errors: s.errors, Calls: s.calls, Rows: s.rows, WorstTrace: s.worstTrace,
		Time: trace.Milliseconds(s.took), DatabaseTime: trace.Milliseconds(s.inDatabase), WorstTime: trace.Milliseconds(s.worst),
	}
}

const (
	mostNames    = 512 // in one tally
	keptPerOrder = 64  // when a tally is full
	longestName  = 1000
)

// Others names the row that sums what a table does not list.
const Others = "(others)"

// tally sums by name. When it is full, all but the worst names in each order
// are merged into one row, so its totals stay exact.
type tally struct {
	sums   map[string]*sum
	others sum
}

func (t *tally) add(name string, more *sum) {
	if name == "" {
		return
	}
	if len(name) > longestName {
		name = strings.ToValidUTF8(name[:longestName], "") + "…"
	}
	if t.sums[name] == nil {
		if t.sums == nil || len(t.sums) == mostNames {
			t.makeRoom()
		}
		t.sums[name] = &sum{name: name}
	}
	t.sums[name].add(more)
}

func (t *tally) makeRoom() {
	kept := make(map[string]*sum, len(t.sums))
	for _, order := range Orders() {
		for _, worst := range t.sorted(order)[:min(len(t.sums), keptPerOrder)] {
			kept[worst.name] = worst
		}
	}
	for name, dropped := range t.sums {
		if kept[name] == nil {
			t.others.add(dropped)
		}
	}
	t.sums = kept
}

func (t *tally) sorted(order Order) []*sum {
	sums := make([]*sum, 0, len(t.sums))
	for _, one := range t.sums {
		sums = append(sums, one)
	}
	slices.SortFunc(sums, func(a, b *sum) int {
		if byCost := cmp.Or(cmp.Compare(b.cost(order), a.cost(order)), cmp.Compare(b.took, a.took)); byCost != 0 {
			return byCost
		}
		return strings.Compare(a.name, b.name)
	})
	return sums
}

func (t *tally) rows(order Order, limit int) []Row {
	rows, others := []Row{}, t.others
	for i, one := range t.sorted(order) {
		if i < limit {
			rows = append(rows, one.row())
		} else {
			others.add(one)
		}
	}
	others.name = Others
	if others.count > 0 {
		rows = append(rows, others.row())
	}
	return rows
}

// Ledger holds the sums since start-up. It is safe for concurrent use.
type Ledger struct {
	since time.Time

	mutex    sync.Mutex // guards the rest
	requests struct{ byURL, byHandler, byMetric, bySource tally }
	queries  struct{ byQuery, byMetric, bySource tally }
}

// NewLedger starts counting now.
func NewLedger() *Ledger { return &Ledger{since: time.Now().UTC().Truncate(time.Second)} }

// Answered counts a request.
func (l *Ledger) Answered(r Request) {
	one := sum{count: 1, calls: r.Totals.Calls, rows: r.Totals.Rows, took: r.Took, inDatabase: r.Totals.Took, worst: r.Took, worstTrace: r.Trace.Key}
	if r.Failed {
		one.errors = 1
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.requests.byURL.add(r.URL, &one)
	l.requests.byHandler.add(r.Handler, &one)
	l.requests.byMetric.add(r.Metric, &one)
	l.requests.bySource.add(r.Source, &one)
}

// Called counts a query, made for the request that has the trace key.
func (l *Ledger) Called(call trace.Call, key string) {
	one := sum{count: 1, calls: 1, rows: call.Rows, took: call.Took, inDatabase: call.Took - call.Wait, worst: call.Took, worstTrace: key}
	if call.Err != nil {
		one.errors = 1
	}
	name := call.Query
	if call.Metric != "" {
		name += " of " + call.Metric
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.queries.byQuery.add(name+" in "+call.Source, &one)
	l.queries.byMetric.add(call.Metric, &one)
	l.queries.bySource.add(call.Source, &one)
}

// Report is the worst of each kind.
type Report struct {
	Since  time.Time `json:"since"`
	Order  Order     `json:"sort"`
	Limit  int       `json:"limit"`
	Tables []Table   `json:"tables"`
}

// Table is requests or queries, summed in one way.
type Table struct {
	Of   string `json:"of"`
	By   string `json:"by"`
	Rows []Row  `json:"rows"`
}

// Report lists at most limit names in each table, and then [Others].
func (l *Ledger) Report(order Order, limit int) Report {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return Report{Since: l.since, Order: order, Limit: limit, Tables: []Table{
		{"requests", "url", l.requests.byURL.rows(order, limit)},
		{"requests", "handler", l.requests.byHandler.rows(order, limit)},
		{"requests", "metric", l.requests.byMetric.rows(order, limit)},
		{"requests", "source", l.requests.bySource.rows(order, limit)},
		{"queries", "query", l.queries.byQuery.rows(order, limit)},
		{"queries", "metric", l.queries.byMetric.rows(order, limit)},
		{"queries", "source", l.queries.bySource.rows(order, limit)},
	}}
}
