package site

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/model"
)

// boards go with the first page of the top. They are not among its children, which programs take to lead to metrics.
func (l *listing) boards() []model.BoardEntry {
	if l.Node.Kind != model.RootNode || l.Page > 1 || l.View.Metric != "" {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(l.Base.Site.Boards), func(b model.BoardEntry) bool { return !matches(l.Text, b.Title, b.Key) })
}

// address writes the query's view with other parameters, from the server's root.
func (q Query) address(r facets.Request) string {
	if q.Board != nil {
		return q.Board(r)
	}
	return r.URL()
}
