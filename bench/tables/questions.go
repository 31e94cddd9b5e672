package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

// contest is a question that both the server and DuckDB are asked.
type contest struct {
	name string
	question
	sql string // with a %s for the condition on the time
}

func monthlySales() question { return monthlyByRegion("amount", "sum") }

func contests() []contest {
	return []contest{
		{
			"Monthly sum by region",
			monthlySales(),
			"SELECT date_trunc('month', ordered_at), region, sum(amount) FROM orders WHERE %s GROUP BY 1, 2",
		},
		{
			"Weekly sum by channel, for one region",
			question{metric: "amount", subject: "sum", drawing: "line/groups", every: "week", parameters: "&by=channel&group=region:West"},
			"SELECT date_trunc('week', ordered_at), channel, sum(amount) FROM orders WHERE %s AND region = 'West' GROUP BY 1, 2",
		},
		{
			"Distinct customers a month",
			question{metric: "amount", subject: "distinct", drawing: pooledLine, every: "month", parameters: "&of=customer"},
			"SELECT date_trunc('month', ordered_at), '', count(DISTINCT customer_id) FROM orders WHERE %s GROUP BY 1",
		},
		{
			"Top 10 customers by sum",
			question{metric: "amount", subject: "sum", drawing: "rank/groups", every: "all", parameters: "&by=customer&limit=10"},
			"SELECT '', customer_id, sum(amount) FROM orders WHERE %s GROUP BY 2 ORDER BY 3 DESC, 2 LIMIT 10",
		},
	}
}

// warmUp draws each contest's chart over all the days.
func warmUp(server *rig.Server) error {
	for _, c := range contests() {
		if _, _, err := c.drawPatiently(server); err != nil {
			return err
		}
	}
	return nil
}

// newQuestion takes the contests in turn, each time over other days.
func newQuestion(o *orders, number int) question {
	all := contests()
	return all[number%len(all)].over(o.days.trimmed(number / len(all)))
}

func (b *bench) questions(ctx context.Context) error {
	o, err := b.orders(ctx, database.MySQL, b.rows)
	if err != nil {
		return err
	}
	file, err := b.csvFile(ctx, o)
	if err != nil {
		return err
	}
	return b.withDuckDB(ctx, func(peer *duckDB) error {
		if _, err := peer.load(file); err != nil {
			return err
		}
		return b.serve(ctx, o.config, changes{}, func(server *rig.Server) error {
			return b.runContests(server, peer, o.days)
		})
	})
}

func (b *bench) runContests(server *rig.Server, peer *duckDB, days span) error {
	const leastEach, leastMean = 2, 8
	if err := warmUp(server); err != nil {
		return err
	}
	var ours, theirs []time.Duration
	for _, c := range contests() {
		took, peerTook, err := c.run(server, peer, days)
		if err != nil {
			return err
		}
		b.report.fasterThanPeer(c.name+", against DuckDB", took, peerTook, leastEach)
		ours = append(ours, took)
		theirs = append(theirs, peerTook)
	}
	b.report.fasterThanPeer("… the geometric mean of the four", geometricMean(ours), geometricMean(theirs), leastMean)
	return nil
}

// run returns the medians of the server and the peer.
func (c contest) run(server *rig.Server, peer *duckDB, all span) (took, peerTook time.Duration, err error) {
	const rounds = 31
	var ours, theirs []time.Duration
	for round := range rounds {
		days := all.trimmed(round)
		took, err := c.over(days).draw(server)
		if err != nil {
			return 0, 0, err
		}
		within := fmt.Sprintf("ordered_at >= TIMESTAMP '%s' AND ordered_at < TIMESTAMP '%s'",
			days.from.Format(time.DateOnly), days.to.Format(time.DateOnly))
		want, peerTook, err := peer.ask(fmt.Sprintf(c.sql, within))
		if err != nil {
			return 0, 0, err
		}
		if err := c.over(days).check(server, want); err != nil {
			return 0, 0, err
		}
		ours = append(ours, took)
		theirs = append(theirs, peerTook)
	}
	return rig.Median(ours), rig.Median(theirs), nil
}

func geometricMean(times []time.Duration) time.Duration {
	sum := 0.0
	for _, t := range times {
		sum += math.Log(float64(t))
	}
	return time.Duration(math.Exp(sum / float64(len(times))))
}
