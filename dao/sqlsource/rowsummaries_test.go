package sqlsource_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// openOrders has 100,000 rows of one a minute from 2025 on. id gives the key of the row number seq.
func openOrders(t *testing.T, id string, changes ...string) (*sqlsource.Source, string, *recorder) {
	url := testdb.MariaDB(t)
	testdb.Exec(t, url, "CREATE TABLE orders (id INT PRIMARY KEY, at DATETIME, region VARCHAR(255), amount INT, KEY by_time (at))",
		"INSERT INTO orders SELECT "+id+", TIMESTAMP '2025-01-01 00:00:00' + INTERVAL seq MINUTE, seq % 3, seq FROM seq_1_to_100000")
	testdb.Exec(t, url, append(changes, "ANALYZE TABLE orders")...)
	calls := &recorder{}
	tables := mapping(t, "tables: [{table: orders, time: at, dimensions: [region], metrics: [amount]}]")
	source := open(t, sqlsource.Config{URL: url, Mapping: tables, Observe: calls.observe})
	described, err := source.Tables(t.Context())
	check(t, err)
	return source, described[0].Key, calls
}

// checkSums compares the database's sums by stretch and region with those of the rows.
func checkSums(t *testing.T, source *sqlsource.Source, table string, bounds []kpi.Time) {
	t.Helper()
	got, want := map[string]float64{}, map[string]float64{}
	request := dao.TableSummaryRequest{Table: table, Dimensions: []bool{true}, Bounds: bounds}
	check(t, source.TableSummaries(t.Context(), request, func(row *dao.Row) error {
		got[fmt.Sprint(row.Time, string(row.Labels[0]))] += row.Values[dao.SummarySum]
		return nil
	}))
	check(t, source.Rows(t.Context(), table, kpi.Range{From: bounds[0], To: bounds[len(bounds)-1]}, func(row *dao.Row) error {
		after, _ := slices.BinarySearch(bounds, row.Time+1)
		want[fmt.Sprint(bounds[after-1], string(row.Labels[0]))] += row.Values[0]
		return nil
	}))
	if len(want) == 0 || !maps.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func evenBounds(first kpi.Time, step kpi.Time, stretches int) []kpi.Time {
	bounds := make([]kpi.Time, stretches+1)
	for i := range bounds {
		bounds[i] = first + kpi.Time(i)*step
	}
	return bounds
}

func TestMariaDBGroupsInTheOrderOfKeysAndFindsRowsThatAreOutOfIt(t *testing.T) {
	backDated := "UPDATE orders SET at = TIMESTAMP '2025-01-20 12:00:30' + INTERVAL id SECOND WHERE id % 997 = 0"
	for id, wantsKeyOrder := range map[string]bool{"seq": true, "seq * 7919 % 100003": false} {
		source, table, calls := openOrders(t, id, backDated)
		first := at(t, "2025-01-10 00:00:00")
		checkSums(t, source, table, evenBounds(first, kpi.OneDay, 20))
		byKey := slices.ContainsFunc(calls.take(), func(call dao.Call) bool { return strings.Contains(call.SQL, "UNION ALL") })
		if wantsKeyOrder && !byKey {
			t.Errorf("with the keys %s, it read through the index", id)
		}
		checkSums(t, source, table, slices.Concat([]kpi.Time{first - 1}, evenBounds(first+kpi.OneHour, kpi.OneDay, 9),
			evenBounds(first+10*kpi.OneDay, 6*kpi.OneHour, 40)))
	}
}

func TestLongKeysThatStartAlikeStayApartInSummaries(t *testing.T) {
	source, table, _ := openOrders(t, "seq", "UPDATE orders SET region = CONCAT(REPEAT('é', 200), region) WHERE id < 100")
	bounds := evenBounds(at(t, "2025-01-01 00:00:00"), kpi.OneDay, 2)
	request := dao.TableSummaryRequest{Table: table, Dimensions: []bool{true}, Bounds: bounds}
	if err := source.TableSummaries(t.Context(), request, func(*dao.Row) error { return nil }); !errors.Is(err, dao.ErrInterrupted) {
		t.Errorf("the first call gave %v, want an error that has it made again", err)
	}
	checkSums(t, source, table, bounds)
}
