package views

import (
	"io"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/kpi"
	"kpiserver/model"
)

// BoardWriter is a view that can write a board, in the type of its request.
// Nothing that it wrote before an error is sent.
type BoardWriter interface {
	WriteBoard(w io.Writer, board model.Board) error
}

// frame is the size of a tile's picture in a file, before its scale.
type frame struct {
	width, height int
	scale         float64
}

// pictureOf prepares a tile in a type of picture, so that its model has a chart.
func pictureOf(tile model.Tile, t facets.Type, size frame, _ *chart.Fonts) (*model.Model, error) {
	r := tile.Request
	r.Type, r.Width, r.Height = t, size.width, size.height
	r.Scale = kpi.Bound{Value: size.scale, Valid: true}
	return tile.Prepare(r)
}
