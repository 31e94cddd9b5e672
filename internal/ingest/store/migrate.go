package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"time"

	"kpiserver/internal/database"
)

// migrate runs migrations/N.ENGINE.sql for each version that the database
// lacks. Each ends by recording its number in kpi_schema, and is never changed
// once released.
func migrate(ctx context.Context, db *database.DB, migrations fs.FS, latest int) error {
	return db.Session(func(session *database.Session) error {
		installed, err := session.InstalledSchema(ctx)
		if err != nil || installed == latest {
			return err
		}
		if err := prepareToMigrate(ctx, session, db.Engine); err != nil {
			return err
		}
		return session.Transact(ctx, func() error {
			installed, err := lockSchema(ctx, session, db.Engine)
			if err != nil {
				return err
			}
			return upgrade(ctx, session, db.Engine, migrations, installed, latest)
		})
	})
}

func upgrade(ctx context.Context, session *database.Session, engine database.Engine, migrations fs.FS, installed, latest int) error {
	for version := installed + 1; version <= latest; version++ {
		script, err := engine.Read(migrations, "migrations/"+strconv.Itoa(version))
		if err != nil {
			return err
		}
		statements := strings.Split(strings.TrimSpace(script), ";\n")
		if err := session.Do(ctx, fmt.Sprint("migration_", version), statements...); err != nil {
			return err
		}
	}
	return nil
}

func prepareToMigrate(ctx context.Context, session *database.Session, engine database.Engine) error {
	if engine != database.SQLite {
		return nil
	}
	// Only an empty file heeds this. Larger pages take inserts and scans faster.
	if err := session.Do(ctx, "set_up", "PRAGMA page_size = 16384"); err != nil {
		return err
	}
	return useWriteAheadLog(ctx, session)
}

// lockSchema keeps other programs from migrating, and returns the version that
// they have left. SQLite's lock is the transaction itself.
func lockSchema(ctx context.Context, session *database.Session, engine database.Engine) (installed int, err error) {
	switch engine {
	case database.PostgreSQL:
		// The lock ends with the transaction, as a pooler keeps the connection open.
		// A missing table would spoil the transaction, but for the savepoint.
		if err := session.Do(ctx, "lock_schema", "SELECT pg_advisory_xact_lock(hashtext('kpi_schema'))", "SAVEPOINT locked"); err != nil {
			return 0, err
		}
		if installed, err = session.InstalledSchema(ctx); err != nil {
			return 0, err
		}
		return installed, session.Do(ctx, "lock_schema", "ROLLBACK TO locked", "RELEASE locked")
	case database.MySQL:
		if err := lockMySQLSchema(ctx, session); err != nil {
			return 0, err
		}
	}
	return session.InstalledSchema(ctx)
}

// lockMySQLSchema holds until the connection closes, as each change to a table commits.
func lockMySQLSchema(ctx context.Context, session *database.Session) error {
	lock := database.Statement{Name: "lock_schema", SQL: "SELECT GET_LOCK(LEFT(CONCAT('kpi_schema.', DATABASE()), 64), 86400)"}
	return session.Query(ctx, lock, func(row *sql.Rows) error {
		var granted sql.NullBool
		if err := row.Scan(&granted); err != nil || granted.Bool {
			return err
		}
		return errors.New("another program is still changing the schema")
	})
}

// useWriteAheadLog lets readers and a writer work at once. SQLite does not
// wait for its turn to make this change.
func useWriteAheadLog(ctx context.Context, session *database.Session) error {
	for {
		if err := session.Do(ctx, "set_up", "PRAGMA journal_mode = WAL"); !database.IsBusy(err) {
			return err
		}
		time.Sleep(10 * time.Millisecond)
	}
}
