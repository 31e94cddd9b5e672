package handlers

import (
	"errors"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/site/outline"
	"kpiserver/kpi"
	"kpiserver/model"
	"kpiserver/presentations"
)

// controls is model.Board.Controls. It adds the outlines, which the model of a picture lacks.
// They take as long as a picture, so tiles of the same metrics share one.
func (b *openBoard) controls(tiles []model.Shown) (*model.BoardControls, error) {
	for i, tile := range tiles {
		m := tile.Model
		earlier := slices.IndexFunc(tiles[:i], func(other model.Shown) bool {
			r := other.Model.Request
			return slices.Equal(r.Metrics(), m.Request.Metrics()) && slices.Equal(r.Entity, m.Request.Entity) && isFine(r) == isFine(m.Request)
		})
		var err error
		if earlier >= 0 {
			m.Outline = tiles[earlier].Model.Outline
		} else if m.Request.Type != facets.HTML || isFine(m.Request) {
			m.Outline, err = b.x.outline(m.Request)
		}
		if err != nil {
			return nil, tile.Tile.Fault(err)
		}
	}
	return presentations.BoardControls(b.Board, tiles), nil
}

// isFine reports whether a request has buckets of which a long range may hold too many.
func isFine(r facets.Request) bool { return !r.Every.IsZero() && r.Every.Unit < kpi.Day }

// outline has the extent of series too, if the request is fine. It is zero if the source does
// not answer, so that what is cached can still be shown.
func (x *exchange) outline(r facets.Request) (model.Outline, error) {
	data, err := x.data.Dataset(x.ctx, r.Metric)
	if err != nil {
		return model.Outline{}, err
	}
	o, err := outline.OfPage(x.ctx, data, r)
	if err == nil && !o.InTable && isFine(r) {
		var roster dao.Roster
		roster, err = data.Roster(x.ctx)
		o.Extent = roster.Extent
	}
	if errors.Is(err, dao.ErrUnavailable) {
		return model.Outline{}, nil
	}
	return o, err
}
