// Package commands turns a request and the DAO into a model. The built-in ones
// only translate: the request into a question, and its answer into the model.
package commands

import (
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/model"
)

// Command is the first step of a row in the handler table. It is used by
// many requests at once.
type Command interface {
	// Run fills in the command's part of the model. It should leave the reading
	// of measurements to the iterators that it puts there, which may keep ctx.
	// What the user can mend is returned as a *facets.Problem.
	Run(ctx context.Context, data *dao.Dataset, m *model.Model) error
	// Supports says which facets a row may give to the command.
	Supports(f facets.Facets) bool
}

// Standard returns the built-in commands by their names in the handler table.
func Standard() map[string]Command {
	return map[string]Command{"values": Values{}, "rollup": Rollup{}}
}
