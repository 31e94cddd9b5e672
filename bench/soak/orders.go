package main

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"kpiserver/bench/internal/dbserver"
	"kpiserver/internal/database"
)

// The orders are a formula too. A day's are numbered from 0, and days after firstDays are added under load.
const (
	ordersPerDay = 500
	customers    = 20_000
	channels     = 4
	// Old days are corrected in turn. The last of them is far from recent.
	correctableDays = firstDays - 30
)

type order struct {
	at                        time.Time
	region, channel, customer string
	amount                    float64 // a multiple of a quarter, so that sums are exact
}

func orderID(day, number int) int { return day*ordersPerDay + number }

// orderOf gives an added day's orders one time, so that they are in one slice and show together.
func orderOf(day, number int) order {
	id := orderID(day, number)
	o := order{
		at:       timeOf(day * perDay),
		region:   regionKey(id * 7 % 101),
		channel:  fmt.Sprint("channel", id*11%103%channels),
		customer: fmt.Sprint("customer", (day*131+number*number%397)%customers),
		amount:   float64(1+id*37%997) / 4,
	}
	if day < firstDays {
		o.at = o.at.Add(24 * time.Hour / ordersPerDay * time.Duration(number)).Truncate(time.Second)
	}
	return o
}

// A correction deletes the first order of an odd day, and gives that of an even day this amount.
const correctedAmount = 1000

func correctionDeletes(day int) bool { return day%2 == 1 }

func ordersOf(day int, corrected bool) []order {
	orders := make([]order, ordersPerDay)
	for number := range orders {
		orders[number] = orderOf(day, number)
	}
	switch {
	case corrected && correctionDeletes(day):
		return orders[1:]
	case corrected:
		orders[0].amount = correctedAmount
	}
	return orders
}

// shop keeps changing the table of orders. Change number n adds the day firstDays+n, and corrects the day n.
type shop struct {
	db *database.DB

	mutex    sync.Mutex
	begun    int
	finished []time.Time
}

func (s *shop) fill(ctx context.Context) error {
	statements := []string{
		"PRAGMA journal_mode = WAL",
		"CREATE TABLE orders (id INTEGER PRIMARY KEY, ordered_at TEXT, region TEXT, channel TEXT, customer TEXT, amount REAL)",
		"CREATE INDEX orders_by_time ON orders (ordered_at)",
	}
	for day := range firstDays {
		statements = append(statements, insertDay(day))
	}
	return dbserver.Execute(ctx, s.db, statements...)
}

func insertDay(day int) string {
	var rows []string
	for number, o := range ordersOf(day, false) {
		rows = append(rows, fmt.Sprintf("(%d, '%s', '%s', '%s', '%s', %g)",
			orderID(day, number), o.at.Format(time.DateTime), o.region, o.channel, o.customer, o.amount))
	}
	return "INSERT INTO orders VALUES " + strings.Join(rows, ", ")
}

func correctDay(day int) string {
	if correctionDeletes(day) {
		return fmt.Sprint("DELETE FROM orders WHERE id = ", orderID(day, 0))
	}
	return fmt.Sprintf("UPDATE orders SET amount = %d WHERE id = %d", correctedAmount, orderID(day, 0))
}

// change makes the next change. One goroutine calls it.
func (s *shop) change(ctx context.Context) error {
	s.mutex.Lock()
	number := s.begun
	s.begun++
	s.mutex.Unlock()

	statements := []string{insertDay(firstDays + number)}
	if number < correctableDays {
		statements = append(statements, correctDay(number))
	}
	if err := dbserver.Execute(ctx, s.db, statements...); err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.finished = append(s.finished, time.Now())
	return nil
}

// changesBegun is the most changes that a reply can show by now.
func (s *shop) changesBegun() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.begun
}

// changesOlderThan counts those that had finished that long ago.
func (s *shop) changesOlderThan(age time.Duration) int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	count := len(s.finished)
	for count > 0 && time.Since(s.finished[count-1]) < age {
		count--
	}
	return count
}
