package database

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/go-sql-driver/mysql"
)

// mysqlVariables undo each default of a server that could cut, round, refuse or
// outdate a result. Those in comments are for MariaDB, from that version on.
// Without a CAST, MySQL 8 takes GREATEST for a decimal, and refuses it.
const mysqlVariables = `time_zone = '+00:00', autocommit = 1, completion_type = 'NO_CHAIN',
	sql_select_limit = 18446744073709551615, sql_big_selects = 1, sql_safe_updates = 0, sql_auto_is_null = 0, unique_checks = 1,
	div_precision_increment = CAST(GREATEST(@@div_precision_increment, 4) AS UNSIGNED),
	max_sort_length = CAST(GREATEST(@@max_sort_length, 1024) AS UNSIGNED),
	group_concat_max_len = CAST(GREATEST(@@group_concat_max_len, 1048576) AS UNSIGNED)
	/*M!100202 , max_recursive_iterations = 4294967295 */ /*M!100304 , system_versioning_asof = DEFAULT */`

// setUp makes a new connection answer as on any other server. Until
// then, a LIMIT overrules sql_select_limit, and a CAST the character set of results.
func (c *mysqlConnector) setUp(ctx context.Context, conn *mysqlConn) error {
	about, err := firstRow(ctx, conn, "SELECT CAST(CONNECTION_ID() AS BINARY), CAST(VERSION() AS BINARY), CAST(@@sql_mode AS BINARY), "+
		"(SELECT CAST(HOST AS BINARY) FROM information_schema.PROCESSLIST WHERE ID = CONNECTION_ID()) LIMIT 1")
	if err != nil || about == nil {
		return cmp.Or(err, mysql.ErrMalformPkt)
	}
	version, modes := about[1], about[2]
	conn.id, conn.client = about[0], about[3]
	collation, err := c.chooseCollation(ctx, conn)
	if err != nil {
		return err
	}

	variables := fmt.Sprintf("SET NAMES utf8mb4 COLLATE %s, sql_mode = '%s', %s", MySQL.Quote(collation), dialectModes(modes), mysqlVariables)
	if limit := c.options.Timeout; limit > 0 && strings.Contains(version, "MariaDB") {
		variables += fmt.Sprintf(", max_statement_time = %f", serverLimit(limit).Seconds())
	} else if limit > 0 {
		variables += fmt.Sprintf(", max_execution_time = %d", serverLimit(limit).Milliseconds())
	}
	transactions := "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ"
	if !c.options.Writable {
		transactions += ", READ ONLY"
	}
	// The COMMIT ends a transaction that the server's init_connect began.
	for _, statement := range []string{variables, transactions, "COMMIT"} {
		if _, err := conn.ExecContext(ctx, statement, nil); err != nil {
			return err
		}
	}
	return nil
}

// dialectModes keeps of a server's sql_mode what the user's own SQL was written
// for. The other modes change values, as by padding them or making them null.
func dialectModes(modes string) string {
	kept := []string{"STRICT_TRANS_TABLES", "NO_ENGINE_SUBSTITUTION"}
	dialect := []string{"ANSI_QUOTES", "PIPES_AS_CONCAT", "IGNORE_SPACE", "NO_BACKSLASH_ESCAPES", "NO_UNSIGNED_SUBTRACTION", "ORACLE", "MSSQL"}
	for mode := range strings.SplitSeq(modes, ",") {
		if slices.Contains(dialect, mode) {
			kept = append(kept, mode)
		}
	}
	return strings.Join(kept, ",")
}

// chooseCollation takes the one that the database's views were all made under.
// A view's literals cannot be compared with those of another collation.
func (c *mysqlConnector) chooseCollation(ctx context.Context, conn *mysqlConn) (string, error) {
	if chosen := c.collation.Load(); chosen != nil {
		return *chosen, nil
	}
	views, err := firstRow(ctx, conn, "SELECT CAST(MIN(COLLATION_CONNECTION) AS BINARY), CAST(MAX(COLLATION_CONNECTION) AS BINARY) "+
		"FROM information_schema.VIEWS WHERE TABLE_SCHEMA = DATABASE() AND CHARACTER_SET_CLIENT = 'utf8mb4' LIMIT 1")
	if err != nil {
		return "", err
	}
	collation := "utf8mb4_general_ci"
	if views != nil && views[0] == views[1] && strings.HasPrefix(views[0], "utf8mb4_") {
		collation = views[0]
	}
	c.collation.CompareAndSwap(nil, &collation)
	return *c.collation.Load(), nil
}
