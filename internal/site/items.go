package site

import (
	"cmp"
	"context"
	"time"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// items finds the view of each child. That of a metric takes a few queries, so
// in a long list, or if its source is slow, it is left to a redirect.
func (l *listing) items(children []child) ([]model.MenuItem, error) {
	const mostMetrics, patience = 24, time.Second
	briefly, cancel := context.WithTimeout(l.ctx, patience)
	defer cancel()
	items := make([]model.MenuItem, len(children))
	for i, c := range children {
		item := &items[i]
		*item = model.MenuItem{Node: c.node, Label: c.label, Detail: c.detail, Count: c.count, Leaf: c.node.Kind == model.EntityNode}
		switch c.node.Kind {
		case model.CategoryNode:
			item.URL = l.menu.Site.Path(model.HomePath(c.node.Category, 1))
		case model.MetricNode:
			item.URL = l.menu.Site.Path(model.OpenPath(c.node.Metric))
			if len(children) > mostMetrics {
				continue
			}
			if chooser, err := l.chooser(briefly, c.node.Metric); err == nil { // else the redirect will tell why not
				item.URL = chooser.metric()
			}
		default:
			chooser, err := l.chooser(l.ctx, c.node.Metric)
			if err != nil {
				return nil, err
			}
			l.setLinks(item, c, chooser)
		}
	}
	return items, nil
}

func (l *listing) chooser(ctx context.Context, metric string) (*viewChooser, error) {
	if known := l.choosers[metric]; known != nil {
		return known, nil
	}
	data, err := l.Data.Dataset(ctx, metric)
	if err != nil {
		return nil, err
	}
	made, err := l.newViewChooser(ctx, data)
	if err == nil {
		l.choosers[metric] = made
	}
	return made, err
}

// setLinks sets the links of an item below a metric.
func (l *listing) setLinks(item *model.MenuItem, c child, chooser *viewChooser) {
	switch node := c.node; node.Kind {
	case model.ClassificationNode:
		item.URL = chooser.classification(node.Classification, len(chooser.data.Groups(node.Classification)))
	case model.GroupNode:
		members := cmp.Or(c.count, min(chooser.entities, mostLines))
		item.URL = chooser.group(kpi.Group{Classification: node.Classification, Key: node.Key}, members)
	case model.EntitiesNode:
		item.URL = chooser.members(facets.Request{}, chooser.entities)
	case model.FoundNode:
		item.URL = chooser.entity(node.Key, nil)
	default:
		if l.compare[node.Metric] == "" {
			lines := facets.Facets{Type: facets.HTML, Subject: facets.Rollup, Style: facets.Line, Grouping: facets.Entities}
			l.compare[node.Metric] = chooser.link(facets.Request{}, min(chooser.entities, mostLines), lines)
		}
		item.URL, item.Compare = chooser.entity(node.Key, c.groups), l.compare[node.Metric]
	}
}
