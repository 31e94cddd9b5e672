package sqlsource_test

import (
	"fmt"
	"strings"
	"testing"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// columnCase is a column of a type, with the engines that have that type.
type columnCase struct {
	engines, columnType string
	stored              []string // as SQL
	settings            string   // as YAML
	want                []string
}

// eachCase makes a table for each case, from columns and row, in which %s is the
// type and the stored value; %d is the row's number.
func eachCase(t *testing.T, cases []columnCase, columns, row, table string, test func(*testing.T, *sqlsource.Source, columnCase)) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := engine.NewDatabase(t)
		for i, c := range cases {
			if c.engines != "all" && !strings.Contains(c.engines, string(engine.Engine)) {
				continue
			}
			t.Run(c.columnType+c.settings, func(t *testing.T) {
				statements := []string{fmt.Sprintf("CREATE TABLE t%d (%s)", i, fmt.Sprintf(columns, c.columnType))}
				if c.columnType == "mood" {
					statements = append([]string{"CREATE TYPE mood AS ENUM ('glad', 'sad')"}, statements...)
				}
				for n, value := range c.stored {
					statements = append(statements, fmt.Sprintf("INSERT INTO t%d VALUES (%s)", i, fmt.Sprintf(row, value, n+1)))
				}
				testdb.Exec(t, url, statements...)
				text := fmt.Sprintf("tables: [{table: t%d, name: e, %s}]", i, strings.Replace(table, "SETTINGS", c.settings, 1))
				test(t, open(t, sqlsource.Config{URL: url, Mapping: mapping(t, text)}), c)
			})
		}
	})
}

func TestKindsOfTime(t *testing.T) {
	const berlin = ", zone: Europe/Berlin"
	wall := []string{"'2025-03-30 01:59:59'", "'2025-03-30 03:00:00'", "'2025-10-26 02:30:00'", "'2025-10-26 03:00:00'"}
	inBerlin := []string{"2025-03-30 00:59:59", "2025-03-30 01:00:00", "2025-10-26 00:30:00", "2025-10-26 02:00:00"}
	cases := []columnCase{
		{"all", "DATE", []string{"'1850-03-15'", "'2020-03-15'"}, berlin, []string{"dates", "1850-03-15", "2020-03-15"}},
		{"all", "DATE", []string{"'2020-03-15'"}, ", format: datetime" + berlin, []string{"2020-03-14 23:00:00"}},
		{"sqlite mysql", "DATETIME", wall, berlin, inBerlin},
		{"postgres", "timestamp", append(wall, "'infinity'"), berlin, inBerlin},
		{"all", "VARCHAR(40)", wall, berlin, inBerlin},
		{"mysql", "DATETIME", []string{"'0000-00-00'", "'2020-03-15 23:59:59'"}, ", format: date" + berlin, []string{"dates", "2020-03-15"}},
		{"mysql", "TIMESTAMP(3) NULL", []string{"'2020-03-15 14:00:00.125'"}, berlin, []string{"2020-03-15 14:00:00.125"}},
		{"postgres", "timestamptz", []string{"'2020-03-15 14:00:00.125+02'"}, berlin, []string{"2020-03-15 12:00:00.125"}},
		{"postgres", "timestamptz", []string{"'2020-03-15 23:30+00'"}, ", format: date" + berlin, []string{"dates", "2020-03-16"}},
		{"all", "TEXT", []string{"'2020/03/15'", "''", "'2020/03/16'"}, "", []string{"dates", "2020-03-15", "2020-03-16"}},
		{"all", "TEXT", []string{"'2020-03-16T01:00:00+12:00'", "'2020-03-15 14:00'", "'2020-03-15T15:00:00Z'", "'2020-03-15T13:00:00-11:00'"}, "",
			[]string{"2020-03-15 13:00:00", "2020-03-15 14:00:00", "2020-03-15 15:00:00", "2020-03-16"}},
		{"all", "TEXT", []string{"'2020-03-15T23:00:00-11:00'"}, ", format: date", []string{"dates", "2020-03-15"}},
		{"all", "INTEGER", []string{"-1", "1584280800"}, ", format: unix" + berlin, []string{"1969-12-31 23:59:59", "2020-03-15 14:00:00"}},
		{"mysql", "INT UNSIGNED", []string{"1584280800"}, "", []string{"2020-03-15 14:00:00"}},
		{"all", "DOUBLE PRECISION", []string{"1584280800.000001", "1584280800.1"}, "", []string{"2020-03-15 14:00:00.000001", "2020-03-15 14:00:00.1"}},
		{"all", "DECIMAL(13, 3)", []string{"1584280800.5"}, "", []string{"2020-03-15 14:00:00.5"}},
		{"all", "VARCHAR(20)", []string{"'999999999'", "'1584280800'"}, "", []string{"2001-09-09 01:46:39", "2020-03-15 14:00:00"}},
		{"all", "BIGINT", []string{"1584280800123"}, "", []string{"2020-03-15 14:00:00.123"}},
		{"all", "BIGINT", []string{"1584280800123456999"}, ", format: unix_ns", []string{"2020-03-15 14:00:00.123456"}},
		{"all", "INTEGER", []string{"20191231", "20200101"}, "", []string{"dates", "2019-12-31", "2020-01-01"}},
		{"all", "SMALLINT", []string{"1952", "2007"}, "", []string{"dates", "1952-01-01", "2007-01-01"}},
		{"all", "TEXT", []string{"'2019-12'", "''", "'2020-01'", "'2020-09'", "'2020-10'"}, berlin, []string{"dates", "2019-12-01", "2020-01-01", "2020-09-01", "2020-10-01"}},
		{"all", "CHAR(9)", []string{"'2020/02'", "'2020/03'"}, ", format: month", []string{"dates", "2020-02-01", "2020-03-01"}},
		{"all", "INTEGER", []string{"201912", "202001"}, ", format: yyyymm", []string{"dates", "2019-12-01", "2020-01-01"}},
		{"mysql", "YEAR", []string{"1952", "2007"}, "", []string{"dates", "1952-01-01", "2007-01-01"}},
	}
	eachCase(t, cases, "moment %s, v INTEGER", "%s, %d * 0", "time: {column: MOMENT SETTINGS}, metrics: [v]", func(t *testing.T, source *sqlsource.Source, c columnCase) {
		times := c.want
		dates := times[0] == "dates"
		if dates {
			times = times[1:]
		}
		want := kpi.Metric{Key: "v", Dates: dates, StandIn: true}
		if strings.Contains(t.Name(), "/sqlite/") { // a server is never named
			want.Files = "test.db"
		}
		wantEqual(t, metricsOf(t, source), want)
		wantEqual(t, extents(t, source, "v"), fmt.Sprintf("e %s..%s", times[0], times[len(times)-1]))
		wantEqual(t, []int{len(read(t, source, "v", database.AllTime(), "e", "other"))}, len(times))
		for _, text := range times {
			wantEqual(t, read(t, source, "v", kpi.Range{From: at(t, text), To: at(t, text) + 1}, "e"), "e "+text+" 0")
		}
		newest, err := source.NewestTimes(t.Context(), "v", "e", 1)
		check(t, err)
		wantEqual(t, newest, at(t, times[len(times)-1]))
	})
}

func TestRangesOfMonths(t *testing.T) {
	cases := []columnCase{
		{"all", "VARCHAR(7)", []string{"'2019-12'", "'2020-01'", "'2020-02'", "'2020-03'"}, "", nil},
		{"all", "INTEGER", []string{"201912", "202001", "202002", "202003"}, ", format: yyyymm", nil},
	}
	eachCase(t, cases, "m %s, v INTEGER", "%s, %d", "time: {column: m SETTINGS}, metrics: [v]", func(t *testing.T, source *sqlsource.Source, _ columnCase) {
		for _, span := range [][2]string{{"2020-01-01", "2020-03-01"}, {"2019-12-02", "2020-02-02"}} {
			wantEqual(t, read(t, source, "v", kpi.Range{From: at(t, span[0]), To: at(t, span[1])}, "e"), "e 2020-01-01 2", "e 2020-02-01 3")
		}
	})
}

func TestTextThatOnlyStartsAsMonths(t *testing.T) {
	for _, other := range []string{"2012-13", "2012/01", "2012-1", "2012-01-15"} {
		url := testdb.SQLite(t)
		testdb.Exec(t, url, "CREATE TABLE log (m TEXT, v REAL)", "INSERT INTO log VALUES ('2011-12', 1), ('"+other+"', 1)")
		_, err := sqlsource.Open(t.Context(), sqlsource.Config{URL: url, Mapping: mapping(t, "tables: [{table: log, time: m, metrics: [v]}]")})
		wantError(t, err, other, "is not a month")
	}
}

func TestKindsOfValue(t *testing.T) {
	cases := []columnCase{
		{"all", "DECIMAL(12, 4)", []string{"-12.3456", "NULL"}, "", []string{"-12.3456"}},
		{"all", "FLOAT(24)", []string{"0.1", "16777216"}, "", []string{"0.1", "1.6777216e+07"}},
		{"all", "BOOLEAN", []string{"TRUE", "FALSE"}, "", []string{"1", "0"}},
		{"all", "VARCHAR(20)", []string{"' 1.5'", "''", "'N/A'", "'unavailable'", "'NaN'"}, "", []string{"1.5"}},
		{"sqlite", "REAL", []string{"2", "''", "'NA'", "9e999"}, "", []string{"2"}},
		{"mysql", "BIGINT UNSIGNED", []string{"18446744073709551615"}, "", []string{"1.8446744073709552e+19"}},
		{"mysql", "BIT(8)", []string{"49"}, "", []string{"49"}},
		{"postgres", "numeric", []string{"2", "'NaN'"}, "", []string{"2"}},
		{"postgres", "real", []string{"2", "'-Infinity'"}, "", []string{"2"}},
		{"postgres", "money", []string{"1234.5"}, "", []string{"1234.5"}},
		{"postgres", "interval", []string{"'90 seconds'"}, "", []string{"90"}},
	}
	eachCase(t, cases, "v %s, day DATE", "%s, '2020-01-0%d'", "time: day, metrics: [v]", func(t *testing.T, source *sqlsource.Source, c columnCase) {
		var want []string
		for i, value := range c.want {
			want = append(want, fmt.Sprintf("e 2020-01-0%d %s", i+1, value))
		}
		wantEqual(t, read(t, source, "v", database.AllTime(), "e"), want...)
		wantEqual(t, extents(t, source, "v"), fmt.Sprint("e 2020-01-01..2020-01-0", len(want)))
	})
}

func TestKindsOfKey(t *testing.T) {
	const id = "0b9a3c1e-52f4-4a57-9f0e-7d1c2b3a4f5e"
	cases := []columnCase{
		{"all", "SMALLINT", []string{"-1", "0", "7"}, "", []string{"-1", "0", "7"}},
		{"all", "CHAR(4)", []string{"'NY'", "'ny'"}, "", []string{"NY", "ny"}},
		{"sqlite", "", []string{"1.5", "7", "'x'"}, "", []string{"1.5", "7", "x"}},
		{"mysql postgres", "DECIMAL(3, 1)", []string{"1.5", "7"}, "", []string{"1.5", "7.0"}},
		{"mysql", "VARCHAR(9) CHARACTER SET latin1", []string{"'Zurich'", "'Zürich'"}, "", []string{"Zurich", "Zürich"}},
		{"mysql", "VARCHAR(9) CHARACTER SET utf8mb3", []string{"'?'", "'東京'"}, "", []string{"?", "東京"}},
		{"mysql", "VARBINARY(9)", []string{"'Zürich'"}, "", []string{"Zürich"}},
		{"mysql", "ENUM('sad', 'glad')", []string{"'glad'", "'sad'"}, "", []string{"glad", "sad"}},
		{"mysql", "BIGINT UNSIGNED", []string{"18446744073709551614", "18446744073709551615"}, "", []string{"18446744073709551614", "18446744073709551615"}},
		{"mysql", "INT(4) ZEROFILL", []string{"7"}, "", []string{"7"}},
		{"postgres", "mood", []string{"'glad'", "'sad'"}, "", []string{"glad", "sad"}},
		{"mysql postgres", "UUID", []string{"'" + id + "'"}, "", []string{id}},
	}
	strangers := []string{"07", "abc", "🙂", "99999999999999999999", "SAD", strings.ToUpper(id)}
	eachCase(t, cases, "k %s, day DATE, v INTEGER", "%s, '2020-01-01', %d", "time: day, entity: k, metric: k, value: v", func(t *testing.T, source *sqlsource.Source, c columnCase) {
		wantEqual(t, entitiesOf(t, source), c.want...)
		for i, metric := range metricsOf(t, source) {
			wantEqual(t, []string{metric.Key}, c.want[i])
			wantEqual(t, read(t, source, metric.Key, database.AllTime(), append(strangers, c.want...)...), fmt.Sprint(metric.Key, " 2020-01-01 ", i+1))
			wantEqual(t, extents(t, source, metric.Key, metric.Key), metric.Key+" 2020-01-01..2020-01-01")
		}
		for _, stranger := range strangers {
			wantEqual(t, read(t, source, stranger, database.AllTime(), c.want...))
			wantEqual(t, read(t, source, c.want[0], database.AllTime(), stranger))
		}
	})
}

func TestTablesPoolAMetricAndGrow(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url, "CREATE TABLE kitchen (day, heat)", "INSERT INTO kitchen VALUES ('2020-01-01', 20)",
		"CREATE TABLE log (day, room, what, v)", "INSERT INTO log VALUES ('2020-01-02', 'kitchen', 'heat', 21)")
	source := open(t, sqlsource.Config{URL: url, Mapping: mapping(t, `tables:
  - {table: main.kitchen, name: kitchen, time: day, metrics: [heat]}
  - {table: log, time: day, entity: room, metric: what, value: v}`)})
	testdb.Exec(t, url, "INSERT INTO log VALUES ('2020-01-03', 'hall', 'noise', 40)")
	wantEqual(t, metricsOf(t, source),
		kpi.Metric{Key: "heat", Dates: true, Files: "test.db"}, kpi.Metric{Key: "noise", Dates: true, Files: "test.db", EntityColumn: "room"})
	wantEqual(t, entitiesOf(t, source), "hall", "kitchen")
	wantEqual(t, extents(t, source, "heat"), "kitchen 2020-01-01..2020-01-02")
	wantEqual(t, read(t, source, "heat", database.AllTime(), "hall", "kitchen"), "kitchen 2020-01-01 20", "kitchen 2020-01-02 21")
}

func TestLaterRowsThatDoNotFit(t *testing.T) {
	url := testdb.SQLite(t)
	testdb.Exec(t, url, "CREATE TABLE log (day TEXT, site TEXT, v REAL)", "INSERT INTO log VALUES ('2020-01-01', 'a', 1), ('2020-01-01', x'ff00', 1)")
	source := open(t, sqlsource.Config{URL: url, Mapping: mapping(t, "tables: [{table: log, time: day, entity: site, metrics: [v]}]")})
	wantEqual(t, entitiesOf(t, source), "a")
	wantEqual(t, extents(t, source, "v"), "a 2020-01-01..2020-01-01")
	testdb.Exec(t, url, "INSERT INTO log VALUES ('2020-01-02 10:00', 'a', 1)")
	wantError(t, source.Check(t.Context()), `"2020-01-02 10:00" has a time of day`)
}
