package query

import (
	"context"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/pivot"
	"kpiserver/kpi"
)

// axis is what splits a table's rows into series: a dimension, or else the entities or their groups.
type axis struct {
	column    int
	dimension string
	listed    []Series // by place, from 1, unless it is a dimension
}

func (t *tableQuery) setAxes(ctx context.Context, s *selector) error {
	if s.grouping == facets.All {
		return nil
	}
	if err := t.addAxis(ctx, s, s.grouping, s.by); err != nil || s.thenBy == "" {
		return err
	}
	t.plan.Pairs = pivot.NewPairs(t.answer.limits.Pairs)
	return t.addAxis(ctx, s, facets.Groups, s.thenBy)
}

func (t *tableQuery) addAxis(ctx context.Context, s *selector, grouping facets.Grouping, classification string) error {
	if grouping == facets.Groups && s.data.IsDimension(classification) {
		column := s.data.Column(classification)
		t.axes = append(t.axes, axis{column: column, dimension: classification})
		t.plan.Axes = append(t.plan.Axes, pivot.Axis{Column: column})
		t.narrowed = true
		if s.data.HasEntities() && t.plan.Statistic.Function == kpi.SumOfLast { // an entity has a last value in each group that it has been in
			t.answer.Overlap = true
		}
		return nil
	}
	members, err := s.members(ctx)
	if err != nil {
		return err
	}
	var listed []Series
	if grouping == facets.Groups {
		listed, err = s.byGroup(ctx, classification, members)
	} else {
		listed = byEntity(members)
	}
	t.answer.Overlap = t.answer.Overlap || overlap(listed)
	t.axes = append(t.axes, axis{column: columns.EntityColumn, listed: listed})
	t.plan.Axes = append(t.plan.Axes, pivot.Axis{Column: columns.EntityColumn, Places: placesOfMembers(listed)})
	return err
}

// places is about how many the axis has.
func (x axis) places(rows columns.Rows) int {
	if x.dimension == "" {
		return len(x.listed)
	}
	return rows.Dictionaries[x.column].Groups().Len()
}

// sort puts distinct places in the order of their names.
func (x axis) sort(rows columns.Rows, places []uint32) {
	if x.dimension == "" {
		slices.Sort(places)
		return
	}
	for i := range places {
		places[i]--
	}
	rows.Dictionaries[x.column].Sort(places)
	for i := range places {
		places[i]++
	}
}

// namer returns what gives the series of a place.
func (x axis) namer(rows columns.Rows) func(place uint32) Series {
	if x.dimension == "" {
		return func(place uint32) Series { return x.listed[place-1] }
	}
	groups := rows.Dictionaries[x.column].Groups()
	return func(place uint32) Series { return Series{Key: groups.Key(place - 1), Name: groups.Name(place - 1)} }
}

// named returns the places of the keys that a filter names exactly.
func (x axis) named(rows columns.Rows, s *selector) []uint32 {
	var places []uint32
	if x.dimension == "" {
		for i, series := range x.listed {
			if s.grouping == facets.Entities && s.entities.keep.keys[series.Key] {
				places = append(places, uint32(i+1))
			}
		}
		return places
	}
	wanted := s.groups[x.dimension]
	for key := range wanted.keep.keys {
		if code, found := rows.Dictionaries[x.column].Code(key); found && wanted.allow(key) {
			places = append(places, code+1)
		}
	}
	return places
}

// finder returns what gives the place of a key, or 0 if it has none.
func (x axis) finder(rows columns.Rows) func(key string) uint32 {
	if x.dimension == "" {
		places := make(map[string]uint32, len(x.listed))
		for i, series := range x.listed {
			places[series.Key] = uint32(i + 1)
		}
		return func(key string) uint32 { return places[key] }
	}
	return func(key string) uint32 {
		if code, found := rows.Dictionaries[x.column].Code(key); found {
			return code + 1
		}
		return 0
	}
}
