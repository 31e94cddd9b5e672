package main

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"time"

	"kpiserver/bench/internal/dbserver"
	"kpiserver/internal/database"
)

const mappedColumns = "ordered_at, region, category, channel, customer_id, amount"

// orders is a generated table.
type orders struct {
	db     *database.DB
	rows   int
	days   span // from the day of its first row to that of its last
	config config
}

// orders returns the table of a size, as it was generated.
func (b *bench) orders(ctx context.Context, engine database.Engine, rows int) (*orders, error) {
	server, err := b.databaseServer(ctx, engine)
	if err != nil {
		return nil, err
	}
	name := fmt.Sprint("orders", rows)
	if err := b.generate(ctx, server, name, rows); err != nil {
		return nil, err
	}
	o := &orders{rows: rows}
	o.db, err = b.connect(ctx, server.URL(name))
	if err != nil {
		return nil, err
	}
	if err := o.undoChanges(ctx); err != nil {
		return nil, err
	}
	if err := o.findDays(ctx); err != nil {
		return nil, err
	}
	o.config, err = b.inspect(ctx, server.URL(name), fmt.Sprintf("%s-%s.yaml", engine, name))
	return o, err
}

func query(ctx context.Context, db *database.DB, text string, each database.RowFunc) error {
	return db.Query(ctx, database.Statement{Name: "baseline", SQL: text}, each)
}

func timeQuery(ctx context.Context, db *database.DB, text string, each database.RowFunc) (time.Duration, error) {
	start := time.Now()
	err := query(ctx, db, text, each)
	return time.Since(start), err
}

func (o *orders) findDays(ctx context.Context) error {
	return query(ctx, o.db, "SELECT MIN(ordered_at), MAX(ordered_at) FROM orders", func(row *sql.Rows) error {
		var first, last string
		if err := row.Scan(&first, &last); err != nil {
			return err
		}
		from, fromErr := dayOf(first)
		to, toErr := dayOf(last)
		o.days = span{from: from, to: to.AddDate(0, 0, 1)}
		return errors.Join(fromErr, toErr)
	})
}

// bareScan reads the mapped columns on one connection, and does nothing with them.
func (o *orders) bareScan(ctx context.Context) (time.Duration, error) {
	var at, region, category, channel sql.RawBytes
	var customer int64
	var amount float64
	return timeQuery(ctx, o.db, "SELECT "+mappedColumns+" FROM orders", func(row *sql.Rows) error {
		return row.Scan(&at, &region, &category, &channel, &customer, &amount)
	})
}

// groupBy has the database work out the monthly sums by region, in its quickest way.
func (o *orders) groupBy(ctx context.Context) (time.Duration, error) {
	month := "EXTRACT(YEAR_MONTH FROM ordered_at)"
	if o.db.Engine == database.PostgreSQL {
		month = "date_trunc('month', ordered_at)"
	}
	return timeQuery(ctx, o.db, "SELECT "+month+", region, SUM(amount) FROM orders GROUP BY 1, 2", func(*sql.Rows) error { return nil })
}

// dailyTotals also brings every row into the database's memory, so that whoever is
// measured first does not pay for the disk alone.
func (o *orders) dailyTotals(ctx context.Context) (dailyTotals, error) {
	return readDailyTotals(ctx, o.db, "SELECT CAST(ordered_at AS DATE), region, SUM(amount), COUNT(*), MAX(amount) FROM orders GROUP BY 1, 2")
}

// rowsRead is MariaDB's own count for all its clients. Unlike the server's, it includes
// the rows behind an aggregate.
func (o *orders) rowsRead(ctx context.Context) (count float64, err error) {
	const text = "SELECT VARIABLE_VALUE FROM information_schema.GLOBAL_STATUS WHERE VARIABLE_NAME = 'ROWS_READ'"
	err = query(ctx, o.db, text, func(row *sql.Rows) error { return row.Scan(&count) })
	if err == nil && count == 0 {
		return 0, errors.New("MariaDB does not count the rows that it reads")
	}
	return count, err
}

// insert adds an order at the present. number counts them from 1.
func (o *orders) insert(ctx context.Context, number int) error {
	now := time.Now().UTC().Format(time.DateTime)
	return dbserver.Execute(ctx, o.db, fmt.Sprintf("INSERT INTO orders VALUES (%d, '%s', 'North', 'Tea', 'Web', 1, 9.99)", o.rows+number, now))
}

// correctedAmount is larger than any other.
const correctedAmount = 1000

// correctOldOrder changes the order in the middle of the three years.
func (o *orders) correctOldOrder(ctx context.Context) error {
	return o.setOldAmount(ctx, fmt.Sprint(correctedAmount))
}

func (o *orders) setOldAmount(ctx context.Context, amount string) error {
	return dbserver.Execute(ctx, o.db, fmt.Sprintf("UPDATE orders SET amount = %s WHERE id = %d", amount, o.rows/2))
}

func (o *orders) undoChanges(ctx context.Context) error {
	if err := o.setOldAmount(ctx, amountOfID()); err != nil {
		return err
	}
	return dbserver.Execute(ctx, o.db, fmt.Sprint("DELETE FROM orders WHERE id > ", o.rows))
}

// csvFile returns the path of the table as a CSV file, which it writes if need be.
func (b *bench) csvFile(ctx context.Context, o *orders) (string, error) {
	path := b.path(fmt.Sprintf("orders%d.csv", o.rows))
	if exists(path) {
		return path, nil
	}
	file, err := os.Create(path + ".part")
	if err != nil {
		return "", err
	}
	if err := errors.Join(o.writeCSV(ctx, bufio.NewWriter(file)), file.Close()); err != nil {
		return "", err
	}
	return path, os.Rename(file.Name(), path)
}

func (o *orders) writeCSV(ctx context.Context, out *bufio.Writer) error {
	if _, err := out.WriteString("id,ordered_at,region,category,channel,customer_id,amount\n"); err != nil {
		return err
	}
	var text sql.RawBytes
	err := query(ctx, o.db, "SELECT CONCAT_WS(',', id, "+mappedColumns+") FROM orders ORDER BY id", func(row *sql.Rows) error {
		if err := row.Scan(&text); err != nil {
			return err
		}
		_, err := fmt.Fprintf(out, "%s\n", text)
		return err
	})
	return errors.Join(err, out.Flush())
}
