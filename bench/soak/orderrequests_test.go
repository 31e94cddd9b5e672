package main

import (
	"fmt"
	"testing"
	"time"
)

func TestOrdersMustBeInAStateThatTheirAgeAllows(t *testing.T) {
	const oldDay, newDay = 0, firstDays
	changed := func(ago time.Duration) *shop { return &shop{begun: 1, finished: []time.Time{time.Now().Add(-ago)}} }
	tests := []struct {
		name   string
		shop   *shop
		day    int
		orders []order
		right  bool
	}{
		{"an untouched day", &shop{}, oldDay, ordersOf(oldDay, false), true},
		{"a correction that was never made", &shop{}, oldDay, ordersOf(oldDay, true), false},
		{"a correction that is not due", changed(refresh), oldDay, ordersOf(oldDay, false), true},
		{"an early correction", changed(0), oldDay, ordersOf(oldDay, true), true},
		{"a late correction", changed(historyRefresh), oldDay, ordersOf(oldDay, false), false},
		{"a new day that is not due", changed(0), newDay, nil, true},
		{"a late day", changed(refresh), newDay, nil, false},
		{"a part of a new day", changed(0), newDay, ordersOf(newDay, false)[1:], false},
	}
	sums := breakdowns()[0]
	for _, test := range tests {
		reply := []byte("time,metric,series,value,count\n")
		for series, sum := range sums.numbers(test.orders) {
			reply = fmt.Appendf(reply, "%sT00:00:00Z,amount,%s,%g,1\n", dateOf(test.day), series, sum)
		}
		if _, err := dailyOrders(test.shop, sums, test.day, 1).check(reply); (err == nil) != test.right {
			t.Errorf("%s: the check gives %v", test.name, err)
		}
	}
}
