// Package kpi holds the vocabulary that every other package shares (metrics,
// entities, groups, measurements) and the arithmetic on it: the calendar and
// the roll-ups. It does no I/O.
package kpi
