package views

import (
	"fmt"
	"io"

	"kpiserver/facets"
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
// A table has no picture of its own, so it gets one of its page.
func pictureOf(tile model.Tile, t facets.Type, size frame) (*model.Model, error) {
	r := tile.Request
	r.Type, r.Width, r.Height = t, size.width, size.height
	r.Scale = kpi.Bound{Value: size.scale, Valid: true}
	if r.Style != facets.Table {
		return tile.Prepare(r)
	}
	page := tile.Request
	page.Type, page.Page = facets.HTML, 0
	if page.Every.Unit == kpi.All && page.Layout == "" { // a row for each series, in place of one long row
		page.Layout = facets.Long
	}
	m, err := tile.Prepare(page)
	if err != nil {
		return nil, err
	}
	if m.Table == nil || m.Table.Lay == nil {
		return nil, facets.Invalidf("tile", "%s has no table that can be drawn. Give it another style.", tile.Name)
	}
	if err := m.Table.Lay(r); err != nil {
		return nil, fmt.Errorf("%s: %w", tile.Name, err)
	}
	return m, nil
}
