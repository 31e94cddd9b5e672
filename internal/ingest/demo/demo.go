// Package demo generates the synthetic data that kpiserver serves when it is
// given none: two years of an invented, world-wide network of stations, and
// three years of an invented shop's orders and budget.
package demo

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// Notice labels everything that shows the demo.
const Notice = "Synthetic demo data"

const seed = 20200315

// Feed generates the years up to now. All calls on one day, in UTC, agree on
// every measurement and row that they share.
func Feed(now time.Time) feed.Feed {
	return func(ctx context.Context, sink feed.Sink) error {
		if err := feedNetwork(ctx, sink, kpi.TimeOf(now)); err != nil {
			return err
		}
		if err := feedShop(ctx, sink, kpi.TimeOf(now)); err != nil {
			return err
		}
		return feedBudget(sink, kpi.TimeOf(now))
	}
}

// Settings returns what a feed cannot carry, as the configuration would say it under metrics.
func Settings() map[string]map[string]string {
	return map[string]map[string]string{
		"sales": {"target": budgetKey + ".."},
		"margin": {
			"formula": "sum(profit) / sum(sales) * 100", "name": "Margin", "unit": "%", "better": "higher", "decimals": "1",
			"category": "Shop", "description": "Profit as a share of sales. " + Notice + ".",
		},
	}
}

func feedNetwork(ctx context.Context, sink feed.Sink, now kpi.Time) error {
	for _, s := range stations() {
		err := errors.Join(
			sink.Entity(kpi.Entity{Key: s.key, Name: s.name}),
			sink.Member(kpi.Group{Classification: "region", Key: s.region}, s.key),
			sink.Member(kpi.Group{Classification: "kind", Key: s.kind}, s.key),
		)
		if err != nil {
			return err
		}
	}
	for i, m := range metrics() {
		m.Description += " " + Notice + "."
		if err := errors.Join(ctx.Err(), sink.Metric(m.Metric)); err != nil {
			return err
		}
		for j, s := range stations() {
			if err := m.generate(newLife(s, j, now), rand.New(rand.NewPCG(seed+uint64(i)+1, uint64(j))), sink); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m metric) generate(l life, random *rand.Rand, sink feed.Sink) error {
	drift := 0.0
	for t := l.opened; t <= l.now; t += m.step {
		drift = 0.9*drift + 0.44*random.NormFloat64() // wanders slowly, with a deviation of 1
		r, taken := m.measure(moment{life: l, time: t, drift: drift, random: random})
		if !taken || !m.fromOutside && l.isDown(t) || t+r.delay > l.now {
			continue
		}
		if err := sink.Measurement(kpi.Measurement{Metric: m.Key, Entity: l.key, Time: t + r.delay, Value: r.value, Weight: r.weight}); err != nil {
			return err
		}
	}
	return nil
}
