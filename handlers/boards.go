package handlers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/site/board"
	"kpiserver/internal/site/review"
	"kpiserver/internal/text/suggest"
	"kpiserver/internal/text/words"
	"kpiserver/model"
)

// Board is a list of charts' URLs, which is served at /board/{key}.
type Board = board.Definition

// BoardTile is a chart on a [Board], or a heading.
type BoardTile = board.Tile

// ErrBoard is wrapped by the errors that are about Options.Boards.
var ErrBoard = errors.New("boards")

// setBoards refuses a board that could not be shown whatever the data.
func (s *Server) setBoards(boards []Board) error {
	if len(boards) > 0 {
		ctx, cancel := context.WithTimeout(context.Background(), s.limits.Timeout)
		defer cancel()
		if err := s.resolver(ctx, s.dao.Begin()).Check(ctx, boards); err != nil {
			return fmt.Errorf("%w: %w", ErrBoard, err)
		}
	}
	s.boards = slices.Clone(boards)
	for i := range s.boards {
		d := &s.boards[i]
		d.Title = cmp.Or(d.Title, words.Title(d.Key))
		s.site.Boards = append(s.site.Boards, model.BoardEntry{Key: d.Key, Title: d.Title})
	}
	if _, isTaken := s.configured(board.OverviewKey); !isTaken && review.IsOffered(s.site) {
		s.site.Boards = append(s.site.Boards, model.BoardEntry{Key: board.OverviewKey, Title: "Overview"})
	}
	return nil
}

func (s *Server) configured(key string) (Board, bool) {
	if i := slices.IndexFunc(s.boards, func(d Board) bool { return d.Key == key }); i >= 0 {
		return s.boards[i], true
	}
	return Board{}, false
}

func (s *Server) resolver(ctx context.Context, data *dao.Session) board.Resolver {
	return board.Resolver{
		Site: s.site, Data: data, MostTiles: s.limits.Tiles,
		Settle:      func(r *facets.Request, path string) error { return settleMetrics(ctx, data, r, path) },
		Unsupported: func(r facets.Request) error { return s.table.unsupported(r, s.site.Vocabulary) },
	}
}

// definitionAt finds the board at an address.
func (s *Server) definitionAt(x *exchange, address board.Address) (Board, error) {
	if address.Key == "" {
		return Board{Title: "Board", Tiles: address.Tiles}, nil
	}
	if d, found := s.configured(address.Key); found {
		return d, nil
	}
	if address.Key == board.OverviewKey {
		return s.overview(x, address.Request)
	}
	var keys []string
	for _, entry := range s.site.Boards {
		keys = append(keys, entry.Key)
	}
	return Board{}, facets.NotFoundf("", "There is no board %q.%s The boards are %s.", address.Key, suggest.Hint(address.Key, keys), suggest.List(keys))
}

// overview makes up the built-in board. The planner tries its views through the handler table.
func (s *Server) overview(x *exchange, asked facets.Request) (Board, error) {
	run := func(r facets.Request) (*model.Model, error) {
		data, row, err := s.choose(x, r)
		if err != nil {
			return nil, err
		}
		m := s.newModel(x, r)
		return m, row.command.Run(x.ctx, data, m)
	}
	return review.Planner{Visit: s.visit(x), Asked: asked, Run: run}.Plan(x.ctx)
}
