// Package scaletest has only tests, of whole servers: on a distributed engine,
// with roll-ups made by the database, beside large or slow requests, and side
// by side behind a load balancer.
package scaletest
