package partitions

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/text/settings"
	"kpiserver/kpi"
)

// Metrics implements [dao.Source]. Each setting is that of the first part that has it.
func (s *Source) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	lists, err := askEach(ctx, s, func(ctx context.Context, _ int, part dao.Source) ([]kpi.Metric, error) { return part.Metrics(ctx) })
	if err != nil {
		return nil, err
	}
	var metrics []kpi.Metric
	index := map[string]int{}
	for part, list := range lists {
		for _, metric := range list {
			switch i, found := index[metric.Key]; {
			case !found:
				index[metric.Key] = len(metrics)
				metrics = append(metrics, metric)
			case metrics[i].Dates != metric.Dates:
				return nil, fmt.Errorf("the metric %q has calendar dates in some partitions and times of day in others; %s differs from those before it. "+
					"Give it the same time_kind in each", metric.Key, s.parts[part].Name)
			default:
				metrics[i] = settings.Complete(metrics[i], metric)
			}
		}
	}
	return metrics, nil
}

// owned joins the parts' lists, without what lies outside each part's range.
func owned[T any](s *Source, lists [][]T, entityOf func(T) string) []T {
	var all []T
	for part, list := range lists {
		for _, item := range list {
			if s.bounds.Owner(entityOf(item)) == part {
				all = append(all, item)
			}
		}
	}
	return all
}

// Entities implements [dao.Source].
func (s *Source) Entities(ctx context.Context) ([]kpi.Entity, error) {
	lists, err := askEach(ctx, s, func(ctx context.Context, _ int, part dao.Source) ([]kpi.Entity, error) { return part.Entities(ctx) })
	return owned(s, lists, func(e kpi.Entity) string { return e.Key }), err
}

// Members implements [dao.Source].
func (s *Source) Members(ctx context.Context, classification string) ([]dao.Membership, error) {
	lists, err := askEach(ctx, s, func(ctx context.Context, _ int, part dao.Source) ([]dao.Membership, error) {
		return part.Members(ctx, classification)
	})
	return owned(s, lists, func(m dao.Membership) string { return m.Entity }), err
}

// Groups implements [dao.Source]. A group's name is that of the first part that has one.
func (s *Source) Groups(ctx context.Context) ([]kpi.Group, error) {
	lists, err := askEach(ctx, s, func(ctx context.Context, _ int, part dao.Source) ([]kpi.Group, error) { return part.Groups(ctx) })
	if err != nil {
		return nil, err
	}
	var groups []kpi.Group
	var order []string
	index := map[kpi.Group]int{}
	for _, list := range lists {
		order = mergeOrder(order, classificationsOf(list))
		for _, group := range list {
			key := kpi.Group{Classification: group.Classification, Key: group.Key}
			if i, found := index[key]; found {
				groups[i].Name = cmp.Or(groups[i].Name, group.Name)
			} else {
				index[key] = len(groups)
				groups = append(groups, group)
			}
		}
	}
	slices.SortStableFunc(groups, func(a, b kpi.Group) int {
		return slices.Index(order, a.Classification) - slices.Index(order, b.Classification)
	})
	return groups, nil
}

func classificationsOf(groups []kpi.Group) []string {
	var classifications []string
	for _, group := range groups {
		if !slices.Contains(classifications, group.Classification) {
			classifications = append(classifications, group.Classification)
		}
	}
	return classifications
}

// mergeOrder puts each new classification before the known ones that follow it
// in more, as an earlier part may lack the one that was defined first.
func mergeOrder(order, more []string) []string {
	at := len(order)
	for _, classification := range slices.Backward(more) {
		if i := slices.Index(order, classification); i >= 0 {
			at = min(at, i)
		} else {
			order = slices.Insert(order, at, classification)
		}
	}
	return order
}
