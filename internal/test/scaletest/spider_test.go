package scaletest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/sourcetest"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

// onNodes adds up some status variables of each node, and returns how much do raises them.
func onNodes(t *testing.T, spider testdb.Spider, variables string, do func()) (rises [2]int) {
	t.Helper()
	read := func(url string) (sum int) {
		for _, row := range testdb.Rows(t, url, "SHOW GLOBAL STATUS WHERE Variable_name IN ("+variables+")") {
			count, err := strconv.Atoi(row[strings.Index(row, "|")+1:])
			check(t, err)
			sum += count
		}
		return sum
	}
	for i, url := range spider.NodeURLs {
		rises[i] = -read(url)
	}
	do()
	for i, url := range spider.NodeURLs {
		rises[i] += read(url)
	}
	return rises
}

const (
	indexSearches = "'Handler_read_key'"
	rowsRead      = "'Handler_read_key', 'Handler_read_next', 'Handler_read_prev'"
)

func TestSpider(t *testing.T) {
	spider := testdb.StartSpider(t, "b")
	fixture := func(_ context.Context, sink feed.Sink) error { return sourcetest.Fixture().Send(sink) }
	servertest.Import(t, spider.URL, fixture)
	source, noted := open(t, spider.URL)

	t.Run("conforms", func(t *testing.T) {
		sourcetest.Run(t, source)
		check(t, source.Check(t.Context()))
		for i, outside := range []string{"entity >= 'b'", "entity < 'b'"} {
			rows := testdb.Rows(t, spider.NodeURLs[i], "SELECT COUNT(*) > 0, SUM("+outside+") FROM kpi_measurements")
			if rows[0] != "1|0" {
				t.Errorf("node %d: has rows, and those outside its range: %s", i, rows[0])
			}
		}
	})

	servertest.Import(t, spider.URL, awkwardData().Feed)
	addAwkwardRows(t, spider.URL)
	plain := servertest.Import(t, servertest.Import(t, testdb.SQLite(t), fixture), awkwardData().Feed)
	addAwkwardRows(t, plain)
	reference := servertest.Start(t, servertest.DB(plain))
	const all = "/kpi/ratio/sum/line/entities.csv?every=day&layout=long"

	t.Run("serves what one database would", func(t *testing.T) {
		server := servertest.Start(t, servertest.DB(spider.URL))
		for _, path := range []string{all, "/kpi/ratio.csv", "/kpi/huge.csv", "/kpi/daily/average/bars/groups.csv?by=c&now=2025-05-01"} {
			if got, want := server.OK(t, path), reference.OK(t, path); got != want {
				t.Fatalf("%s gives\n%.600s\nwant\n%.600s", path, got, want)
			}
		}
	})
	t.Run("rolls up on the nodes", func(t *testing.T) { compareRollups(t, eager{source, source}, noted, 60) })
	t.Run("asks one node about one entity", func(t *testing.T) {
		server := servertest.Start(t, servertest.DB(spider.URL))
		server.OK(t, "/kpi/ratio.csv?from=1999&to=1999") // which learns the metric's cadence and range
		for owner, entity := range []string{"a", "z"} {
			searches := onNodes(t, spider, indexSearches, func() {
				server.OK(t, "/kpi/ratio.png?entity="+entity)
				_, extentsErr := source.Extents(t.Context(), "ratio", []string{entity})
				_, err := source.Summaries(t.Context(), dao.SummaryRequest{Metric: "ratio", Entities: []string{entity}, Bounds: []kpi.Time{0, kpi.MaxTime}})
				check(t, errors.Join(extentsErr, err))
			})
			if searches[owner] == 0 || searches[1-owner] != 0 {
				t.Errorf("for %s, the nodes searched %v times", entity, searches)
			}
		}
	})
	t.Run("starts without a scan", func(t *testing.T) {
		testdb.Exec(t, spider.NodeURLs[0], `INSERT INTO kpi_measurements (metric, entity, time, value)
			SELECT 'long', CONCAT('Unlisted', seq DIV 20000), '2024-01-01' + INTERVAL seq MINUTE, 1 FROM seq_0_to_39999`, "ANALYZE TABLE kpi_measurements")
		read := onNodes(t, spider, rowsRead, func() {
			servertest.Start(t, servertest.DB(spider.URL)).OK(t, "/kpi/long.csv?from=latest-1h&entity=Unlisted1")
		})
		if read[0] > 10_000 {
			t.Errorf("the node read %d rows", read[0])
		}
	})
	t.Run("follows a new partition", func(t *testing.T) {
		testdb.Exec(t, spider.NodeURLs[1], "CREATE TABLE more LIKE kpi_measurements", "INSERT INTO more (metric, entity, time, value) VALUES ('new', 'zz', '2020-01-01', 1)")
		testdb.Exec(t, spider.URL, "RENAME TABLE kpi_measurements TO kept", `CREATE TABLE kpi_measurements (
			metric VARBINARY(512), entity VARBINARY(512), time DATETIME(6), seq INT, value DOUBLE, weight DOUBLE, PRIMARY KEY (metric, entity, time, seq)
		) ENGINE = Spider COMMENT 'wrapper "mysql", table "kpi_measurements"' PARTITION BY RANGE COLUMNS (entity) (
			PARTITION node1 VALUES LESS THAN ('b') COMMENT 'srv "kpi_node1"', PARTITION node2 VALUES LESS THAN ('zz') COMMENT 'srv "kpi_node2"',
			PARTITION `+"`third one`"+` VALUES LESS THAN (MAXVALUE) COMMENT 'srv "kpi_node2", table "more"')`)
		extents, err := source.Extents(t.Context(), "new", nil)
		testdb.Exec(t, spider.URL, "DROP TABLE kpi_measurements", "RENAME TABLE kept TO kpi_measurements")
		if err != nil || len(extents) != 1 {
			t.Errorf("the extents are %v, %v", extents, err)
		}
	})
	t.Run("imports all or nothing, replaces and deletes", func(t *testing.T) {
		target, err := store.Open(t.Context(), spider.URL)
		check(t, err)
		defer func() { check(t, target.Close()) }()
		wantRows := func(want ...string) {
			t.Helper()
			const query = "SELECT entity, COUNT(*), MIN(value) FROM kpi_measurements WHERE metric = 'w' GROUP BY entity"
			if got := slices.Concat(testdb.Rows(t, spider.NodeURLs[0], query), testdb.Rows(t, spider.NodeURLs[1], query)); !slices.Equal(got, want) {
				t.Fatalf("the nodes hold %q, want %q", got, want)
			}
		}
		if again, err := target.Import(t.Context(), fixture, store.ImportOptions{}); err != nil || again.Added+again.Replaced > 0 {
			t.Errorf("a second import gives %+v, %v", again, err)
		}
		var data servertest.Data
		hourly(&data, "w", "z", 1)
		servertest.Import(t, spider.URL, data.Feed)
		data.Measurements[0].Value = 3
		hourly(&data, "w", "a", 20_000) // enough to reach the node before the conflict is found
		if _, err := target.Import(t.Context(), data.Feed, store.ImportOptions{}); !strings.Contains(fmt.Sprint(err), "--replace") {
			t.Errorf("a conflict gives %v", err)
		}
		wantRows("z|1|0")
		servertest.Import(t, spider.URL, data.Feed)
		wantRows("a|20000|0", "z|1|3")
		for deletion, want := range map[store.Deletion]int64{{Metric: "w", Entity: "z"}: 1, {Metric: "w", Entity: "a"}: 20_000, {Metric: "shared"}: 12} {
			if deleted, err := target.Delete(t.Context(), deletion, false); err != nil || deleted.Measurements != want {
				t.Errorf("deleting %+v gives %+v, %v", deletion, deleted, err)
			}
		}
		wantRows()
	})
	t.Run("gives no smaller total without a node", func(t *testing.T) {
		server := servertest.Start(t, servertest.DB(spider.URL))
		server.OK(t, "/kpi/ratio.csv?from=1999&to=1999")
		spider.Nodes[1].Kill(t)
		for entity, want := range map[string]int{"a": http.StatusOK, "z": http.StatusServiceUnavailable, "*": http.StatusServiceUnavailable} {
			if got := server.Get(t, fmt.Sprint(all, "&entity=", entity)); got.Status != want {
				t.Errorf("for %s, the reply is %d %.200q", entity, got.Status, got.Body)
			}
		}
	})
}
