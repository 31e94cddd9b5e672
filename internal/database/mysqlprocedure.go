package database

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
)

// guardMySQL gives a second chance to a procedure that makes a temporary table,
// which a read-only session refuses.
func (s *Session) guardMySQL(ctx context.Context, execute execution) (int64, error) {
	rows, refusal := execute()
	if rows > 0 || s.db.options.Writable || !(faultCodes{mysql: []uint16{1792}}).match(refusal) {
		return rows, refusal
	}
	s.Discard() // closing undoes the transaction, and drops the temporary tables

	// The error does not say what was refused, but the session's counters do.
	var counter, count string
	err := s.conn.QueryRowContext(ctx, "SHOW SESSION STATUS WHERE Variable_name IN ('Com_create_table', 'Com_drop_table', "+
		"'Com_create_temporary_table', 'Com_drop_temporary_table') AND Value > 0").Scan(&counter, &count)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, refusal
	} else if err != nil {
		return 0, err
	}
	if err := s.checkAllCanBeUndone(ctx); err != nil {
		return 0, err
	}

	// Unlike other transactions, an XA one cannot be committed by COMMIT or by a change to a table's definition.
	for _, statement := range []string{
		"SET autocommit = 1 /*!80029 , xa_detach_on_prepare = OFF */", "SET TRANSACTION READ WRITE", "XA START 'kpiserver-" + rand.Text() + "'",
	} {
		if _, err := s.conn.ExecContext(ctx, statement); err != nil {
			return 0, err
		}
	}
	rows, err = execute()
	if (faultCodes{mysql: []uint16{1399}}).match(err) {
		return rows, fmt.Errorf("it would commit a change, and kpiserver only reads. A procedure may use CREATE TEMPORARY TABLE and "+
			"DROP TEMPORARY TABLE, but not COMMIT, START TRANSACTION, ALTER, TRUNCATE or a plain DROP TABLE: %w", err)
	}
	return rows, err
}

func (s *Session) checkAllCanBeUndone(ctx context.Context) error {
	var table, engine string
	err := s.conn.QueryRowContext(ctx, "SELECT TABLE_NAME, ENGINE FROM information_schema.TABLES JOIN information_schema.ENGINES USING (ENGINE) "+
		"WHERE TABLE_SCHEMA = DATABASE() AND TABLE_TYPE = 'BASE TABLE' AND TRANSACTIONS <> 'YES' LIMIT 1").Scan(&table, &engine)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	} else if err != nil {
		return err
	}
	return fmt.Errorf("it makes or drops a table, which kpiserver allows only where it can undo every change, and %s is a %s table; "+
		"use WITH in place of a temporary table, or convert that one to InnoDB", table, engine)
}
