package tabletest

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/test/testdb"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// label is a column of labels. The table also has each label's number, in a column
// that is not mapped, so that the reference depends on no collation. 0 means blank.
type label struct {
	name    string
	keys    []string // by number, from 1
	numeric bool
}

func numbered(prefix string, count int) []string {
	keys := make([]string, count)
	for i := range keys {
		keys[i] = prefix + strconv.Itoa(i+1)
	}
	return keys
}

func labels() []label {
	return []label{
		{name: "shop", keys: []string{"a", "m", "z"}},
		{name: "region", keys: []string{"West", "west", "Wést", "O'Hare, 東京"}},
		{name: "channel", keys: numbered("", 2), numeric: true},
		{name: "customer", keys: numbered("c", 400)},
	}
}

func (l label) key(number int) string {
	if number == 0 {
		return "(none)"
	}
	return l.keys[number-1]
}

// random returns a label as SQL, and its number.
func (l label) random(random *rand.Rand) string {
	number := 1 + random.IntN(len(l.keys))
	switch blank := random.IntN(15) == 0; {
	case blank && l.numeric:
		return "NULL, 0"
	case blank:
		return pick(random, "NULL", "''", "' '") + ", 0"
	case l.numeric:
		return fmt.Sprintf("%s, %d", l.key(number), number)
	}
	return fmt.Sprintf("'%s', %d", strings.ReplaceAll(l.key(number), "'", "''"), number)
}

// clock is a way to store times.
type clock struct {
	name  string
	dates bool
	zone  string
}

func clocks() []clock {
	return []clock{{name: "datetime"}, {name: "local", zone: "Europe/Berlin"}, {name: "date", dates: true}, {name: "unix"}}
}

// orders is a random table. Its days hold the changes of clocks in both hemispheres.
type orders struct {
	urls      []string // of databases that each have all of it
	clock     clock
	hasEntity bool // the label shop is the entity, and not a dimension
	random    *rand.Rand
	lastID    int
}

const (
	firstSecond = 1740787200 // 2025-03-01
	days        = 50
	daySeconds  = 24 * 60 * 60
)

func newOrders(t *testing.T, engine testdb.Engine, o orders, databases int) *orders {
	timeType := map[database.Engine]string{database.SQLite: "TEXT", database.MySQL: "DATETIME", database.PostgreSQL: "timestamp"}[engine.Engine]
	if o.clock.dates {
		timeType = "DATE"
	}
	if o.clock.name == "unix" {
		timeType = "BIGINT"
	}
	for range databases {
		o.urls = append(o.urls, engine.NewDatabase(t))
	}
	o.exec(t, "CREATE TABLE orders (id INTEGER PRIMARY KEY, at "+timeType+`, at_second BIGINT,
		shop VARCHAR(20), shop_no INTEGER, region VARCHAR(20), region_no INTEGER, channel INTEGER, channel_no INTEGER,
		customer VARCHAR(20), customer_no INTEGER, amount DECIMAL(10,2), rate DOUBLE PRECISION)`, "CREATE INDEX orders_at ON orders (at)")
	o.insert(t, 5000, 0, days)
	return &o
}

func (o *orders) exec(t *testing.T, statements ...string) {
	for _, url := range o.urls {
		testdb.Exec(t, url, statements...)
	}
}

// insert adds rows from one day up to another. Many are on the hour, or just before.
func (o *orders) insert(t *testing.T, count, fromDay, toDay int) {
	rows := make([]string, count)
	for i := range rows {
		second := firstSecond + fromDay*daySeconds + o.random.IntN((toDay-fromDay)*daySeconds)
		second = pick(o.random, second, second, second/3600*3600, second/3600*3600+3599)
		o.lastID++
		cells := []string{strconv.Itoa(o.lastID), o.timeCells(t, int64(second))}
		for _, label := range labels() {
			cells = append(cells, label.random(o.random))
		}
		amount := fmt.Sprintf("%.2f", 50+100*o.random.NormFloat64())
		cells = append(cells, pick(o.random, amount, amount, amount, "100", "NULL"), fmt.Sprint(o.random.ExpFloat64()*100))
		rows[i] = "(" + strings.Join(cells, ", ") + ")"
	}
	o.exec(t, "INSERT INTO orders VALUES "+strings.Join(rows, ", "))
}

// timeCells gives a time as it is stored, and as seconds for the reference.
func (o *orders) timeCells(t *testing.T, second int64) string {
	switch {
	case o.clock.dates:
		return fmt.Sprintf("'%s', %d", time.Unix(second, 0).UTC().Format(time.DateOnly), second/daySeconds*daySeconds)
	case o.clock.name == "unix":
		return fmt.Sprintf("%d, %d", second, second)
	}
	return fmt.Sprintf("'%s', %d", time.Unix(second, 0).In(zone(t, o.clock.zone)).Format(time.DateTime), second)
}

func zone(t *testing.T, name string) *time.Location {
	location, err := time.LoadLocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return location
}

// change inserts, corrects and deletes rows, both old and new.
func (o *orders) change(t *testing.T) {
	o.insert(t, 100, days-2, days+3)
	o.insert(t, 100, -2, days)
	o.exec(t, fmt.Sprintf("DELETE FROM orders WHERE id %% 41 = %d", o.random.IntN(41)),
		fmt.Sprintf("UPDATE orders SET amount = amount + 7, region = 'West', region_no = 1 WHERE id %% 37 = %d", o.random.IntN(37)))
}

func (o *orders) mapping() sqlsource.Mapping {
	table := sqlsource.Table{
		Table: "orders", Time: sqlsource.TimeColumn{Column: "at", Zone: o.clock.zone}, Metrics: []string{"amount", "rate"}, Count: "orders",
	}
	for _, label := range labels() {
		if label.name == "shop" && o.hasEntity {
			table.Entity = label.name
		} else {
			table.Dimensions = append(table.Dimensions, sqlsource.Dimension{Column: label.name})
		}
	}
	return sqlsource.Mapping{Tables: []sqlsource.Table{table}}
}
