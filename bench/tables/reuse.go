package main

import (
	"time"

	"kpiserver/bench/internal/rig"
)

// reuse times the charts that can be made of what a monthly one has read. Each is drawn once.
func (b *bench) reuse(server *rig.Server, monthly question, totals dailyTotals, limit time.Duration) error {
	var buckets, subjects []question
	for _, every := range []string{"week", "day", "quarter"} {
		q := monthly
		q.every = every
		buckets = append(buckets, q)
	}
	for _, subject := range []string{"sum", "average", "max", "count"} {
		q := monthly
		q.subject = subject
		if q != monthly {
			subjects = append(subjects, q)
		}
	}

	slowest, err := drawSlowest(server, buckets, totals)
	if err != nil {
		return err
	}
	b.report.timeUnder("… then by week, day and quarter: the slowest", slowest, limit)
	slowest, err = drawSlowest(server, subjects, totals)
	if err != nil {
		return err
	}
	b.report.timeUnder("… then three other subjects: the slowest", slowest, limit)
	return nil
}

func drawSlowest(server *rig.Server, questions []question, totals dailyTotals) (slowest time.Duration, err error) {
	for _, q := range questions {
		took, err := drawChecked(server, q, totals)
		if err != nil {
			return 0, err
		}
		slowest = max(slowest, took)
	}
	return slowest, nil
}
