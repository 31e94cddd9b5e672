// Package dao turns keys into objects and measurements. It reads them from a
// [Source] through three caches, and never writes.
package dao

import (
	"context"
	"errors"
	"fmt"
	"time"

	"kpiserver/kpi"
)

// Source provides objects, their relationships as keys, and measurements.
// Its methods are called concurrently and return soon after their context
// ends. Keys match byte for byte, and an unknown key gives an empty result.
// A value that is null, NaN or infinite is no measurement.
//
// The package sourcetest checks an implementation against this contract.
type Source interface {
	// Metrics returns every metric once, in any order.
	Metrics(ctx context.Context) ([]kpi.Metric, error)
	// Entities returns every entity once, in any order.
	Entities(ctx context.Context) ([]kpi.Entity, error)
	// Groups returns every group once. The classification that was defined
	// first comes first.
	Groups(ctx context.Context) ([]kpi.Group, error)
	// Members returns who is in each group of a classification, in any order.
	Members(ctx context.Context, classification string) ([]Membership, error)
	// Extents returns one extent for each of the entities that has
	// measurements of the metric, in any order. Nil entities means all.
	Extents(ctx context.Context, metric string, entities []string) ([]Extent, error)
	// NewestTimes returns the times of a series' newest measurements, at most
	// limit, in any order. The DAO infers cadence and density from them.
	NewestTimes(ctx context.Context, metric, entity string, limit int) ([]kpi.Time, error)
	// Measurements calls emit for each selected measurement, from one
	// goroutine at a time, and stops with emit's first error. Any order will
	// do, and ascending time within each entity is fastest; but those of one
	// entity that share a time always come in the same order.
	Measurements(ctx context.Context, selection Selection, emit func(kpi.Measurement) error) error
}

// Versioner is a Source that can tell cheaply whether anything has changed.
type Versioner interface {
	// Version is the same as at an earlier call only if no data has changed
	// since. It is empty if the source cannot tell.
	Version(ctx context.Context) (string, error)
}

// Membership puts one entity in one group.
type Membership struct {
	Group, Entity string
}

// Extent is the time of an entity's first and last measurement of a metric.
type Extent struct {
	Entity      string
	First, Last kpi.Time
}

// Selection names the measurements of one metric to read.
type Selection struct {
	Metric   string
	Entities []string  // at least one, with no repeats
	Range    kpi.Range // may reach past kpi.MinTime and kpi.MaxTime
}

// ErrUnavailable is wrapped by the errors of a source that cannot be reached,
// as opposed to one that refuses a query.
var ErrUnavailable = errors.New("the data source cannot be reached")

// ErrInterrupted is wrapped by the error of a call that other work on the source
// broke off, as a standby's replay can. The DAO drops what the call gave, and
// makes it again a few times. It wraps [ErrUnavailable].
var ErrInterrupted = fmt.Errorf("%w for the moment", ErrUnavailable)

// Call describes one finished call to a database. It holds no password.
type Call struct {
	Source     string // the source's name
	Query      string // the named query
	Metric     string // empty for a query that is about no one metric
	SQL        string
	Parameters []string // as text; a long list is cut short
	Rows       int64
	Took       time.Duration // includes Wait
	Wait       time.Duration // for a free connection
	Err        error
}

// Observer is told of each call, concurrently, with the context of the
// request that caused it.
type Observer func(ctx context.Context, call Call)

// ErrClash is wrapped by the error for a metric that two sources have come to
// claim since start-up.
var ErrClash = errors.New("a metric is ambiguous")
