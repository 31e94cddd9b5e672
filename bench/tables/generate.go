package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strings"
	"time"

	"kpiserver/bench/internal/dbserver"
	"kpiserver/internal/database"
	"kpiserver/internal/text/words"
)

const (
	regions    = "North,South,East,West,Central,Coast,Highlands,Islands"
	channels   = "Web,Shop,Phone,Partner"
	categories = "Tea,Coffee,Jam,Honey,Bread,Cheese,Fruit,Nuts,Rice,Pasta,Oil,Spices,Sweets," +
		"Juice,Wine,Soap,Paper,Toys,Books,Music,Tools,Plants,Lamps,Shoes,Hats"
	customers = 200_000
)

// generate makes a database of orders, unless an earlier run finished that.
func (b *bench) generate(ctx context.Context, server *dbserver.Server, name string, rows int) error {
	marker := b.path(fmt.Sprintf("%s-%s.filled", server.Engine, name))
	if exists(marker) {
		return nil
	}
	const bytesPerRow = 200 // with the indexes, and the files that sort them
	free, err := dbserver.FreeSpace(b.folder)
	if err != nil {
		return err
	}
	if need := uint64(rows) * bytesPerRow; free < need {
		return fmt.Errorf("the orders need %d MB, and %s has %d MB free; set TMPDIR", need/1e6, b.folder, free/1e6)
	}

	log.Printf("generating %s orders in %s", words.Count(rows), engineName(server.Engine))
	if err := server.Execute(ctx, "DROP DATABASE IF EXISTS "+name, "CREATE DATABASE "+name); err != nil {
		return err
	}
	db, err := b.connect(ctx, server.URL(name))
	if err != nil {
		return err
	}
	statements := fillMariaDB(rows)
	if server.Engine == database.PostgreSQL {
		statements = fillPostgreSQL(rows)
	}
	if err := dbserver.Execute(ctx, db, statements...); err != nil {
		return err
	}
	return os.WriteFile(marker, nil, 0o600)
}

func fillMariaDB(rows int) []string {
	start, seconds := orderTimes()
	label := func(seed int, list string) string {
		position, quoted := chooseLabel(seed, list)
		return fmt.Sprintf("ELT(%s, %s)", position, quoted)
	}
	return []string{
		`CREATE TABLE orders (id BIGINT PRIMARY KEY, ordered_at DATETIME NOT NULL, region VARCHAR(20) NOT NULL,
			category VARCHAR(20) NOT NULL, channel VARCHAR(20) NOT NULL, customer_id INT NOT NULL, amount DECIMAL(10, 2) NOT NULL)`,
		"SET unique_checks = 0, foreign_key_checks = 0", // so that InnoDB loads in bulk
		fmt.Sprintf(`INSERT INTO orders SELECT id, TIMESTAMP '%s' + INTERVAL (id * %d DIV %d) SECOND, %s, %s, %s, %s, %s
			FROM (SELECT seq AS id FROM seq_1_to_%d) numbers`,
			start, seconds, rows, label(1, regions), label(2, categories), label(3, channels), customerOfID(), amountOfID(), rows),
		"CREATE INDEX orders_by_time ON orders (ordered_at)",
		"ANALYZE TABLE orders",
	}
}

func fillPostgreSQL(rows int) []string {
	start, seconds := orderTimes()
	label := func(seed int, list string) string {
		position, quoted := chooseLabel(seed, list)
		return fmt.Sprintf("(ARRAY[%s])[%s]", quoted, position)
	}
	return []string{
		fmt.Sprintf(`CREATE TABLE orders AS SELECT id, TIMESTAMP '%s' + id * %d / %d * INTERVAL '1 second' AS ordered_at,
			%s AS region, %s AS category, %s AS channel, (%s)::int AS customer_id, (%s)::numeric(10, 2) AS amount
			FROM (SELECT generate_series(1::bigint, %d) AS id) numbers`,
			start, seconds, rows, label(1, regions), label(2, categories), label(3, channels), customerOfID(), amountOfID(), rows),
		"ALTER TABLE orders ADD PRIMARY KEY (id)",
		"CREATE INDEX orders_by_time ON orders (ordered_at)",
		"VACUUM ANALYZE orders",
	}
}

// orderTimes returns the start of the three years up to now, and their length.
func orderTimes() (start string, seconds int64) {
	now := time.Now().UTC()
	first := now.AddDate(-3, 0, 0)
	return first.Format(time.DateTime), now.Unix() - first.Unix()
}

// scatter is SQL for a number from 1 to count that looks random, but follows from id
// and the seed: a square modulo a prime. It fits 63 bits, and is the same on every engine.
func scatter(seed, count int) string {
	const prime = 1<<31 - 1
	random := rand.New(rand.NewPCG(1, uint64(seed)))
	linear := fmt.Sprintf("((id * %d + %d) %% %d)", random.IntN(prime), random.IntN(prime), prime)
	return fmt.Sprintf("(1 + %s * %s %% %d %% %d)", linear, linear, prime, count)
}

// chooseLabel returns SQL for a position in a list, and for the list.
func chooseLabel(seed int, list string) (position, quoted string) {
	labels := strings.Split(list, ",")
	return scatter(seed, len(labels)), "'" + strings.Join(labels, "', '") + "'"
}

func customerOfID() string { return scatter(4, customers) }

func amountOfID() string { return scatter(5, 50_000) + " * 0.01" }
