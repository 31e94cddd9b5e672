package outline

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// OfPage is [Of] with the entities that a request names, and only the breakdowns that all its metrics have.
func OfPage(ctx context.Context, data *dao.Dataset, request facets.Request) (model.Outline, error) {
	o, err := Of(ctx, data)
	if err != nil {
		return o, err
	}
	stored := slices.Clone(data.Parts())
	for _, key := range request.More {
		more, err := data.Open(ctx, key)
		if err != nil {
			return o, err
		}
		stored = append(stored, more.Parts()...)
	}
	for _, other := range stored[1:] {
		o.Breakdowns, err = sharedWith(ctx, o.Breakdowns, stored[0], other)
		if err != nil {
			return o, err
		}
	}
	for _, text := range request.Entity {
		o.Entities = append(o.Entities, entityFilter(data, text))
	}
	return o, nil
}

// Filters names the values of group and then of without, which the query layer must have accepted.
func Filters(ctx context.Context, data *dao.Dataset, request facets.Request) ([]model.Filter, error) {
	var filters []model.Filter
	for i, text := range slices.Concat(request.Group, request.Without) {
		filter, err := groupFilter(ctx, data, text)
		if err != nil {
			return nil, err
		}
		without := i >= len(request.Group)
		if without && namesEntity(data, filter) {
			filter = entityFilter(data, text)
		}
		filter.Without = without
		filters = append(filters, filter)
	}
	return filters, nil
}

// namesEntity follows the parameter without, in which a bare key is an entity before it is a group.
func namesEntity(data *dao.Dataset, filter model.Filter) bool {
	if !data.HasEntities() || len(rules.ReadGroupFilter(filter.Text, data.Classifications())) > 1 {
		return filter.Classification == ""
	}
	_, known := data.Entity(filter.Key)
	return known || filter.Key == "" || filter.Classification == ""
}

func entityFilter(data *dao.Dataset, text string) model.Filter {
	filter := model.NewFilter(text, "", text)
	if entity, known := data.Entity(filter.Key); known {
		filter.Name = entity.Name
	}
	return filter
}

// groupFilter takes the first reading that names a group. With none it takes the likeliest.
func groupFilter(ctx context.Context, data *dao.Dataset, text string) (model.Filter, error) {
	readings := rules.ReadGroupFilter(text, data.Classifications())
	candidates := slices.Clone(readings[:len(readings)-1])
	for _, classification := range data.Classifications() {
		candidates = append(candidates, rules.GroupFilter{Classification: classification, Pattern: text})
	}
	for _, reading := range candidates {
		name, found, err := nameOf(ctx, data, reading)
		if err != nil || found {
			filter := model.NewFilter(text, reading.Classification, reading.Pattern)
			if filter.Key != "" {
				filter.Name = name
			}
			return filter, err
		}
	}
	return model.NewFilter(text, readings[0].Classification, readings[0].Pattern), nil
}

// nameOf looks for a group that a filter matches. The name holds for an exact filter only.
func nameOf(ctx context.Context, data *dao.Dataset, reading rules.GroupFilter) (name string, found bool, err error) {
	pattern := facets.ParsePattern(reading.Pattern)
	key, _ := pattern.Key()
	if data.IsDimension(reading.Classification) {
		labels, err := data.Labels(ctx, reading.Classification)
		if err != nil {
			return "", false, err
		}
		return labels.Name(key), labels.Has(pattern), nil
	}
	groups := data.Groups(reading.Classification)
	if i := slices.IndexFunc(groups, func(g kpi.Group) bool { return pattern.Matches(g.Key) }); i >= 0 {
		return groups[i].Name, true, nil
	}
	return key, reading.Pattern == dao.NoGroup, nil
}
