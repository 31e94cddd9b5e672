package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"
)

// breakdown is a daily question about the orders.
type breakdown struct {
	path   string             // up to the parameters that all share
	series func(order) string // empty for an order that is left out
	value  func([]order) float64
}

func breakdowns() []breakdown {
	byRegion := func(o order) string { return o.region }
	byPair := func(o order) string { return o.region + " / " + o.channel }
	byChannelInRegion := func(o order) string {
		if o.region != regionKey(1) {
			return ""
		}
		return o.channel
	}
	count := func(orders []order) float64 { return float64(len(orders)) }
	return []breakdown{
		{"amount/sum/line/groups.csv?by=region", byRegion, sumOfAmounts},
		{"amount/sum/line/groups.csv?by=channel&group=region:" + regionKey(1), byChannelInRegion, sumOfAmounts},
		{"amount/sum/line/groups.csv?by=region&then_by=channel", byPair, sumOfAmounts},
		{"amount/distinct/line/groups.csv?by=region&of=customer", byRegion, distinctCustomers},
		{"orders/sum/line/groups.csv?by=region", byRegion, count},
	}
}

func sumOfAmounts(orders []order) (sum float64) {
	for _, o := range orders {
		sum += o.amount
	}
	return sum
}

func distinctCustomers(orders []order) float64 {
	seen := map[string]bool{}
	for _, o := range orders {
		seen[o.customer] = true
	}
	return float64(len(seen))
}

// dayNumbers are by series.
type dayNumbers map[string]float64

func (b breakdown) numbers(orders []order) dayNumbers {
	members := map[string][]order{}
	for _, o := range orders {
		if series := b.series(o); series != "" {
			members[series] = append(members[series], o)
		}
	}
	numbers := dayNumbers{}
	for series, orders := range members {
		numbers[series] = b.value(orders)
	}
	return numbers
}

// someOrders asks for days that are being corrected, days that are being added, or any others.
func someOrders(random *rand.Rand, shop *shop) request {
	const days = 14
	changes := shop.changesBegun()
	first := pick(random, max(changes-days+1, 0), firstDays+changes-days+1, random.IntN(firstDays))
	return dailyOrders(shop, pick(random, breakdowns()...), first, days)
}

// dailyOrders wants each day in one state. A change must show if it is older than
// refresh, or history_refresh for a correction, when the request is made.
func dailyOrders(shop *shop, b breakdown, first, days int) request {
	addedDue, correctedDue := shop.changesOlderThan(refresh), shop.changesOlderThan(historyRefresh)
	check := func(body []byte) (numbers int, err error) {
		got, err := readDays(body)
		if err != nil {
			return 0, err
		}
		begun := shop.changesBegun()
		for day := first; day < first+days; day++ {
			allowed := b.allowed(day, addedDue, correctedDue, begun)
			if !slices.ContainsFunc(allowed, func(want dayNumbers) bool { return maps.Equal(got[day], want) }) {
				return 0, fmt.Errorf("WRONG NUMBER: %s has %v, and should have one of %v", dateOf(day), got[day], allowed)
			}
			numbers += len(got[day])
			delete(got, day)
		}
		if len(got) > 0 {
			return 0, fmt.Errorf("WRONG NUMBER: %d days are outside the range", len(got))
		}
		return numbers, nil
	}
	path := "/kpi/" + b.path + "&layout=long&every=day&from=" + dateOf(first) + "&to=" + dateOf(first+days-1)
	return request{kind: "orders", path: path, check: check}
}

// allowed returns a day's numbers before its change unless that is due, and after it if it has begun.
func (b breakdown) allowed(day, addedDue, correctedDue, begun int) []dayNumbers {
	change, due := day, correctedDue
	before, after := ordersOf(day, false), ordersOf(day, day < correctableDays)
	if day >= firstDays {
		change, due = day-firstDays, addedDue
		before = nil
	}
	var allowed []dayNumbers
	if change >= due {
		allowed = append(allowed, b.numbers(before))
	}
	if change < begun {
		allowed = append(allowed, b.numbers(after))
	}
	return allowed
}

// readDays reads a long CSV, without its empty buckets.
func readDays(body []byte) (map[int]dayNumbers, error) {
	rows, err := csv.NewReader(bytes.NewReader(body)).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, errors.Join(errors.New("the reply is no CSV"), err)
	}
	days := map[int]dayNumbers{}
	for _, row := range rows[1:] {
		series, count := row[2], row[4]
		if count == "0" {
			continue
		}
		at, timeErr := time.Parse(time.RFC3339, row[0])
		value, valueErr := strconv.ParseFloat(row[3], 64)
		if err := errors.Join(timeErr, valueErr); err != nil {
			return nil, err
		}
		day := slotOf(at) / perDay
		if _, repeated := days[day][series]; repeated {
			return nil, fmt.Errorf("WRONG NUMBER: the row %v should come once", row)
		}
		if days[day] == nil {
			days[day] = dayNumbers{}
		}
		days[day][series] = value
	}
	return days, nil
}
