package main

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

// dailyTotals are a database's own, by region. The answer for any longer bucket follows from them.
type dailyTotals []dailyTotal

type dailyTotal struct {
	day    time.Time
	region string
	total
}

// total describes positive numbers.
type total struct{ sum, count, max float64 }

// readDailyTotals takes a query for the day, the region, the sum, the count and the maximum.
func readDailyTotals(ctx context.Context, db *database.DB, text string) (totals dailyTotals, err error) {
	err = query(ctx, db, text, func(row *sql.Rows) (err error) {
		var t dailyTotal
		var day string
		scanErr := row.Scan(&day, &t.region, &t.sum, &t.count, &t.max)
		t.day, err = dayOf(day)
		totals = append(totals, t)
		return errors.Join(scanErr, err)
	})
	return totals, err
}

// answer takes a question by region over all time.
func (totals dailyTotals) answer(q question) answer {
	buckets := map[cell]total{}
	for _, t := range totals {
		place := cell{bucket: bucketStart(t.day, q.every).Format(time.DateOnly), series: t.region}
		before := buckets[place]
		buckets[place] = total{sum: before.sum + t.sum, count: before.count + t.count, max: max(before.max, t.max)}
	}
	numbers := answer{}
	for place, t := range buckets {
		switch q.subject {
		case "sum":
			numbers[place] = t.sum
		case "count":
			numbers[place] = t.count
		case "average":
			numbers[place] = t.sum / t.count
		case "max":
			numbers[place] = t.max
		}
	}
	return numbers
}

func bucketStart(day time.Time, every string) time.Time {
	year, month, _ := day.Date()
	switch every {
	case "week":
		sinceMonday := (int(day.Weekday()) + 6) % 7
		return day.AddDate(0, 0, -sinceMonday)
	case "month":
		return time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
	case "quarter":
		return time.Date(year, month-(month-1)%3, 1, 0, 0, 0, 0, time.UTC)
	}
	return day
}

// drawChecked times a chart by region over all time, and then checks its numbers.
func drawChecked(server *rig.Server, q question, totals dailyTotals) (time.Duration, error) {
	took, _, err := q.drawPatiently(server)
	if err != nil {
		return 0, err
	}
	return took, q.check(server, totals.answer(q))
}
