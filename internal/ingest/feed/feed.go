// Package feed is the contract between what produces measurements for an
// import (files, the demo) and what stores them.
package feed

import (
	"context"
	"math"

	"kpiserver/dao"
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
	// Table starts a table of rows with dimensions, whose metrics have been
	// announced, and returns what takes its rows in any order. Several tables can
	// be open at once, and can share metrics with each other and with plain
	// measurements, which are then pooled.
	Table(table Table) (RowFunc, error)
}

// OriginSink is a [Sink] that keeps where metrics come from. It is told after the last row.
type OriginSink interface {
	Origin(metric string, origin Origin)
}

// Origin has the fields of [kpi.Metric] that are known only when all files have been read.
type Origin struct {
	Files, EntityColumn             string
	StandIn                         bool
	Place                           kpi.Bound
	LowPlaceholder, HighPlaceholder kpi.Bound
}

// Describe gives a metric these fields.
func (o Origin) Describe(metric *kpi.Metric) {
	metric.Files, metric.EntityColumn, metric.StandIn = o.Files, o.EntityColumn, o.StandIn
	metric.Place = o.Place
	metric.LowPlaceholder, metric.HighPlaceholder = o.LowPlaceholder, o.HighPlaceholder
}

// Table is as in [dao.Table].
type Table struct {
	Metrics    []string
	Dimensions []string
	Leading    int
	EntityName string
	// Entity is a hint, which a sink may drop. Rows name that entity all the same.
	Entity string
}

// RowFunc takes one row, which names an entity that has been announced, and has no Names.
type RowFunc func(row *Row) error

// Row is valid only during the call that is given it.
type Row struct {
	dao.Row
	// Numbers is a hint that spares a sink looking keys up. It is nil, or has a
	// small number or [NoNumber] for the entity and then for each label. Within
	// one column of one table, a number always comes with the same key.
	Numbers []uint32
}

// NoNumber says nothing of a key.
const NoNumber = math.MaxUint32

// Feed sends everything it has to sink. Every call starts from the beginning.
type Feed func(ctx context.Context, sink Sink) error
