package query

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
)

// Selection says which entities count, and which of them make a series.
// Filters within Entities, or on one classification, mean "or"; across them, "and".
type Selection struct {
	Entities []string // patterns; see [facets.Pattern]
	Groups   []string // patterns, each perhaps after its classification and a colon
	Grouping facets.Grouping
	By       string // the classification for facets.Groups
}

// selector is a selection that has been checked against a dataset.
type selector struct {
	data     *dao.Dataset
	grouping facets.Grouping
	entities patterns
	groups   map[string]patterns // by classification
	by       string
}

func newSelector(data *dao.Dataset, selection Selection) (*selector, error) {
	s := &selector{data: data, grouping: selection.Grouping, groups: map[string]patterns{}}
	for _, text := range selection.Entities {
		s.entities = s.entities.with(facets.ParsePattern(text))
	}
	for _, text := range selection.Groups {
		classification, pattern, err := findGroup(data, text)
		if err != nil {
			return nil, err
		}
		s.groups[classification] = s.groups[classification].with(pattern)
	}
	known := data.Classifications()
	switch {
	case slices.Contains(known, selection.By):
		s.by = selection.By
	case selection.By != "" && selection.Grouping == facets.Groups:
		return nil, unknownClassification(selection.By, known)
	default:
		s.by = s.defaultClassification(known)
	}
	return s, nil
}

// defaultClassification is the first that is filtered, or else the first of all.
func (s *selector) defaultClassification(known []string) string {
	first := ""
	for _, classification := range known {
		if _, filtered := s.groups[classification]; filtered {
			return classification
		}
		first = cmp.Or(first, classification)
	}
	return first
}

// series returns the selected series in the order of their names.
func (s *selector) series(ctx context.Context) ([]Series, error) {
	members, err := s.namedEntities(ctx)
	if err != nil {
		return nil, err
	}
	members, err = s.inGroups(ctx, members)
	if err != nil {
		return nil, err
	}
	switch s.grouping {
	case facets.All:
		return []Series{{Key: "all", Name: "All", Members: members}}, nil
	case facets.Groups:
		return s.byGroup(ctx, members)
	}
	series := make([]Series, len(members))
	for i, member := range members {
		series[i] = Series{Key: member.Key, Name: member.Name, Members: members[i : i+1]}
	}
	return series, nil
}

// namedEntities returns those that the filter on entities allows. One that is
// named exactly counts even if it lacks the metric.
func (s *selector) namedEntities(ctx context.Context) ([]dao.Series, error) {
	keys := slices.Sorted(maps.Keys(s.entities.keys))
	roster, err := s.rosterFor(ctx, keys)
	if err != nil || s.entities.isEmpty() {
		return roster.Series, err
	}
	members := keep(roster.Series, s.entities.allow)
	measured := keysOf(members)
	for _, key := range keys {
		if measured[key] {
			continue
		}
		entity, known := s.data.Entity(key)
		if !known {
			return nil, unknownEntity(key, s.data.Entities())
		}
		members = append(members, dao.Series{Entity: entity})
	}
	if len(members) > len(measured) {
		dao.SortSeries(members)
	}
	return members, nil
}

// rosterFor asks for the named entities alone, if no wildcard may match others.
func (s *selector) rosterFor(ctx context.Context, keys []string) (dao.Roster, error) {
	if len(keys) > 0 && len(s.entities.wildcards) == 0 {
		return s.data.RosterOf(ctx, keys)
	}
	return s.data.Roster(ctx)
}

// inGroups keeps the members that pass the filter on each classification.
func (s *selector) inGroups(ctx context.Context, members []dao.Series) ([]dao.Series, error) {
	for classification, wanted := range s.groups {
		pools, err := s.data.Pools(ctx, classification)
		if err != nil {
			return nil, err
		}
		inGroup := map[string]bool{}
		for _, pool := range pools {
			if wanted.allow(pool.Key) {
				maps.Copy(inGroup, keysOf(pool.Members))
			}
		}
		members = keep(members, func(key string) bool { return inGroup[key] })
	}
	return members, nil
}

// byGroup makes a series of each group that has any of the members. A pool only
// says who is in it: its extents may be older than those that the range came from.
func (s *selector) byGroup(ctx context.Context, members []dao.Series) ([]Series, error) {
	pools, err := s.data.Pools(ctx, s.by)
	if err != nil {
		return nil, err
	}
	selected := make(map[string]int, len(members))
	for i, member := range members {
		selected[member.Key] = i
	}
	var series []Series
	for _, pool := range pools {
		if !s.groups[s.by].allow(pool.Key) {
			continue
		}
		var kept []dao.Series
		for _, pooled := range pool.Members {
			if i, isSelected := selected[pooled.Key]; isSelected {
				kept = append(kept, members[i])
			}
		}
		if len(kept) > 0 {
			series = append(series, Series{Key: pool.Key, Name: pool.Name, Members: kept})
		}
	}
	return series, nil
}

func keysOf(members []dao.Series) map[string]bool {
	keys := make(map[string]bool, len(members))
	for _, member := range members {
		keys[member.Key] = true
	}
	return keys
}

// keep copies, as what the DAO returns is shared.
func keep(members []dao.Series, wanted func(key string) bool) []dao.Series {
	var kept []dao.Series
	for _, member := range members {
		if wanted(member.Key) {
			kept = append(kept, member)
		}
	}
	return kept
}

// patterns match a key if any of them does.
type patterns struct {
	keys      map[string]bool
	wildcards []facets.Pattern
}

func (p patterns) with(pattern facets.Pattern) patterns {
	key, exact := pattern.Key()
	if !exact {
		p.wildcards = append(p.wildcards, pattern)
		return p
	}
	if p.keys == nil {
		p.keys = map[string]bool{}
	}
	p.keys[key] = true
	return p
}

func (p patterns) isEmpty() bool { return len(p.keys) == 0 && len(p.wildcards) == 0 }

// allow is true for any key if there are no patterns.
func (p patterns) allow(key string) bool {
	matches := func(pattern facets.Pattern) bool { return pattern.Matches(key) }
	return p.isEmpty() || p.keys[key] || slices.ContainsFunc(p.wildcards, matches)
}
