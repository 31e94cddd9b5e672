package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kpiserver/dao"
	"kpiserver/dao/sourcetest"
	"kpiserver/internal/database"
	"kpiserver/internal/feed"
	"kpiserver/internal/testdb"
	"kpiserver/kpi"
)

func TestImportIntoASpiderTable(t *testing.T) {
	plugins := testdb.Rows(t, testdb.MariaDB(t), "SELECT @@plugin_dir")[0]
	if _, err := os.Stat(filepath.Join(plugins, "ha_spider.so")); err != nil {
		testdb.Skip(t, "MariaDB has no Spider plug-in")
	}
	var nodes, partitions []string
	for i, bound := range []string{"'b'", "MAXVALUE"} {
		node := testdb.MariaDB(t)
		open(t, node)
		about := strings.Split(testdb.Rows(t, node, "SELECT @@port, DATABASE()")[0], "|")
		nodes = append(nodes, node)
		partitions = append(partitions, fmt.Sprintf(
			`PARTITION p%d VALUES LESS THAN (%s) COMMENT 'host "127.0.0.1", port "%s", database "%s", user "kpi", password "%s"'`,
			i, bound, about[0], about[1], testdb.Password))
	}
	head := testdb.StartMariaDB(t, "--plugin-load-add=ha_spider").NewDatabase(t)
	testdb.Exec(t, head, `CREATE TABLE kpi_measurements (
		metric VARBINARY(512) NOT NULL, entity VARBINARY(512) NOT NULL, time DATETIME(6) NOT NULL, seq INT NOT NULL DEFAULT 0,
		value DOUBLE, weight DOUBLE DEFAULT 1, PRIMARY KEY (metric, entity, time, seq)
	) ENGINE = Spider COMMENT 'wrapper "mysql", table "kpi_measurements"'
	PARTITION BY RANGE COLUMNS (entity) (`+strings.Join(partitions, ", ")+")")
	s, source := open(t, head), openSource(t, head)

	mustImport(t, s, rows("z a 2020-01-01 1", "z z 2020-01-01 2"), Refuse)
	_, err := s.Import(t.Context(), func(ctx context.Context, sink feed.Sink) error {
		return errors.Join(grid(1, 3, 500, 0)(ctx, sink), rows("z z 2020-01-01 3")(ctx, sink))
	}, ImportOptions{})
	wantError(t, err, "--replace")
	mustImport(t, s, rows("z a 2020-01-01 1", "z z 2020-01-01 3"), Replace)
	wantEqual(t, contents(t, source), "z a 2020-01-01 1", "z z 2020-01-01 3")
	wantEqual(t, testdb.Rows(t, nodes[0], "SELECT entity FROM kpi_measurements"), "a")
	wantEqual(t, testdb.Rows(t, nodes[1], "SELECT entity FROM kpi_measurements"), "z")
	for _, deletion := range []Deletion{{Entity: "z"}, {Metric: "z"}} {
		if deleted, err := s.Delete(t.Context(), deletion, false); err != nil || deleted.Measurements != 1 {
			t.Errorf("deleting %+v gives %+v, %v", deletion, deleted, err)
		}
	}

	mustImport(t, s, feedOf(sourcetest.Fixture()), Refuse)
	if again := mustImport(t, s, feedOf(sourcetest.Fixture()), Refuse); again.Added+again.Replaced > 0 {
		t.Errorf("a second import gives %+v", again)
	}
	awkward := dao.Selection{Metric: "keys", Entities: []string{"Zürich, 東京", "zurich "}, Range: database.AllTime()}
	var found []string
	check(t, source.Measurements(t.Context(), awkward, func(m kpi.Measurement) error {
		found = append(found, m.Entity)
		return nil
	}))
	wantEqual(t, found, awkward.Entities...)
}
