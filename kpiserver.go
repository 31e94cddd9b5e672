// Package kpiserver holds the built-in handler table. The server is in
// [kpiserver/handlers], and the program in cmd/kpiserver.
package kpiserver

import _ "embed"

//go:embed handlers.yaml
var handlerTable string

// HandlerTable returns the text of the built-in handlers.yaml.
func HandlerTable() string { return handlerTable }
