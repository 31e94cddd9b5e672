package model

import (
	"time"

	"kpiserver/facets"
)

// Site is what links and pages need to know of the server.
type Site struct {
	// Origin is the scheme and host of the base URL. Without one it is that of
	// the request for a page or a deck, and empty for every other type, whose bytes
	// must not depend on how the server was reached.
	Origin string
	Root   string // the path of the base URL, with no slash at its end
	Notice string // said of all data, such as that it is synthetic
	// Vocabulary and Offers tell which combinations the handler table has.
	Vocabulary facets.Vocabulary
	Offers     func(facets.Facets) bool
	// Boards are those of the configuration, and then the overview. A guest sees none.
	Boards []BoardEntry
	// Share, if not nil, signs a request so that it opens without a login. It
	// returns the request with its share parameter, and when that expires.
	Share func(facets.Request) (facets.Request, time.Time)
	// Trace, if not nil, says how the reply has been made so far. A view reads
	// it last, as measurements are fetched while it writes.
	Trace func() Trace
}

// Path turns a path from the server's root into one that a browser can follow.
func (s Site) Path(path string) string { return s.Root + path }

// URL is like Path, but absolute if the origin is known.
func (s Site) URL(path string) string { return s.Origin + s.Root + path }
