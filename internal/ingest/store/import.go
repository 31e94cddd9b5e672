package store

import (
	"context"

	"kpiserver/internal/ingest/feed"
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

// Imported counts what was in a feed. Each measurement is in one of the last three.
type Imported struct {
	Metrics, Entities          int
	Added, Unchanged, Replaced int64
}

// Import stores all that source sends, or nothing. It reads the feed once, and
// to its end before it writes, sorting large ones through a temporary file.
// Settings, names and memberships that are already stored are kept.
func (s *Store) Import(ctx context.Context, source feed.Feed, options ImportOptions) (Imported, error) {
	whole := Split{stores: []*Store{s}, owner: func(string) int { return 0 }}
	return whole.Import(ctx, source, options)
}
