// Package acceptance has only tests. They use a whole server as a client
// would: rows go into a real database, and replies are read over HTTP.
//
// Most are data. testdata/README.md explains how to write one.
package acceptance
