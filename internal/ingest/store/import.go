package store

import (
	"context"

	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// Conflict is what an import does at a time for which a series already has
// other values.
type Conflict int

// The ways to settle a conflict.
const (
	Refuse  Conflict = iota // change nothing, and say so
	Replace                 // the feed's measurements take the place of those stored at that time
	Append                  // the feed's measurements join those stored at that time
)

// ImportOptions say how to import.
type ImportOptions struct {
	OnConflict Conflict
	// Progress, if not nil, is told now and then how many measurements have been
	// read. It then starts again from 0 with how many have been stored.
	Progress func(measurements int64)
	// Scratch gives up durability for speed, in a SQLite file that is thrown away.
	Scratch bool
}

// Imported counts what was in a feed. Each measurement is added, unchanged or replaced.
type Imported struct {
	Metrics, Entities          int
	Added, Unchanged, Replaced int64
	Others                     []OtherRows
}

// OtherRows are those of a count of events that were stored within the time of a feed's
// own, and are not among them. They may be an older state of the same events.
type OtherRows struct {
	Metric string
	Rows   int64
	Range  kpi.Range // of the feed's rows
}

// Import stores all that source sends, or nothing. It reads the feed once, and
// to its end before it writes, sorting large ones through a temporary file.
// Settings, names and memberships that are already stored are kept.
func (s *Store) Import(ctx context.Context, source feed.Feed, options ImportOptions) (Imported, error) {
	whole := Split{stores: []*Store{s}, owner: func(string) int { return 0 }}
	return whole.Import(ctx, source, options)
}
