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

// OfPage is [Of] with the filters of a request, which the query layer must have accepted.
func OfPage(ctx context.Context, data *dao.Dataset, request facets.Request) (model.Outline, error) {
	o, err := Of(ctx, data)
	if err != nil {
		return o, err
	}
	for _, text := range request.Group {
		filter, err := groupFilter(ctx, data, "group", text)
		if err != nil {
			return o, err
		}
		o.Filters = append(o.Filters, filter)
	}
	for _, text := range request.Entity {
		o.Filters = append(o.Filters, entityFilter(data, "entity", text))
	}
	for _, text := range request.Without {
		filter, err := groupFilter(ctx, data, "without", text)
		if err != nil {
			return o, err
		}
		if namesEntity(data, filter) {
			filter = entityFilter(data, "without", text)
		}
		o.Filters = append(o.Filters, filter)
	}
	return o, nil
}

// namesEntity follows the parameter without, in which a bare key is an entity before it is a group.
func namesEntity(data *dao.Dataset, filter model.Filter) bool {
	if !data.HasEntities() || len(rules.ReadGroupFilter(filter.Text, data.Classifications())) > 1 {
		return filter.Classification == ""
	}
	_, known := data.Entity(filter.Key)
	return known || filter.Key == "" || filter.Classification == ""
}

func entityFilter(data *dao.Dataset, parameter, text string) model.Filter {
	filter := model.Filter{Parameter: parameter, Text: text, Name: text}
	key, exact := facets.ParsePattern(text).Key()
	if !exact {
		return filter
	}
	filter.Key, filter.Name = key, key
	if entity, known := data.Entity(key); known {
		filter.Name = entity.Name
	}
	return filter
}

// groupFilter takes the first reading that names a group. With none it takes the likeliest.
func groupFilter(ctx context.Context, data *dao.Dataset, parameter, text string) (model.Filter, error) {
	readings := rules.ReadGroupFilter(text, data.Classifications())
	candidates := slices.Clone(readings[:len(readings)-1])
	for _, classification := range data.Classifications() {
		candidates = append(candidates, rules.GroupFilter{Classification: classification, Pattern: text})
	}
	for _, reading := range candidates {
		name, found, err := nameOf(ctx, data, reading)
		if err != nil || found {
			return newFilter(parameter, text, reading, name), err
		}
	}
	key, _ := facets.ParsePattern(readings[0].Pattern).Key()
	return newFilter(parameter, text, readings[0], key), nil
}

func newFilter(parameter, text string, reading rules.GroupFilter, name string) model.Filter {
	filter := model.Filter{Parameter: parameter, Text: text, Classification: reading.Classification, Name: reading.Pattern}
	if key, exact := facets.ParsePattern(reading.Pattern).Key(); exact {
		filter.Key, filter.Name = key, name
	}
	return filter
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
