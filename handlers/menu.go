package handlers

import (
	"bytes"
	"encoding/json"
	"io"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"kpiserver/facets"
	"kpiserver/internal/site"
	"kpiserver/internal/site/board"
	"kpiserver/internal/text/suggest"
	"kpiserver/model"
)

// serveMenu lists a node's children or a search's hits, as JSON or as a page.
func (s *Server) serveMenu(x *exchange) error {
	values := x.r.URL.Query()
	query, err := parseMenuQuery(values)
	if err != nil {
		return err
	}
	if view := values.Get("view"); strings.HasPrefix(view, model.BoardPath) {
		err = s.parseMenuBoard(view, &query)
	} else {
		query.View, err = s.parseMenuView(view, query.Node)
	}
	if err != nil {
		return err
	}
	query.Titles = query.Titles || x.request.Type == facets.HTML
	menu, more, err := s.visit(x).Menu(x.ctx, query)
	if err != nil {
		return err
	}
	pageAt := func(page int) string {
		values.Del("show")
		values.Set("page", strconv.Itoa(page))
		return s.site.Path(x.path + "?" + values.Encode())
	}
	if more {
		menu.Next = pageAt(query.Page + 1)
	}
	if query.Page > 1 {
		menu.Previous = pageAt(query.Page - 1)
	}
	write := func(w io.Writer) error { return json.NewEncoder(w).Encode(describeMenu(menu)) }
	if x.request.Type == facets.HTML {
		view, found := viewFor[browser](s.registry, facets.HTML)
		if !found {
			return serveNotFound(x)
		}
		write = func(w io.Writer) error { return view.Menu(w, menu) }
	}
	made := x.newReply(pageAt(query.Page))
	if !menu.Reading {
		return x.respond(made, write)
	}
	var body bytes.Buffer
	if err := write(&body); err != nil {
		return err
	}
	made.finish(body.Bytes(), time.Time{}) // it is incomplete, so a browser must ask again
	return x.send(made)
}

// parseMenuView reads the page that a node's children are to filter, or at the top to join. It is zero if there is none.
func (s *Server) parseMenuView(view string, node model.Node) (facets.Request, error) {
	if view == "" {
		return facets.Request{}, nil
	}
	path, query, _ := strings.Cut(view, "?")
	request, err := s.site.Vocabulary.Parse(path, query, "text/html")
	hasFilters := node.Kind == model.ClassificationNode || node.Kind == model.EntitiesNode
	suits := node.Kind == model.RootNode || hasFilters && request.Metric == node.Metric
	if err != nil || !suits {
		return facets.Request{}, facets.Invalidf("view", "view must be a URL from %s. With a node, it must be of the node's metric, "+
			"and the node a classification or all entities. Leave it out.", facets.Prefix)
	}
	request.Page = 0
	return request, nil
}

// parseMenuBoard reads the board that a node's children are to filter.
func (s *Server) parseMenuBoard(view string, q *site.Query) error {
	path, query, _ := strings.Cut(view, "?")
	address, err := board.Parse(s.site.Vocabulary, path, query, "text/html")
	if err != nil || q.Node.Kind != model.ClassificationNode && q.Node.Kind != model.EntitiesNode {
		return facets.Invalidf("view", "If view is a board, it must be a board's URL, and the node a classification or all entities. Leave it out.")
	}
	q.View = address.Request
	q.View.Metric = q.Node.Metric
	q.Board = func(r facets.Request) string { return address.With(r).URL() }
	return nil
}

// longestSearch is in bytes. The search box allows 200 characters.
const longestSearch = 800

func parseMenuQuery(values url.Values) (q site.Query, err error) {
	own, ignored := []string{"node", "q", "metric", "show", "view", "titles", "page"}, []string{"trace", "_", "fbclid"}
	for name := range values {
		if !slices.Contains(own, name) && !slices.Contains(ignored, name) && !strings.HasPrefix(name, "utm_") {
			hint := suggest.Hint(name, own)
			return q, facets.Invalidf(name, "The menu has no parameter %q.%s Its parameters are node, q, metric, show, view, titles and page.", name, hint)
		}
	}
	q.Text, q.Metric = strings.TrimSpace(values.Get("q")), values.Get("metric")
	q.Titles = values.Get("titles") == "1"
	if !q.Titles && values.Get("titles") != "" {
		return q, facets.Invalidf("titles", "titles can only be 1. Leave it out for labels as they are stored.")
	}
	if len(q.Text) > longestSearch {
		return q, facets.Invalidf("q", "A search can have %d bytes. Try a few words.", longestSearch)
	}
	var valid bool
	q.Node, valid = model.ParseNode(values.Get("node"))
	if !valid {
		return q, facets.NotFoundf("node", "The menu has no node %q. "+
			"Give the id of a child, or leave out node to start at the top.", values.Get("node"))
	}
	q.Show, valid = model.ParseNode(values.Get("show"))
	if !valid {
		return q, facets.Invalidf("show", "show=%s is not the id of a node. Leave it out.", values.Get("show"))
	}
	q.Page, err = pageNumber(values)
	return q, err
}

type menuDocument struct {
	Children []childDocument `json:"children"`
	Next     *string         `json:"next"`
	Stale    bool            `json:"stale,omitempty"`
	Reading  bool            `json:"reading,omitempty"`
	Boards   []boardDocument `json:"boards,omitempty"`
}

type boardDocument struct {
	Key   string `json:"key"`
	Label string `json:"label"`
	URL   string `json:"url"`
}

type childDocument struct {
	ID      string         `json:"id"`
	Label   string         `json:"label"`
	Leaf    bool           `json:"leaf"`
	URL     string         `json:"url"`
	Kind    model.NodeKind `json:"kind"`
	Detail  string         `json:"detail,omitempty"`
	Count   int            `json:"count,omitempty"`
	Metric  string         `json:"metric,omitempty"`
	Entity  string         `json:"entity,omitempty"`
	Compare string         `json:"compare,omitempty"`
	Without string         `json:"without,omitempty"`
}

func describeMenu(menu model.Menu) menuDocument {
	d := menuDocument{Children: make([]childDocument, len(menu.Items)), Stale: menu.Stale, Reading: menu.Reading}
	if menu.Next != "" {
		d.Next = &menu.Next
	}
	for _, entry := range menu.Boards {
		d.Boards = append(d.Boards, boardDocument{Key: entry.Key, Label: entry.Title, URL: menu.Site.Path(entry.Path())})
	}
	for i, item := range menu.Items {
		d.Children[i] = childDocument{
			ID: item.ID(), Label: item.Label, Leaf: item.Leaf, URL: item.URL, Kind: item.Kind,
			Detail: item.Detail, Count: item.Count, Metric: item.Metric, Compare: item.Compare, Without: item.Without,
		}
		if item.Kind == model.EntityNode {
			d.Children[i].Entity = facets.Literal(item.Key)
		}
	}
	return d
}
