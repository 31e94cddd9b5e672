package model

import (
	"kpiserver/facets"
	"kpiserver/kpi"
)

// Catalog is the list of metrics.
type Catalog struct {
	Site    Site
	Metrics []kpi.Metric // in the order of their names
	Stale   bool
	// Classifications lists those of each metric, by its key.
	Classifications map[string][]string
}

// Problem is a request that failed, in words that are fit for whoever made it.
type Problem struct {
	Site      Site
	Request   facets.Request // as much of it as could be read
	Status    int
	Title     string // the status in words
	Detail    string
	Parameter string   // the one at fault, if any
	Instead   []string // URLs that would work, from the server's root
	TraceKey  string   // finds the request in the log
	// Percent is how much of a table has been read, in a page that says so and
	// then loads itself again. Such a page has the status 202.
	Percent int
}
