package query

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// suspectTotal returns the first that is selected along with others.
func (s *selector) suspectTotal(ctx context.Context) (rules.SuspectTotal, error) {
	totals, err := s.data.LikelyTotals(ctx)
	if err != nil {
		return rules.SuspectTotal{}, err
	}
	for _, total := range totals {
		among, err := s.isAmongOthers(ctx, total)
		if err != nil {
			return rules.SuspectTotal{}, err
		}
		if among {
			without := rules.OneGroup(total.Classification, total.Key).String()
			return rules.SuspectTotal{Name: total.Name, Without: without, Pooled: !s.splitsBy(total.Classification)}, nil
		}
	}
	return rules.SuspectTotal{}, nil
}

// isAmongOthers takes an entity, or a group of a dimension.
func (s *selector) isAmongOthers(ctx context.Context, total kpi.Group) (bool, error) {
	if total.Classification != "" {
		wanted := s.groups[total.Classification]
		alone := len(wanted.keep.keys) == 1 && len(wanted.keep.wildcards) == 0
		return wanted.allow(total.Key) && !alone, nil
	}
	members, err := s.members(ctx)
	isTotal := func(member dao.Series) bool { return member.Key == total.Key && !member.Extent.Empty() }
	return len(members) > 1 && slices.ContainsFunc(members, isTotal), err
}

// splitsBy reports whether each group of a classification has series of its own.
// No classification means the entities.
func (s *selector) splitsBy(classification string) bool {
	if classification == "" {
		return s.grouping == facets.Entities
	}
	return classification == s.thenBy || classification == s.by && s.grouping == facets.Groups
}
