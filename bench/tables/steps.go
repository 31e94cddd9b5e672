package main

import (
	"context"
	"strconv"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

// derived is a question with a step or a formula, and the plainer ones that it is timed against.
type derived struct {
	name string
	question
	against []question // together
	most    float64
	// lastYear keeps to the last year of the data, so that the earlier time has as many rows.
	lastYear bool
	// numbers asks for CSV, as a longer window has more partial buckets to draw.
	numbers bool
}

func formulas() map[string]string {
	return map[string]string{"basket": "sum(amount) / count(amount)", "per_customer": "sum(amount) / distinct(amount, customer)"}
}

func (q question) with(parameters string) question {
	q.parameters += parameters
	return q
}

func (q question) of(metric, subject string) question {
	q.metric, q.subject = metric, subject
	return q
}

func derivedQuestions() []derived {
	const comparing, combining, level = 2.2, 1.2, 1.1 // level leaves room for noise
	var all []derived
	for _, c := range contests() {
		all = append(all, derived{
			name: c.name + ", with `compare=1y`, against none", question: c.with("&compare=1y"),
			against: []question{c.question}, most: comparing, lastYear: true,
		})
	}
	top := contests()[3].question
	all = append(all, derived{
		name: "Top 10 customers by their change, against their sum", question: top.with("&as=change&compare=1y"),
		against: []question{top}, most: comparing, lastYear: true,
	})
	formula := func(name, metric string, q question, divisor string) derived {
		parts := []question{q.of("amount", "sum"), q.of("amount", divisor)}
		return derived{name: name + ", against its parts", question: q.of(metric, "rollup"), against: parts, most: combining}
	}
	pooling := func(name, subject, step string) derived {
		daily := question{metric: "amount", subject: subject, drawing: "line/groups", every: "day", parameters: "&by=region"}
		week := []question{daily.with("&window=7")}
		return derived{name: name + ", against `window=7`", question: daily.with(step), against: week, most: level, numbers: true}
	}
	return append(all,
		formula("Monthly sum ÷ count by region", "basket", monthlySales(), "count"),
		formula("Monthly sum ÷ distinct customers", "per_customer", contests()[2].question, "distinct"),
		formula("Top 10 customers by sum ÷ count", "basket", top, "count"),
		pooling("Daily sum by region with `window=365`", "sum", "&window=365"),
		pooling("Daily average by region with `window=365`", "average", "&window=365"),
		pooling("Daily sum by region with `as=running`", "sum", "&as=running"),
	)
}

func (b *bench) steps(ctx context.Context) error {
	o, err := b.orders(ctx, database.MySQL, b.rows)
	if err != nil {
		return err
	}
	return b.serve(ctx, o.config, changes{formulas: formulas()}, func(server *rig.Server) error {
		if err := warmUp(server); err != nil {
			return err
		}
		for number, d := range derivedQuestions() {
			took, plainTook, err := d.run(server, o.days, number)
			if err != nil {
				return err
			}
			b.report.nearPeer(d.name, took, plainTook, d.most)
		}
		return nil
	})
}

// run returns the medians of the two sides. Each has a title of its own, so that no reply is cached.
func (d derived) run(server *rig.Server, all span, number int) (took, plainTook time.Duration, err error) {
	const rounds = 31
	suffix := "png"
	if d.numbers {
		suffix = "csv"
	}
	if d.lastYear {
		all.from = all.to.AddDate(-1, 0, 0)
	}
	times := make([][]time.Duration, 2)
	for round := range rounds {
		for side, questions := range [][]question{{d.question}, d.against} {
			var together time.Duration
			for _, q := range questions {
				took, _, err := server.Get(q.with("&title=" + strconv.Itoa(number)).over(all.trimmed(round)).url(suffix))
				if err != nil {
					return 0, 0, err
				}
				together += took
			}
			times[side] = append(times[side], together)
		}
	}
	return rig.Median(times[0]), rig.Median(times[1]), nil
}
