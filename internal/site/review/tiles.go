package review

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/site/board"
	"kpiserver/kpi"
	"kpiserver/model"
)

// tile is a view that has been chosen.
type tile struct {
	request facets.Request
	span    int // at least
}

func (p Planner) tilesOf(topics []*topic) ([]tile, error) {
	tiles := slices.Concat(headlines(topics), p.scorecards(topics))
	for i, t := range topics {
		own, err := t.tiles(breakdownsFor(i, len(topics)))
		if err != nil {
			return nil, err
		}
		tiles = append(tiles, own...)
	}
	return slices.DeleteFunc(tiles, func(t tile) bool { return !p.Visit.Base.Site.Offers(t.request.Facets) }), nil
}

// breakdownsFor gives the first metric most room, and keeps the board to about a dozen tiles.
func breakdownsFor(place, topics int) int {
	switch {
	case place == 0 && topics < mostMetrics:
		return 5
	case place == 0:
		return 4
	case topics <= 2 || place == 1:
		return 2
	}
	return 1
}

func headlines(topics []*topic) []tile {
	var tiles []tile
	for _, t := range topics {
		r := t.pooled(t.view(facets.Number))
		r.Compare, r.Title = t.comparison(), t.title
		if !t.isStock {
			r.Every = t.headlineEvery()
		}
		if t.skipsYears() {
			r.Gaps = facets.ConnectGaps
			_, r.To = t.latestFigures()
		}
		if !t.apart {
			tiles = joined(tiles, r, "Key figures")
		}
	}
	return tiles
}

func (p Planner) scorecards(topics []*topic) []tile {
	asked := p.Asked
	asked.Style = facets.Scorecard
	var tiles []tile
	for _, t := range topics {
		hasMonths := t.metric.Irregular || t.metric.Cadence.Length() <= kpi.One(kpi.Month).Length()
		if !t.yearOnYear || !hasMonths || t.apart || t.isStock || model.StepsOf(asked).CheckScorecard() != nil {
			continue
		}
		r := t.pooled(t.view(facets.Scorecard))
		r.From, r.Every = topics[0].recentFrom, kpi.Period{} // the board's start, which it ignores
		r.Title = t.title + ": scorecard"
		tiles = joined(tiles, r, "Scorecard")
	}
	for i := range tiles {
		tiles[i].span = model.BoardColumns
	}
	return tiles
}

// joined adds a view's metric to a tile that differs in nothing else, which then has the title. Otherwise it adds a tile.
func joined(tiles []tile, r facets.Request, title string) []tile {
	for i := range tiles {
		t := &tiles[i]
		like := r
		like.Metric, like.More, like.Title = t.request.Metric, t.request.More, t.request.Title
		if like.URL() == t.request.URL() {
			t.request.More, t.request.Title = append(t.request.More, r.Metric), title
			t.span = min(t.span+1, model.BoardColumns)
			return tiles
		}
	}
	return append(tiles, tile{request: r, span: 1})
}

// fillRows widens the last tile of each row that has room left.
func fillRows(tiles []tile) []tile {
	free := model.BoardColumns
	for i := range tiles {
		free -= tiles[i].span
		if i+1 == len(tiles) || tiles[i+1].span > free {
			tiles[i].span += free
			free = model.BoardColumns
		}
	}
	return tiles
}

// tileURL leaves to the board's URL what that says, but for the bucket size, and a range other than the shared one.
func (p Planner) tileURL(r, shared facets.Request) string {
	asked := p.Asked
	if !asked.Compare.IsZero() {
		r.Compare = facets.Shift{}
	}
	if asked.Above.Valid {
		r.Above = kpi.Bound{}
	}
	if asked.Below.Valid {
		r.Below = kpi.Bound{}
	}
	return board.Within(shared, r)
}
