package site

import (
	"context"
	"time"

	"kpiserver/kpi"
	"kpiserver/model"
)

// items finds the view of each child. That of a metric takes a few queries, so
// in a long list, or if its source is slow, it is left to a redirect.
func (l *listing) items(children []child) ([]model.MenuItem, error) {
	const mostMetrics, patience = 24, time.Second
	l.waitBriefly(menuPatience)
	briefly, cancel := context.WithTimeout(l.ctx, patience)
	defer cancel()
	items := make([]model.MenuItem, len(children))
	for i, c := range children {
		item := &items[i]
		*item = model.MenuItem{Node: c.node, Label: c.label, Detail: c.detail, Count: c.count, Leaf: c.leaf || c.node.Kind == model.EntityNode}
		switch c.node.Kind {
		case model.CategoryNode:
			item.URL = l.menu.Site.Path(model.HomePath(c.node.Category, 1))
		case model.MetricNode:
			if l.View.Metric != "" {
				item.URL = l.menu.Site.Path(model.AddPath(l.menu.View, c.node.Metric))
				continue
			}
			item.URL = l.menu.Site.Path(model.OpenPath(c.node.Metric))
			if len(children) > mostMetrics {
				continue
			}
			if chooser, err := l.chooser(briefly, c.node.Metric); err == nil { // else the redirect will tell why not
				item.URL = chooser.metric()
			}
		default:
			if err := l.setLinks(item, c); err != nil {
				return nil, err
			}
		}
	}
	return items, nil
}

func (l *listing) chooser(ctx context.Context, metric string) (viewChooser, error) {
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

// setLinks sets the links of an item below a metric. They need not wait for its table.
func (l *listing) setLinks(item *model.MenuItem, c child) error {
	node := c.node
	if l.View.Metric != "" {
		l.setFilterLinks(item)
		return nil
	}
	chooser, err := l.chooser(l.ctx, node.Metric)
	if isUnfinished(err) {
		chooser, err = l.unreadChooser(l.ctx, node.Metric)
		l.choosers[node.Metric] = chooser
	}
	if err != nil {
		return err
	}
	switch node.Kind {
	case model.ClassificationNode:
		item.URL = chooser.classification(node.Classification)
	case model.GroupNode:
		item.URL = chooser.group(kpi.Group{Classification: node.Classification, Key: node.Key}, c.count)
	case model.EntitiesNode:
		item.URL = chooser.allEntities()
	case model.FoundNode:
		item.URL = chooser.entity(node.Key, nil)
	default:
		if l.compare[node.Metric] == "" {
			l.compare[node.Metric] = chooser.comparison()
		}
		item.URL, item.Compare = chooser.entity(node.Key, c.groups), l.compare[node.Metric]
	}
	return nil
}

// setFilterLinks leads from a group or an entity back to the query's view, with it as a filter.
func (l *listing) setFilterLinks(item *model.MenuItem) {
	m := l.Base
	m.Request = l.View
	item.URL = l.menu.Site.Path(l.address(m.URL().Keep(item.Classification, item.Key).Request()))
	item.Without = l.menu.Site.Path(l.address(m.URL().LeaveOut(item.Classification, item.Key).Request()))
	item.Leaf, item.Count = true, 0
}
