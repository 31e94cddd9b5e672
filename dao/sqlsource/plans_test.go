package sqlsource_test

import (
	"database/sql"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// explain gives the plan of a call that a source made. Parameters are bound as
// text, which each engine converts to what they are compared with.
func explain(t *testing.T, url string, call dao.Call) string {
	t.Helper()
	db, err := database.Open(t.Context(), url, database.Options{})
	check(t, err)
	statement := database.Statement{Name: call.Query, SQL: "EXPLAIN " + call.SQL, Values: database.List("", call.Parameters).Values}
	if db.Engine == database.SQLite {
		statement.SQL = "EXPLAIN QUERY PLAN " + call.SQL
	}
	var plan strings.Builder
	check(t, db.Query(t.Context(), statement, func(row *sql.Rows) error {
		cells, err := database.ScanTexts(row)
		plan.WriteString(strings.Join(cells, "|") + "\n")
		return err
	}))
	check(t, db.Close())
	return plan.String()
}

func TestTheBuiltInSchemaIsNeverScanned(t *testing.T) {
	data, _ := hourly(20, 500)
	// In MySQL, "index" is a scan of all of one, and a range is cheap only with a loose scan or a bound on time.
	scans := regexp.MustCompile(`SCAN (m|kpi_measurements)\b|Seq Scan on kpi_measurements|\|(m|kpi_measurements)\|(ALL|index)\|`)
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		var calls recorder
		url := install(t, engine.NewDatabase(t), data)
		source := open(t, sqlsource.Config{URL: url, Observe: calls.observe})
		check(t, source.Check(t.Context()))
		for _, call := range calls.take() {
			plan := explain(t, url, call)
			loose := engine.Engine == database.MySQL && strings.Contains(call.SQL, "GROUP BY")
			if scans.MatchString(plan) || loose && !strings.Contains(plan, "Using index for group-by") {
				t.Errorf("%s scans the measurements:\n%s", call.Query, plan)
			}
		}
	})
}

func TestMappedConditionsUseTheIndex(t *testing.T) {
	start := at(t, "2020-01-01")
	for _, c := range []struct {
		keyType, timeType, time string
		spell                   func(kpi.Time) any
	}{
		{"VARCHAR(20)", "TIMESTAMP", "{column: moment, zone: Europe/Berlin}", func(t kpi.Time) any { return "'" + database.ShortestTime(t) + "'" }},
		{"INTEGER", "INTEGER", "{column: moment, format: unix}", func(t kpi.Time) any { return t / kpi.OneSecond }},
		{"VARCHAR(20)", "VARCHAR(30)", "moment", func(t kpi.Time) any { return t.UTC().Format("'2006-01-02T15:04:05Z'") }},
	} {
		testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
			var rows []string
			for i := range 3000 {
				rows = append(rows, fmt.Sprintf("('%d', %v, 1)", i%10, c.spell(start+kpi.Time(i/10)*kpi.OneDay)))
			}
			url, analyze := engine.NewDatabase(t), "ANALYZE log"
			if engine.Engine == database.MySQL {
				analyze = "ANALYZE TABLE log"
			}
			testdb.Exec(t, url, fmt.Sprintf("CREATE TABLE log (host %s, moment %s, cpu REAL)", c.keyType, c.timeType),
				"CREATE INDEX by_host ON log (host, moment)", "INSERT INTO log VALUES "+strings.Join(rows, ", "), analyze)
			var calls recorder
			source := open(t, sqlsource.Config{URL: url, Observe: calls.observe,
				Mapping: mapping(t, "tables: [{query: SELECT * FROM log, entity: host, metrics: [cpu], time: "+c.time+"}]")})
			calls.take()
			got := read(t, source, "cpu", kpi.Range{From: start + 5*kpi.OneDay - 2*kpi.OneHour, To: start + 7*kpi.OneDay - 2*kpi.OneHour}, "3", "4")
			plan := explain(t, url, calls.take()[0])
			bothColumns := regexp.MustCompile(`INDEX by_host \(host=\? AND moment>\? AND moment<\?\)|Index Cond: .*host.*moment|\|range\|by_host\|by_host\|\d+\|\|\d\|`)
			if len(got) != 4 || !bothColumns.MatchString(plan) {
				t.Errorf("with times as %s, it reads %v by the plan\n%s", c.timeType, got, plan)
			}
		})
	}
}
