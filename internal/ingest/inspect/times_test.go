package inspect_test

import (
	"fmt"
	"strings"
	"testing"

	"kpiserver/internal/database"
	"kpiserver/internal/ingest/inspect"
	"kpiserver/internal/test/testdb"
)

// createLog makes a table of one column, such as "taken BIGINT", beside a level that counts from 1.
func createLog(t *testing.T, url, table, column, values string) {
	t.Helper()
	var rows []string
	for i, value := range strings.Split(values, ", ") {
		rows = append(rows, fmt.Sprintf("(%s, %d)", value, i+1))
	}
	testdb.Exec(t, url, fmt.Sprintf("CREATE TABLE %s (%s, level REAL)", table, column),
		fmt.Sprintf("INSERT INTO %s VALUES %s", table, strings.Join(rows, ", ")))
}

func TestTimesAreFoundByTheirValues(t *testing.T) {
	const at14 = "2020-03-15 14:00:00"
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		for _, c := range []struct{ column, values, first string }{
			{"taken BIGINT", "1584280800000, 1584280817123, 1584289999001", at14},
			{"wann INTEGER", "1584280800, 1584284400, 1584288000", at14},
			{"wann INTEGER PRIMARY KEY", "1584280800, 1584280801, 1584280802", at14},
			{"wann INTEGER", "1584280807, 1584281108, 1584281406", "2020-03-15 14:00:07"},
			{"wann INTEGER", "1584280800, 1584280877, 1584299123", at14},
			{"wann INTEGER", "637509600, 637596000, 637682400", "1990-03-15 14:00:00"},
			{"x BIGINT", "1584280800000, 1584280817123, 1584289999001", at14},
			{"x BIGINT", "1584280800000000, 1584280817123456, 1584289999000001", at14},
			{"x BIGINT", "1584280800000000000, 1584280817123456789, 1584289999000000001", at14},
			{"x DOUBLE PRECISION", "1584280800.5, 1584280877.125, 1584299123.75", at14 + ".500000"},
			{"x DECIMAL(16, 3)", "1584280800.5, 1584280877.125, 1584299123.75", at14 + ".500000"},
			{"x VARCHAR(20)", "'1584280800', '1584284400', '1584288000'", at14},
			{"tag INTEGER", "20200315, 20200316, 20200401", "2020-03-15"},
			{"x VARCHAR(30)", "'2020-03-15T15:00:00+01:00', '2020-03-15T16:00:00+01:00', '2020-03-15T17:00:00+01:00'", at14},
		} {
			t.Run(c.column, func(t *testing.T) {
				url := engine.NewDatabase(t)
				createLog(t, url, "log", c.column, c.values)
				_, source := inspected(t, url)
				wantLines(t, describe(t, source), "level of log from "+c.first+": 1 2 3")
			})
		}
	})
}

func TestOtherNumbersAreNotTakenForTimes(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		for i, c := range []struct{ column, values string }{
			{"phone BIGINT", "1512345678, 1523456789, 1534567890"},
			{"x BIGINT", "1712345678, 1512345679, 1623456781, 1601234567"},
			{"x BIGINT", "447700900123, 447700900456, 447700900789"},
			{"x BIGINT", "612345678, 612345699, 687654321"},
			{"order_id BIGINT", "1584280800, 1584284400, 1584288000"},
			{"x BIGINT", "1500000001, 1500000002, 1500000003"},
			{"x BIGINT", "1500000000, 1500000001, 1500000002"},
			{"invoice INTEGER", "20200101, 20200102, 20200103"},
			{"rx_bytes BIGINT", "1584280800123, 1584280917123, 1584289999001"},
			{"lifetime_bytes BIGINT", "1584280800123, 1584280917123, 1584289999001"},
			{"x BIGINT", "1200000000, 1500000000, 1560000000"},
			{"x BIGINT", "1034567891234, 1334567891234, 1634567891299"},
			{"x DECIMAL(14, 2)", "1584280812.99, 1585280877.15, 1594299123.75"},
			{"x INTEGER", "1999, 2005, 2020"},
		} {
			createLog(t, url, fmt.Sprint("t", i), c.column, c.values)
		}
		var text strings.Builder
		err := inspect.Configuration(t.Context(), url, &text)
		if err == nil || !strings.Contains(err.Error(), "if times, map the table with time: {column: x, format: unix}") {
			t.Errorf("got %v and\n%s", err, text.String())
		}
	})
}

func TestATimeByValueBesideOtherColumns(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		testdb.Exec(t, url,
			"CREATE TABLE net (host VARCHAR(9), eth0 BIGINT, taken BIGINT, PRIMARY KEY (host, taken))",
			"INSERT INTO net VALUES ('a', 1500000017, 1584280800000), ('a', 1500000950, 1584280860000), ('a', 1500007001, 1584280920000)",
			"CREATE TABLE named (day DATE, x BIGINT)",
			"INSERT INTO named VALUES ('2020-01-01', 1584280800), ('2020-01-02', 1584284400)",
			"CREATE TABLE loaded (imported_at DATE, taken BIGINT, depth REAL)",
			"INSERT INTO loaded VALUES ('2021-01-01', 1584280800000, 1), ('2021-01-01', 1584280860000, 2)")
		_, source := inspected(t, url)
		wantLines(t, describe(t, source),
			"eth0 of a from 2020-03-15 14:00:00: 1.500000017e+09 1.50000095e+09 1.500007001e+09",
			"x of named from 2020-01-01: 1.5842808e+09 1.5842844e+09",
			"depth of loaded from 2020-03-15 14:00:00: 1 2")
	})
}

func TestANumberInALookupTableChangesNothing(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url,
		"CREATE TABLE stations (id INTEGER PRIMARY KEY, seen INTEGER, height REAL)",
		"INSERT INTO stations VALUES (1, 1584280800, 5), (2, 1584284400, 6)",
		"CREATE TABLE rain (day DATE, station_id INTEGER REFERENCES stations, mm REAL)",
		"INSERT INTO rain VALUES ('2020-01-01', 1, 3), ('2020-01-02', 1, 4)")
	if text, _ := inspected(t, url); !strings.Contains(text, "Left out: stations (it describes the series of rain)") {
		t.Error("it does not leave the stations out")
	}
}

func TestDurationsAreOfferedAndTimesOfDayAreNot(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		long, longValue := "TIME", "'37:15:00'"
		if engine.Engine == database.PostgreSQL { // whose TIME ends with the day
			long, longValue = "INTERVAL", "'1 day 13:15:00'"
		}
		url := engine.NewDatabase(t)
		testdb.Exec(t, url,
			"CREATE TABLE shifts (day DATE, downtime TIME, start_delay TIME, setup TIME, other "+long+", "+
				"start_time TIME, downtime_start TIME, lunch TIME, unused TIME)",
			"INSERT INTO shifts VALUES ('2020-01-01', '09:30:00', '00:05:00', '00:12:30', "+longValue+", '02:00:00', '01:00:00', '12:00:00', NULL), "+
				"('2020-01-02', '00:00:00', '00:00:00', '01:02:03', '00:00:01', '03:00:00', '02:00:00', '12:30:00', NULL)",
			"CREATE TABLE facts (day DATE, metric VARCHAR(9), amount REAL, elapsed TIME)",
			"INSERT INTO facts VALUES ('2020-01-01', 'a', 1, '00:00:01'), ('2020-01-02', 'a', 2, '00:00:02')")
		var text strings.Builder
		check(t, inspect.Configuration(t.Context(), url, &text))
		for _, want := range []string{
			"metrics: [downtime, start_delay, setup, other]", "Not taken for metrics: start_time, downtime_start, lunch, unused.",
			"\nmetrics:\n  downtime: {unit: s}\n", "value: amount\n",
		} {
			if !strings.Contains(text.String(), want) {
				t.Errorf("no %q in\n%s", want, text.String())
			}
		}
	})
}
