package sqlsource

import (
	"context"
	"database/sql"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"kpiserver/internal/database"
)

// runner runs the statements of a source.
type runner interface {
	Query(ctx context.Context, statement database.Statement, each database.RowFunc) error
}

// spider runs a statement on a partitioned MariaDB Spider table once for each
// partition. Spider sends a statement about one partition to its node whole,
// and drops one whose keys the partition cannot hold. Over several, it
// fetches rows or makes a call for each group, and some GROUP BYs fail.
//
// A statement must keep to plain aggregates, and have no subquery that refers
// to its rows. The rows of all partitions come mixed, so the caller must pool them.
type spider struct{ db *database.DB }

// eachPartition follows the table's name in the statements that are meant.
const eachPartition = " /* each partition */"

func isSpider(ctx context.Context, session *database.Session, engine database.Engine) (found bool, err error) {
	if engine != database.MySQL {
		return false, nil
	}
	query, err := engine.Load(files, "is_spider")
	if err != nil {
		return false, err
	}
	err = session.Query(ctx, query.Bind(), func(*sql.Rows) error {
		found = true
		return nil
	})
	return found, err
}

// partitionPattern finds each line of a table's definition that starts a partition.
var partitionPattern = regexp.MustCompile("(?m)^[ (]PARTITION (`(?:[^`]|``)+`|\"(?:[^\"]|\"\")+\"|[^ ]+) (?:VALUES|DEFAULT|[A-Z_]+ ?=)")

// partitions returns their names as SQL. Unlike information_schema, this makes no call to a node.
func (s spider) partitions(ctx context.Context) (names []string, err error) {
	err = s.db.Query(ctx, database.Statement{Name: "partitions", SQL: "SHOW CREATE TABLE kpi_measurements"}, func(row *sql.Rows) error {
		cells, err := database.ScanTexts(row)
		if err != nil {
			return err
		}
		for _, match := range partitionPattern.FindAllStringSubmatch(cells[1], -1) {
			names = append(names, match[1])
		}
		return nil
	})
	return names, err
}

// Query asks for the partitions each time, as a new one must never be missed.
func (s spider) Query(ctx context.Context, statement database.Statement, each database.RowFunc) error {
	if !strings.Contains(statement.SQL, eachPartition) {
		return s.db.Query(ctx, statement, each)
	}
	names, err := s.partitions(ctx)
	if err != nil {
		return err
	}
	if len(names) == 0 {
		return s.db.Query(ctx, statement, each)
	}
	var mutex sync.Mutex
	var failure error
	inTurn := func(row *sql.Rows) error {
		mutex.Lock()
		defer mutex.Unlock()
		if failure == nil {
			failure = each(row)
		}
		return failure
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, name := range names {
		own := statement
		own.SQL = strings.ReplaceAll(statement.SQL, eachPartition, " PARTITION ("+name+")")
		group.Go(func() error { return s.db.Query(ctx, own, inTurn) })
	}
	return group.Wait()
}
