package site

import (
	"iter"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/names"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
	"kpiserver/model"
)

// inDimension lists a dimension's groups, which have no children.
func (l *listing) inDimension(data *dao.Dataset, dimension string) (iter.Seq2[child, error], error) {
	labels, err := data.Labels(l.ctx, dimension)
	if err != nil {
		return nil, err
	}
	var groups []kpi.Group
	describe := func(group kpi.Group) child { return groupChild(data, group, 0) }
	switch {
	case l.Node.Kind == model.GroupNode:
		if labels.Complete && !labels.Has(facets.ParsePattern(facets.Literal(l.Node.Key))) {
			return nil, unknownNode(l.Node)
		}
		l.descend(l.Node, labels.Name(l.Node.Key))
	case l.Text == "":
		groups, err = data.AllGroups(l.ctx, dimension)
	case labels.Complete:
		return each(findLabels(labels, dimension, l.Text), describe), nil
	default:
		found, err := data.FindGroups(l.ctx, dimension, l.Text)
		return each(found, describe), err
	}
	return each(slices.Values(groups), describe), err
}

// findLabels yields the groups that match a query, without a pass over the rows. The
// first hits come in the order of their names; nobody pages through the rest.
func findLabels(labels dao.Labels, dimension, query string) iter.Seq[kpi.Group] {
	const mostSorted = 10 * PageSize
	wanted := strings.Fields(suggest.Fold(query))
	hitsFrom := func(next int) (hits []kpi.Group, _ int) {
		for ; next < labels.Len() && len(hits) < mostSorted; next++ {
			if key, name := labels.At(next); hasWords(wanted, key, name) {
				hits = append(hits, kpi.Group{Classification: dimension, Key: key, Name: name})
			}
		}
		names.Sort(hits, func(g kpi.Group) (name, key string) { return g.Name, g.Key })
		return hits, next
	}
	return func(yield func(kpi.Group) bool) {
		for next := 0; next < labels.Len(); {
			var hits []kpi.Group
			hits, next = hitsFrom(next)
			for _, hit := range hits {
				if !yield(hit) {
					return
				}
			}
		}
	}
}

// hasWords takes words that are folded already.
func hasWords(wanted []string, key, name string) bool {
	if name != key {
		name += " " + key
	}
	text := suggest.Fold(name)
	return !slices.ContainsFunc(wanted, func(word string) bool { return !strings.Contains(text, word) })
}

// searchGroups finds the groups of one source, each classification in one metric that has it.
// It passes over a table that is still being read, and says so.
func (l *listing) searchGroups(datasets []*dao.Dataset, emit func(...child) bool) error {
	for _, place := range l.placesToSearch(datasets) {
		groups, err := l.findGroups(place)
		if isUnfinished(err) {
			l.menu.Reading = true
			continue
		} else if err != nil {
			return err
		}
		for group := range groups {
			hit := groupChild(place.data, group, 0)
			hit.detail = l.heading(place.classification) + " · " + l.metricLabel(place.data.Metric)
			if !emit(hit) {
				return nil
			}
		}
	}
	return nil
}

type searchPlace struct {
	data           *dao.Dataset
	classification string
}

// placesToSearch takes the metrics in turn, the one that was asked for first. Metrics with
// the same dimensions are taken for one table, and its totals come before its averages.
func (l *listing) placesToSearch(datasets []*dao.Dataset) []searchPlace {
	var preferred, rest []*dao.Dataset
	for _, data := range datasets {
		if data.Metric.Key == l.Metric || prominence(data) == 0 {
			preferred = append(preferred, data)
		} else {
			rest = append(rest, data)
		}
	}
	type identity struct{ classification, table string }
	var places []searchPlace
	seen := map[identity]bool{}
	for _, data := range slices.Concat(preferred, rest) {
		for _, classification := range data.Classifications() {
			id := identity{classification: classification}
			if data.IsDimension(classification) {
				id.table = strings.Join(data.Dimensions(), "\n")
			}
			if !seen[id] {
				seen[id] = true
				places = append(places, searchPlace{data: data, classification: classification})
			}
		}
	}
	return places
}

// findGroups looks at the newest rows only of a table that is not in memory.
func (l *listing) findGroups(place searchPlace) (iter.Seq[kpi.Group], error) {
	if !place.data.IsDimension(place.classification) {
		return place.data.FindGroups(l.ctx, place.classification, l.Text)
	}
	labels, err := place.data.Labels(l.ctx, place.classification)
	return findLabels(labels, place.classification, l.Text), err
}
