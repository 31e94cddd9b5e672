package query

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/suggest"
)

// Selection says which measurements count, and which of them make a series.
// Filters within Entities, or on one classification, mean "or"; across them, "and".
type Selection struct {
	Entities []string // patterns; see [facets.Pattern]
	Groups   []string // patterns, each perhaps after its classification and a colon
	Without  []string // either of those, to leave out
	Grouping facets.Grouping
	By       string // the classification for facets.Groups
	ThenBy   string // one that splits each entity or group further

	within []string // a formula's filters: as Groups, and both must hold
}

// selector is a selection that has been checked against a dataset.
type selector struct {
	data       *dao.Dataset
	grouping   facets.Grouping
	entities   filter
	groups     map[string]filter // by classification
	by, thenBy string
	selected   []dao.Series // remembered by members
}

func newSelector(ctx context.Context, data *dao.Dataset, selection Selection) (*selector, error) {
	s := &selector{data: data, grouping: selection.Grouping, groups: map[string]filter{}}
	for _, text := range selection.Entities {
		s.entities.keep = s.entities.keep.with(facets.ParsePattern(text))
	}
	for _, text := range selection.Groups {
		classification, pattern, err := findGroup(ctx, data, "group", text)
		if err != nil {
			return nil, err
		}
		s.groups[classification] = filter{keep: s.groups[classification].keep.with(pattern)}
	}
	for _, text := range selection.within {
		classification, pattern, err := findGroup(ctx, data, "group", text)
		if err != nil {
			return nil, err
		}
		narrowed := s.groups[classification]
		narrowed.also = narrowed.also.with(pattern)
		s.groups[classification] = narrowed
	}
	for _, text := range selection.Without {
		if err := s.leaveOut(ctx, text); err != nil {
			return nil, err
		}
	}
	return s, s.setClassifications(selection)
}

func (s *selector) leaveOut(ctx context.Context, text string) error {
	classification, pattern, err := findUnwanted(ctx, s.data, text)
	if err != nil {
		return err
	}
	if classification == "" {
		s.entities.drop = s.entities.drop.with(pattern)
		return nil
	}
	narrowed := s.groups[classification]
	narrowed.drop = narrowed.drop.with(pattern)
	s.groups[classification] = narrowed
	return nil
}

func (s *selector) setClassifications(selection Selection) error {
	known := s.data.Classifications()
	if selection.ThenBy != "" && s.grouping != facets.All {
		s.thenBy = selection.ThenBy
		if !slices.Contains(known, s.thenBy) {
			return unknownClassification(s.data, "then_by", s.thenBy)
		}
	}
	switch {
	case slices.Contains(known, selection.By):
		s.by = selection.By
	case selection.By != "" && s.grouping == facets.Groups:
		return unknownClassification(s.data, "by", selection.By)
	default:
		s.by = s.defaultClassification(known)
	}
	if s.grouping == facets.Groups && s.thenBy != "" && s.by == s.thenBy {
		return facets.Invalidf("then_by", "then_by needs another classification than by, which is %q. The classifications are %s.",
			s.by, suggest.List(known))
	}
	return nil
}

// defaultClassification is the first that is filtered, or else the first of all. It
// passes over the second classification if it can.
func (s *selector) defaultClassification(known []string) string {
	first := ""
	for _, classification := range known {
		if classification == s.thenBy {
			continue
		}
		if !s.groups[classification].keep.isEmpty() {
			return classification
		}
		first = cmp.Or(first, classification)
	}
	return cmp.Or(first, s.thenBy)
}

// series returns the selected series of entities, in the order of their names.
func (s *selector) series(ctx context.Context, mostPairs int) ([]Series, error) {
	members, err := s.members(ctx)
	if err != nil {
		return nil, err
	}
	var series []Series
	switch s.grouping {
	case facets.All:
		return []Series{{Key: "all", Name: "All", Members: members}}, nil
	case facets.Groups:
		series, err = s.byGroup(ctx, s.by, members)
	default:
		series = byEntity(members)
	}
	if err != nil || s.thenBy == "" {
		return series, err
	}
	seconds, err := s.byGroup(ctx, s.thenBy, members)
	if err != nil {
		return nil, err
	}
	return pairs(series, seconds, mostPairs)
}

// members returns the entities that pass the filters on entities and on their groups.
func (s *selector) members(ctx context.Context) ([]dao.Series, error) {
	if s.selected != nil {
		return s.selected, nil
	}
	members, err := s.namedEntities(ctx)
	if err != nil {
		return nil, err
	}
	s.selected, err = s.inGroups(ctx, members)
	return s.selected, err
}

func byEntity(members []dao.Series) []Series {
	series := make([]Series, len(members))
	for i, member := range members {
		series[i] = Series{Key: member.Key, Name: member.Name, Members: members[i : i+1]}
	}
	return series
}

// namedEntities returns those that the filter on entities allows. One that is
// named exactly counts even if it lacks the metric.
func (s *selector) namedEntities(ctx context.Context) ([]dao.Series, error) {
	keys := slices.Sorted(maps.Keys(s.entities.keep.keys))
	roster, err := s.rosterFor(ctx, keys)
	if err != nil || s.entities.isEmpty() {
		return roster.Series, err
	}
	members := keep(roster.Series, s.entities.allow)
	measured := keysOf(members)
	for _, key := range keys {
		if measured[key] || s.entities.drop.match(key) {
			continue
		}
		entity, known := s.data.Entity(key)
		if !known {
			return nil, UnknownEntity(ctx, s.data, "entity", key)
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
	if len(keys) > 0 && len(s.entities.keep.wildcards) == 0 {
		return s.data.RosterOf(ctx, keys)
	}
	return s.data.Roster(ctx)
}

// inGroups keeps the members that pass the filter on each classification of entities.
// One that is in a group to leave out is left out, whatever else it is in.
func (s *selector) inGroups(ctx context.Context, members []dao.Series) ([]dao.Series, error) {
	for classification, wanted := range s.groups {
		if s.data.IsDimension(classification) {
			continue
		}
		pools, err := s.data.Pools(ctx, classification)
		if err != nil {
			return nil, err
		}
		inGroup, leftOut := map[string]bool{}, map[string]bool{}
		for _, pool := range pools {
			switch {
			case wanted.drop.match(pool.Key):
				maps.Copy(leftOut, keysOf(pool.Members))
			case wanted.allow(pool.Key):
				maps.Copy(inGroup, keysOf(pool.Members))
			}
		}
		members = keep(members, func(key string) bool { return inGroup[key] && !leftOut[key] })
	}
	return members, nil
}

// byGroup makes a series of each group that has any of the members. A pool only
// says who is in it: its extents may be older than those that the range came from.
func (s *selector) byGroup(ctx context.Context, classification string, members []dao.Series) ([]Series, error) {
	pools, err := s.data.Pools(ctx, classification)
	if err != nil {
		return nil, err
	}
	selected := make(map[string]int, len(members))
	for i, member := range members {
		selected[member.Key] = i
	}
	var series []Series
	for _, pool := range pools {
		if !s.groups[classification].allow(pool.Key) {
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
