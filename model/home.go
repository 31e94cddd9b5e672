package model

import (
	"net/url"
	"strconv"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// HomePath is a page of the overview, of all metrics or of one category.
func HomePath(category string, page int) string {
	query := url.Values{}
	if category != "" {
		query.Set("category", category)
	}
	if page > 1 {
		query.Set("page", strconv.Itoa(page))
	}
	if len(query) == 0 {
		return "/"
	}
	return "/?" + query.Encode()
}

// Standing is how a metric did in its latest period.
type Standing struct {
	Metric        kpi.Metric     // with its cadence
	Subject       facets.Subject // that gives Value
	Events        bool           // see Outline
	Outline       *Outline       // nil if the metric was not read
	First, Newest kpi.Time       // the times of its measurements
	Every         kpi.Period
	Period        kpi.Range     // empty if the metric has no measurements
	Value         kpi.Aggregate // over all entities
	Partial       bool
	WeekStart     kpi.WeekStart // of Period, if the metric's dates call for another than the server's
	Change        *Comparison   // with the period before, like for like; nil if that has no value
	Target        kpi.Target    // the numbers that Value can be held against
	TargetNames   kpi.Target    // the names of the metrics that gave them
	SuspectTotal  string        // the name of what is within Value, and looks like a total of the rest

	Judged      int // entities that had a value to hold against the target
	Off         int // those of them that missed it
	Worst       Series
	WorstValue  float64
	WorstTarget kpi.Target
	Pooled      bool // the target applies to Value too, as that is no sum of several entities
	Missed      bool // Value is off target, or every entity is

	Until kpi.Time // when the clock alone may change all this
}

// Home is one page of the overview.
type Home struct {
	Site     Site
	Stale    bool
	Category string // empty for all metrics
	Metrics  int    // in that category
	// Of the metrics that have a target: all, those with an entity off target, and those not looked at yet.
	Targets, Missed, Unchecked int
	Cards                      []Card // those off target first, then by category
	Page, Pages                int
}

// Card is a metric on the overview. Its URLs are from the host's root, and any may be empty.
type Card struct {
	Standing
	Unread      bool    // the standing could not be read
	Reading     bool    // that is because its table is still being read
	Done        float64 // about which share of that table has been, from 0 to 1
	When, Age   string
	URL         string
	Ranking     string // of the entities in the standing's period
	WorstURL    string // the recent past of the worst of them
	WhatChanged string // the groups, ranked by their part in Change
	// Spark is the picture of the latest periods, in light and in dark colours.
	Spark, DarkSpark string
}

// The size of a card's sparkline.
const (
	SparkWidth  = 280
	SparkHeight = 56
)
