package outline

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// sharedWith cuts the breakdowns of a stored metric to what another has too, as a filter must hold for both.
func sharedWith(ctx context.Context, breakdowns []model.Breakdown, first, other *dao.Dataset) ([]model.Breakdown, error) {
	var shared []model.Breakdown
	for _, b := range breakdowns {
		ofEntities := b.Classification == ""
		if ofEntities && !other.HasEntities() || !ofEntities && !slices.Contains(other.Classifications(), b.Classification) {
			continue
		}
		var few []kpi.Group
		for _, group := range b.Few {
			has, err := hasGroup(ctx, other, b.Classification, group.Key)
			if err != nil {
				return nil, err
			}
			if has {
				few = append(few, group)
			}
		}
		b.Unshared = b.Unshared || len(few) < len(b.Few) || other.Source() != first.Source()
		if !ofEntities {
			others, err := breakdownBy(ctx, other, b.Classification)
			if err != nil {
				return nil, err
			}
			b.Unshared = b.Unshared || others.Groups < b.Groups
		}
		b.Few = few
		shared = append(shared, b)
	}
	return shared, nil
}

// hasGroup looks for an entity if there is no classification.
func hasGroup(ctx context.Context, data *dao.Dataset, classification, key string) (bool, error) {
	if classification == "" {
		_, known := data.Entity(key)
		return known, nil
	}
	_, found, err := nameOf(ctx, data, rules.OneGroup(classification, key))
	return found, err
}
