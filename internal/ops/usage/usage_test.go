package usage

import (
	"fmt"
	"testing"
	"time"

	"kpiserver/internal/ops/trace"
)

func TestAFloodOfURLsKeepsTheWorstAndTheTotals(t *testing.T) {
	ledger := NewLedger()
	add := func(url string, took time.Duration, calls, rows int64) {
		ledger.Answered(Request{URL: url, Took: took, Totals: trace.Totals{Calls: calls, Rows: rows}, Trace: &trace.Trace{Key: "key of " + url}})
	}
	add("worst", time.Minute, 0, 0)
	add("calls", 0, 50, 0)
	add("rows", 0, 0, 1000)
	const flood = 10 * mostNames
	for i := range flood {
		add(fmt.Sprint(i), time.Millisecond, 1, 1)
		add("time", 20*time.Millisecond, 0, 0)
	}
	if held := len(ledger.requests.byURL.sums); held > mostNames {
		t.Errorf("%d URLs are held", held)
	}
	for _, order := range Orders() {
		rows := ledger.Report(order, 1).Tables[0].Rows
		if len(rows) != 2 || rows[0].Name != string(order) || rows[0].WorstTrace != "key of "+string(order) || rows[1].Name != Others ||
			rows[0].Count+rows[1].Count != 2*flood+3 || rows[0].Rows+rows[1].Rows != flood+1000 {
			t.Errorf("by %s, the rows are %+v", order, rows)
		}
	}
}
