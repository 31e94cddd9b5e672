package site

import (
	"errors"
	"iter"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
	"kpiserver/model"
)

// matches reports whether each word of the query is in one of the texts.
func matches(query string, texts ...string) bool {
	all := suggest.Fold(strings.Join(texts, " "))
	return !slices.ContainsFunc(strings.Fields(suggest.Fold(query)), func(word string) bool { return !strings.Contains(all, word) })
}

// search yields metrics, then each source's groups and entities, and last the
// metrics that match by their description only.
func (l *listing) search(metrics []kpi.Metric) iter.Seq2[child, error] {
	var named, described []child
	for _, metric := range metrics {
		hit := l.metricChild(metric)
		hit.detail = strings.Join(model.CategoryLevels(metric.Category), " › ")
		if matches(l.Text, hit.label, metric.Key, metric.Category) {
			named = append(named, hit)
		} else if matches(l.Text, metric.Description) {
			described = append(described, hit)
		}
	}
	return func(yield func(child, error) bool) {
		open := true
		emit := func(hits ...child) bool {
			for _, hit := range hits {
				open = open && yield(hit, nil)
			}
			return open
		}
		if !emit(named...) {
			return
		}
		sources, err := l.bySource(metrics)
		for _, datasets := range sources {
			if err == nil && open {
				err = l.searchSource(datasets, emit)
			}
		}
		if err != nil {
			yield(child{}, err)
			return
		}
		emit(described...)
	}
}

// bySource opens the metrics. The one that the query prefers comes first, and so does its source.
func (l *listing) bySource(metrics []kpi.Metric) (sources [][]*dao.Dataset, err error) {
	if i := slices.IndexFunc(metrics, func(m kpi.Metric) bool { return m.Key == l.Metric }); i > 0 {
		metrics = slices.Concat(metrics[i:i+1], metrics[:i], metrics[i+1:])
	}
	for _, metric := range metrics {
		data, err := l.Data.Dataset(l.ctx, metric.Key)
		if errors.Is(err, dao.ErrClash) {
			continue
		} else if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(sources, func(known []*dao.Dataset) bool { return known[0].Source() == data.Source() }); i >= 0 {
			sources[i] = append(sources[i], data)
		} else {
			sources = append(sources, []*dao.Dataset{data})
		}
	}
	return sources, nil
}

func (l *listing) searchSource(datasets []*dao.Dataset, emit func(...child) bool) error {
	if err := l.searchGroups(datasets, emit); err != nil {
		return err
	}
	datasets = slices.DeleteFunc(slices.Clone(datasets), func(data *dao.Dataset) bool { return !data.HasEntities() })
	if len(datasets) == 0 {
		return nil
	}
	first := datasets[0]
	entities, err := first.FindEntities(l.ctx, l.Text)
	if err != nil {
		return err
	}
	var batch []kpi.Entity
	for entity := range entities {
		if l.skip > 0 { // it is on an earlier page, so it is only counted
			emit(child{})
			continue
		}
		batch = append(batch, entity)
		if len(batch) > PageSize {
			if hits, err := l.entityHits(datasets, batch); err != nil || !emit(hits...) {
				return err
			}
			batch = batch[:0]
		}
	}
	hits, err := l.entityHits(datasets, batch)
	emit(hits...)
	return err
}

// entityHits shows each entity in the first of a few metrics that it has. Unless
// that is the one asked for, or the only one, the hit opens to list them all.
func (l *listing) entityHits(datasets []*dao.Dataset, entities []kpi.Entity) ([]child, error) {
	const mostTried = 8
	homes := map[string]*dao.Dataset{}
	for _, data := range datasets[:min(len(datasets), mostTried)] {
		var keys []string
		for _, entity := range entities {
			if homes[entity.Key] == nil {
				keys = append(keys, entity.Key)
			}
		}
		if len(keys) == 0 {
			break
		}
		roster, err := data.RosterOf(l.ctx, keys)
		if isUnfinished(err) {
			l.menu.Reading = true
			continue
		} else if errors.Is(err, dao.ErrUnavailable) {
			break
		} else if err != nil {
			return nil, err
		}
		for _, series := range roster.Series {
			homes[series.Key] = data
		}
	}
	hits := make([]child, len(entities))
	for i, entity := range entities {
		hit := child{node: model.Node{Kind: model.FoundNode, Metric: datasets[0].Metric.Key, Key: entity.Key}, label: entity.Name}
		if home := homes[entity.Key]; home != nil {
			hit.node.Metric, hit.detail = home.Metric.Key, l.metricLabel(home.Metric)
			if home.Metric.Key == l.Metric || len(datasets) == 1 {
				hit.node.Kind = model.EntityNode
			}
		}
		hits[i] = hit
	}
	return hits, nil
}

// metricsOf lists the metrics that an entity has in the dataset's source.
func (l *listing) metricsOf(known *dao.Dataset) (iter.Seq2[child, error], error) {
	entity, found := known.Entity(l.Node.Key)
	if !found {
		return nil, unknownNode(l.Node)
	}
	l.descend(l.Node, entity.Name)
	sources, err := l.bySource(l.Data.Metrics(l.ctx))
	return func(yield func(child, error) bool) {
		for _, data := range slices.Concat(sources...) {
			if data.Source() != known.Source() || !data.HasEntities() || !matches(l.Text, data.Metric.Name, data.Metric.Key) {
				continue
			}
			roster, err := data.RosterOf(l.ctx, []string{entity.Key})
			hit := child{node: model.Node{Kind: model.EntityNode, Metric: data.Metric.Key, Key: entity.Key}, label: l.metricLabel(data.Metric)}
			if (err != nil || len(roster.Series) > 0) && !yield(hit, err) {
				return
			}
		}
	}, err
}
