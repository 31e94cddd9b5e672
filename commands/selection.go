package commands

import (
	"cmp"
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/suggest"
)

// selection is the entity, group and by parameters, checked against a dataset.
type selection struct {
	data     *dao.Dataset
	grouping facets.Grouping
	entities patterns
	groups   map[string]patterns // by classification
	by       string
}

// patterns match if any of them does.
type patterns struct {
	keys      map[string]bool
	wildcards []facets.Pattern
}

func (p *patterns) add(pattern facets.Pattern) {
	key, exact := pattern.Key()
	if !exact {
		p.wildcards = append(p.wildcards, pattern)
		return
	}
	if p.keys == nil {
		p.keys = map[string]bool{}
	}
	p.keys[key] = true
}

// allow is true for any key if there are no patterns.
func (p patterns) allow(key string) bool {
	return len(p.keys)+len(p.wildcards) == 0 || p.keys[key] ||
		slices.ContainsFunc(p.wildcards, func(pattern facets.Pattern) bool { return pattern.Matches(key) })
}

func newSelection(data *dao.Dataset, r facets.Request) (*selection, error) {
	s := &selection{data: data, grouping: r.Grouping, groups: map[string]patterns{}}
	for _, text := range r.Entity {
		s.entities.add(facets.ParsePattern(text))
	}
	for _, text := range r.Group {
		classification, pattern, err := findGroup(data, text)
		if err != nil {
			return nil, err
		}
		siblings := s.groups[classification]
		siblings.add(pattern)
		s.groups[classification] = siblings
	}
	known := data.Classifications()
	if slices.Contains(known, r.By) {
		s.by = r.By
		return s, nil
	}
	if r.By != "" && r.Grouping == facets.Groups {
		return nil, facets.NotFoundf("by", "There is no classification %q.%s %s", r.By, suggest.Hint(r.By, known), listClassifications(known))
	}
	for _, classification := range known {
		if _, filtered := s.groups[classification]; filtered {
			s.by = cmp.Or(s.by, classification)
		}
	}
	if len(known) > 0 {
		s.by = cmp.Or(s.by, known[0])
	}
	return s, nil
}

// series returns the reply's series in the order of their names.
func (s *selection) series(ctx context.Context) ([]pooled, error) {
	members, err := s.members(ctx)
	if err != nil {
		return nil, err
	}
	switch s.grouping {
	case facets.All:
		return []pooled{{key: "all", name: "All", members: members}}, nil
	case facets.Groups:
		return s.pool(ctx, members)
	}
	series := make([]pooled, len(members))
	for i, member := range members {
		series[i] = pooled{key: member.Key, name: member.Name, members: members[i : i+1]}
	}
	return series, nil
}

// members returns the entities that pass every filter.
func (s *selection) members(ctx context.Context) ([]dao.Series, error) {
	members, err := s.named(ctx)
	if err != nil {
		return nil, err
	}
	for classification, wanted := range s.groups {
		pools, err := s.data.Pools(ctx, classification)
		if err != nil {
			return nil, err
		}
		inGroup := map[string]bool{}
		for _, pool := range pools {
			if wanted.allow(pool.Key) {
				addKeys(inGroup, pool.Members)
			}
		}
		members = keep(members, func(key string) bool { return inGroup[key] })
	}
	return members, nil
}

func (s *selection) pool(ctx context.Context, members []dao.Series) ([]pooled, error) {
	pools, err := s.data.Pools(ctx, s.by)
	if err != nil {
		return nil, err
	}
	selected := make(map[string]bool, len(members))
	addKeys(selected, members)
	var series []pooled
	for _, pool := range pools {
		if !s.groups[s.by].allow(pool.Key) {
			continue
		}
		if kept := keep(pool.Members, func(key string) bool { return selected[key] }); len(kept) > 0 {
			series = append(series, pooled{key: pool.Key, name: pool.Name, members: kept})
		}
	}
	return series, nil
}

func addKeys(keys map[string]bool, series []dao.Series) {
	for _, one := range series {
		keys[one.Key] = true
	}
}

// keep copies, as what the DAO returns is shared.
func keep(series []dao.Series, wanted func(key string) bool) []dao.Series {
	var kept []dao.Series
	for _, one := range series {
		if wanted(one.Key) {
			kept = append(kept, one)
		}
	}
	return kept
}
