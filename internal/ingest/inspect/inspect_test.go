package inspect_test

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/inspect"
	"kpiserver/internal/ingest/store"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func TestConfigurationWorksAsItStands(t *testing.T) {
	for name, c := range map[string]struct {
		says   []string
		warned bool // of a missing index
		want   []string
	}{
		"weewx": {says: []string{"Empty in the rows that were read: extraTemp1, soilMoist1", "archive_day_outTemp (it seems to sum up archive)"}, want: weewxSeries("archive")},
		"zabbix": {says: []string{"trends (it seems to sum up history"}, want: []string{
			"system.cpu.load[all,avg1] of 10084 from 2020-03-15 14:00:00: 0.25 0.5", "system.cpu.load[all,avg1] of 10085 from 2020-03-15 14:00:01: 2",
			"vm.memory.size[free] of 10085 from 2020-03-15 14:00:02: 8e+09", "10001 is Linux template", "10084 is Web server", "10085 is Database",
			"10084 in group:Linux servers", "10085 in group:Linux servers", "10085 in group:Databases",
		}},
		"home-assistant": {says: []string{"statistics_short_term (it has metrics of statistics too"}, want: []string{
			"sensor.hall_temperature of statistics from 2020-03-15 14:00:00: 20.5 21", "sensor.energy of statistics from 2020-03-15 14:00:00: 1200.5",
		}},
		"shops": {says: []string{"visits (its times are in no format", "shops (it describes the series of Daily Sales)"}, warned: true, want: []string{
			"net: #1, ${all} of 1 from 2020-03-01: 10.5 20", "net: #1, ${all} of 2 from 2020-03-01: 99", "net: #1, ${all} of 3 from 2020-03-02: 1",
			"Daily Sales.order of 1 from 2020-03-01: 3 4", "Daily Sales.order of 2 from 2020-03-01: 5", "Daily Sales.order of 3 from 2020-03-02: 1",
			"stock.order of product-1 from 2020-02-01: 50 40", "1 is Harbour", "2 is Old Town", "3 is Airport", "product-1 is Tea",
			"1 in region:North", "2 in region:North", "3 in region:South", "1 in format:kiosk", "2 in format:hall", "3 in format:kiosk",
		}},
		"long": {warned: true, want: []string{
			"no2 of Bern from 2020-03-15 14:00:00: 11 12", "no2 of Zürich from 2020-03-15 14:00:00: 19", "o3 of Lyon from 2020-03-15 14:00:00: 30",
			"o3 of Bern from 2020-03-15 15:00:00: 25", "Bern in country:CH", "Zürich in country:CH", "Lyon in country:FR",
		}},
		"diary": {says: []string{"steps_copy (it has metrics of steps too"}, warned: true, want: []string{
			"high of weather from 2020-03-01: 9 11 12 8 7", "walked of Ann from 2020-03-01: 900 700",
		}},
		"months": {warned: true, want: []string{
			"revenue of A from 2024-01-01: 1 3", "revenue of B from 2024-01-01: 2 4", "planned of budget from 2023-12-01: 202401 202402",
			"answered of calls from 2024-01-15: 5 6",
		}},
		"blanks": {says: []string{"Some rows have no site", "Some rows have no shop_id"}, warned: true, want: []string{
			"qty of N from 2024-01-01: 1 3", "qty of (none) from 2024-01-01: 2 4", "people of 7 from 2024-01-01: 1 3", "people of (none) from 2024-01-01: 2",
		}},
		"crossed": {says: []string{"Each combination of region, product", "a plain index cannot find it"}, warned: true, want: []string{
			"qty of North / Tea from 2024-01-01: 1 5", "qty of North / Jam from 2024-01-01: 2", "qty of South / Tea from 2024-01-01: 3",
			"qty of (none) / Tea from 2024-01-01: 4", "(none) / Tea in region:(none)", "(none) / Tea in product:Tea",
			"North / Tea in region:North", "North / Jam in region:North", "South / Tea in region:South",
			"North / Tea in product:Tea", "North / Jam in product:Jam", "South / Tea in product:Tea",
		}},
		"star": {warned: true, want: []string{
			"qty of 1 / 1 from 2024-01-01: 1 4", "qty of 1 / 2 from 2024-01-01: 2", "qty of 2 / 1 from 2024-01-01: 3",
			"1 / 1 is Harbour / Tea", "1 / 2 is Harbour / Jam", "2 / 1 is Airport / Tea",
			"1 / 1 in shop:Harbour", "1 / 2 in shop:Harbour", "2 / 1 in shop:Airport", "1 / 1 in product:Tea", "1 / 2 in product:Jam", "2 / 1 in product:Tea",
			"1 / 1 in region:North", "1 / 2 in region:North", "2 / 1 in region:South",
		}},
		"namesakes": {warned: true, want: []string{"cpu of a from 2024-01-01: 1 2", "mem of a from 2024-01-01: 3 4"}},
		"sensors": {want: []string{
			"temperature of 1 from 2020-03-15 14:00:00.500000: 20 21", "humidity of 2 from 2020-03-15 14:00:00.500000: 55",
			"temperature of 3 from 2020-03-15 14:00:00.500000: 8", "1 is Hall heat", "2 is Hall damp", "3 is Shed heat",
			"1 in building:A", "2 in building:A", "3 in building:B",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
				text, source := inspected(t, build(t, engine, name))
				wantLines(t, describe(t, source), c.want...)
				for _, part := range c.says {
					if !strings.Contains(text, part) {
						t.Errorf("it does not say %q", part)
					}
				}
				if strings.Contains(text, "CREATE INDEX") != c.warned {
					t.Errorf("whether it warns of a missing index is not %v", c.warned)
				}
			})
		})
	}
}

func TestHawaii(t *testing.T) {
	_, source := inspected(t, filepath.Join(testdb.Samples(t), "hawaii.sqlite"))
	metrics, err := source.Metrics(t.Context())
	check(t, err)
	entities, err := source.Entities(t.Context())
	check(t, err)
	ofStations := func(key string) kpi.Metric {
		return kpi.Metric{Key: key, Dates: true, Files: "hawaii.sqlite", EntityColumn: "station"}
	}
	if !slices.Equal(metrics, []kpi.Metric{ofStations("prcp"), ofStations("tobs")}) ||
		!slices.Contains(entities, kpi.Entity{Key: "USC00519281", Name: "WAIHEE 837.5, HI US"}) {
		t.Errorf("got %v and %v", metrics, entities)
	}
	var count, sum float64
	check(t, source.Measurements(t.Context(), dao.Selection{Metric: "tobs", Entities: []string{"USC00519281"}, Range: database.AllTime()},
		func(m kpi.Measurement) error {
			count, sum = count+1, sum+m.Value
			return nil
		}))
	if count != 2772 || math.Abs(sum/count-71.6637807) > 1e-7 {
		t.Errorf("got %v values that average %v", count, sum/count)
	}
}

func TestAViewInAnotherSchema(t *testing.T) {
	url := testdb.PostgreSQL(t)
	testdb.Exec(t, url, "CREATE SCHEMA reports", "CREATE VIEW reports.totals AS SELECT timestamptz '2020-03-15 14:00+02' AS hour, 5 AS orders")
	_, source := inspected(t, url)
	wantLines(t, describe(t, source), "orders of reports.totals from 2020-03-15 12:00:00: 5")
}

func TestDatabasesThatNeedOrAllowNoMapping(t *testing.T) {
	url := testdb.MariaDB(t)
	testdb.Exec(t, url, "CREATE TABLE people (name TEXT, age INTEGER)", "INSERT INTO people VALUES ('a', 1)",
		"CREATE TABLE notes (updated DATE, user_id INTEGER)", "INSERT INTO notes VALUES ('2020-01-01', 1)", "CREATE TABLE later (day DATE, v REAL)")
	err := inspect.Configuration(t.Context(), url, io.Discard)
	for _, part := range []string{"no table with both times and numbers", "people (it has numbers, but no", "notes (none of its times says", "later (it has no rows"} {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want %q in it", err, part)
		}
	}
	s, err := store.Open(t.Context(), url)
	check(t, err)
	check(t, s.Close())
	if text, _ := inspected(t, url); !strings.Contains(text, "needs no mapping") || !strings.Contains(text, "kpi:${KPI_PASSWORD}@") {
		t.Error("it does not give the bare source")
	}
}

func TestAColumnThatIsFilledOnlyInTheMiddle(t *testing.T) {
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		rows := make([]string, 1500)
		for i := range rows {
			rows[i] = fmt.Sprintf("(%d, NULL, '', NULL)", 1584280800+i)
		}
		rows[720] = "(1584281520, 1, '2', NULL)"
		url := engine.NewDatabase(t)
		testdb.Exec(t, url, "CREATE TABLE log (ts INTEGER PRIMARY KEY, hail REAL, snow TEXT, sleet REAL)", "INSERT INTO log VALUES "+strings.Join(rows, ", "))
		_, source := inspected(t, url)
		wantLines(t, describe(t, source), "hail of log from 2020-03-15 14:12:00: 1", "snow of log from 2020-03-15 14:12:00: 2")
	})
}
