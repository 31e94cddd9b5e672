// Package feed is the contract between what produces measurements for an
// import (files, the demo) and what stores them.
package feed

import (
	"context"

	"kpiserver/kpi"
)

// MaxKeyBytes is the longest key that the built-in schema holds.
const MaxKeyBytes = 512

// Sink takes what a feed produces, from one goroutine. A metric or an entity
// is announced once, before its first measurement. An error ends the feed.
type Sink interface {
	Metric(metric kpi.Metric) error
	Entity(entity kpi.Entity) error
	// Member puts an entity in a group. Classifications keep the order in
	// which they first appear.
	Member(group kpi.Group, entity string) error
	// Measurement takes finite values only, in any order.
	Measurement(measurement kpi.Measurement) error
}

// Feed sends everything it has to sink. Every call starts from the beginning.
type Feed func(ctx context.Context, sink Sink) error
