package handlers

import (
	"errors"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/site/outline"
	"kpiserver/model"
	"kpiserver/presentations"
)

// controls is model.Board.Controls. It adds the outlines, which the model of a picture lacks.
// A tile whose source does not answer goes without, and so offers no filters.
func (b *openBoard) controls(tiles []model.Shown) (*model.BoardControls, error) {
	x := b.x
	for _, tile := range tiles {
		m := tile.Model
		if m.Request.Type == facets.HTML {
			continue
		}
		data, err := x.data.Dataset(x.ctx, m.Request.Metric)
		if err == nil {
			m.Outline, err = outline.OfPage(x.ctx, data, m.Request)
		}
		if errors.Is(err, dao.ErrUnavailable) {
			m.Outline = model.Outline{}
		} else if err != nil {
			return nil, tile.Tile.Fault(err)
		}
	}
	return presentations.BoardControls(b.Board, tiles), nil
}
