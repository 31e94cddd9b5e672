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
	const comparing, formula, level = 2.2, 1.2, 1.1 // level leaves room for noise
	var all []derived
	for _, c := range contests() {
		all = append(all, derived{c.name + ", with `compare=1y`, against none", c.with("&compare=1y"), []question{c.question}, comparing})
	}
	monthly, customers := monthlySales(), question{drawing: pooledLine, every: "month", parameters: "&of=customer"}
	daily := question{metric: "amount", subject: "sum", drawing: "line/groups", every: "day", parameters: "&by=region"}
	average := daily.of("amount", "average")
	return append(all,
		derived{"Sum ÷ count by region, against its parts", monthly.of("basket", "rollup"), []question{monthly, monthly.of("amount", "count")}, formula},
		derived{
			"Sum ÷ distinct customers, against its parts", customers.of("per_customer", "rollup"),
			[]question{customers.of("amount", "sum"), customers.of("amount", "distinct")}, formula,
		},
		derived{"Daily sum by region with `window=365`, against `window=7`", daily.with("&window=365"), []question{daily.with("&window=7")}, level},
		derived{"… the same of the average", average.with("&window=365"), []question{average.with("&window=7")}, level},
		derived{"… the running sum, against `window=7`", daily.with("&as=running"), []question{daily.with("&window=7")}, level},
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
	times := make([][]time.Duration, 2)
	for round := range rounds {
		for side, questions := range [][]question{{d.question}, d.against} {
			var together time.Duration
			for _, q := range questions {
				took, err := q.with("&title=" + strconv.Itoa(number)).over(all.trimmed(round)).draw(server)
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
