package handlers

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/ops/access"
	"kpiserver/internal/site/board"
	"kpiserver/model"
)

// openBoard is a board's model within one exchange.
type openBoard struct {
	model.Board
	x      *exchange
	memory *sharedClaim
	failed bool // a page shows an error in a tile's place
}

// openBoard gives each tile its request. It reads only what the filters and the overview need.
func (s *Server) openBoard(x *exchange, address board.Address) (*openBoard, error) {
	definition, err := s.definitionAt(x, address)
	if err != nil {
		return nil, err
	}
	b := &openBoard{x: x, memory: &sharedClaim{whole: x.memory, most: s.limits.WorkingMemory / 4}}
	b.Key = address.Key
	resolver := s.resolver(x.ctx, x.data)
	resolved, err := resolver.Resolve(definition, address.Request)
	if err == nil {
		err = resolver.Narrow(x.ctx, resolved)
	}
	if err != nil {
		return nil, b.asProblem(err)
	}
	request := resolved.Request
	base := s.newModel(x, request)
	b.Board = model.Board{
		Site: base.Site, Limits: s.limits, Memory: b.memory.part(), Stale: base.Stale,
		Key: address.Key, Title: cmp.Or(request.Title, definition.Title), Now: base.Now.UTC().In(base.Zone),
		Subtitle: strings.Trim(cmp.Or(request.Subtitle, definition.Subtitle)+" · "+resolved.Filters, " ·"),
		Asked:    address.Request, Request: request, Address: func(r facets.Request) string { return address.With(r).URL() },
		Guest: x.user.isGuest(), Link: x.linkToTile, Explain: b.explain,
		OwnSubtitle: cmp.Or(request.Subtitle, definition.Subtitle), Defaults: resolved.Defaults(), Controls: b.controls,
	}
	if grant, canShare := x.grant(); canShare {
		b.Share = func(r facets.Request) (string, time.Time) {
			r.Share = s.gate.Token(grant, b.Address(r))
			return b.Address(r), grant.Expires
		}
	}
	for _, tile := range resolved.Tiles {
		b.Tiles = append(b.Tiles, b.newTile(tile, facets.MomentAt(base.Now, base.Zone)))
	}
	return b, nil
}

func (b *openBoard) newTile(t board.ResolvedTile, now facets.Moment) model.Tile {
	if t.Heading != "" {
		return model.Tile{Heading: t.Heading}
	}
	tile := model.Tile{
		Name: t.Name, Written: t.URL, Span: max(t.Span, 1), Text: t.Text,
		Live: t.Request, Request: t.Request, Unnarrowed: t.Unnarrowed, Fault: t.Fault,
	}
	if tile.Request.Now.IsZero() {
		tile.Request.Now = now
	}
	memory := b.memory.part()
	tile.Prepare = func(r facets.Request) (*model.Model, error) {
		if t.Err != nil {
			return nil, t.Fault(t.Err)
		}
		m := b.x.server.newModel(b.x, r)
		m.Memory = memory
		if err := b.x.server.prepare(b.x, m); err != nil {
			return nil, t.Fault(err)
		}
		return m, nil
	}
	return tile
}

// linkToTile is model.Board.Link. A guest's link is as the sharer would have signed it, and ends when the board's does.
func (x *exchange) linkToTile(r facets.Request) string {
	if x.user.isGuest() {
		r, _ = x.sharer(x.guestGrant())(r)
	}
	return r.URL()
}

func (x *exchange) guestGrant() access.Grant {
	return access.Grant{Issuer: x.user.name, Expires: x.user.sharedUntil}
}

// explain is model.Board.Explain.
func (b *openBoard) explain(err error) (model.Problem, bool) {
	x := b.x
	if _, unfinished := errors.AsType[*dao.Unfinished](err); unfinished || x.ctx.Err() != nil {
		return model.Problem{}, false
	}
	b.failed = true
	problem := x.describe(err)
	if problem.Status >= http.StatusInternalServerError {
		x.server.log.ErrorContext(x.ctx, "a tile failed", "url", x.url, "error", err)
	}
	return problem, true
}

// asProblem puts a tile's name in what the reader is told. Where the URL spells the tile out, that parameter is at fault.
func (b *openBoard) asProblem(err error) error {
	ofTile, isOfTile := errors.AsType[*board.Error](err)
	problem, isProblem := errors.AsType[*facets.Problem](err)
	if !isOfTile || !isProblem {
		return err
	}
	named := &facets.Problem{Kind: problem.Kind, Parameter: problem.Parameter, Detail: ofTile.Name + ": " + problem.Detail}
	if b.Key == "" && !b.x.hides(problem) {
		named.Kind, named.Parameter = facets.Invalid, "tile"
	}
	return named
}

// replyKey names the state of all that the tiles read, and whose links the reply has.
func (b *openBoard) replyKey(url string) string {
	key := url
	for _, tile := range b.Tiles {
		if !tile.IsHeading() {
			key += " " + b.x.generations(tile.Live) + " " + tile.Live.URL()
		}
	}
	grant, signs := b.x.grant()
	if b.Guest {
		key, grant, signs = "guest "+key, b.x.guestGrant(), true
	}
	if signs {
		key += " " + strconv.FormatInt(grant.Expires.Unix(), 10) + " " + grant.Issuer
	}
	return key
}
