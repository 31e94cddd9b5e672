package store

import (
	"context"
	"maps"
	"slices"

	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
)

// grouping has each entity's groups in one classification.
type grouping map[string][]string

// soleGroup is empty for an entity that is in none, or in several.
func (g grouping) soleGroup(entity string) string {
	if len(g[entity]) != 1 {
		return ""
	}
	return g[entity][0]
}

// moved reports whether an entity is now in a group, and was in others before.
func (g grouping) moved(entity string, before grouping) bool {
	group := g.soleGroup(entity)
	return group != "" && len(before[entity]) > 0 && !slices.Contains(before[entity], group)
}

func groupingsOf(members map[member]struct{}) map[string]grouping {
	all := map[string]grouping{}
	for m := range members {
		classification := m.group.classification
		if all[classification] == nil {
			all[classification] = grouping{}
		}
		all[classification][m.entity] = append(all[classification][m.entity], m.group.key)
	}
	return all
}

// promotion turns classifications of entities into dimensions of a table, where imports
// disagree. A customer's region may be the same throughout one month's file, differ
// within the next, and be another in the third. Each row must keep the region that its
// file gave it, and count in no other.
type promotion struct {
	input           *intake
	stored, offered map[string]grouping   // by classification
	storedTables    map[string]feed.Table // by metric
	// fromGroups has, by metric, the dimensions whose labels the imported rows take from their entities' groups.
	fromGroups map[string][]string
}

// planPromotion gives the input's tables their further dimensions. All databases of
// a split have the same groups and dimensions, so any will do.
func (w *writer) planPromotion(ctx context.Context, input *intake) (*promotion, error) {
	p := &promotion{input: input, fromGroups: map[string][]string{}}
	if len(input.tables) == 0 {
		return p, nil
	}
	members := map[member]struct{}{}
	err := w.eachMember(ctx, func(stored member) { members[stored] = struct{}{} })
	if err != nil {
		return nil, err
	}
	p.stored, p.offered = groupingsOf(members), groupingsOf(input.members)
	p.storedTables, err = w.readDimensions(ctx)
	if err != nil {
		return nil, err
	}
	moved := p.dropMoves()
	input.tables = feed.Pool(input.tables)
	for i := range input.tables {
		p.promote(&input.tables[i], moved)
	}
	return p, nil
}

// dropMoves leaves the entities of rows in the groups that they have, and returns the
// classifications in which the input has any of them in another.
func (p *promotion) dropMoves() map[string]bool {
	moved := map[string]bool{}
	for m := range p.input.members {
		classification := m.group.classification
		if p.input.hasRows[m.entity] && p.offered[classification].moved(m.entity, p.stored[classification]) {
			moved[classification] = true
			delete(p.input.members, m)
		}
	}
	return moved
}

func (p *promotion) promote(table *feed.Table, moved map[string]bool) {
	for _, classification := range slices.Sorted(maps.Keys(p.offered)) {
		isStored := func(metric string) bool { return slices.Contains(p.storedTables[metric].Dimensions, classification) }
		if slices.Contains(table.Dimensions, classification) || !moved[classification] && !slices.ContainsFunc(table.Metrics, isStored) {
			continue
		}
		added := feed.Table{Dimensions: []string{classification}}
		if table.Leading == 0 && classification == p.input.groups[0].Classification {
			added.Leading = 1 // so that it stays the default for by
		}
		*table = table.Join(added)
		for _, metric := range table.Metrics {
			p.fromGroups[metric] = append(p.fromGroups[metric], classification)
		}
	}
}

// labelled returns an imported record with the labels that come from its entity's groups.
func (p *promotion) labelled(r record) record {
	if len(p.fromGroups) == 0 {
		return r
	}
	dimensions := p.fromGroups[p.input.metrics[r.metric].Key]
	if len(dimensions) == 0 {
		return r
	}
	labels := make([][]byte, len(dimensions))
	for i, dimension := range dimensions {
		labels[i] = []byte(p.offered[dimension].soleGroup(p.input.entities[r.entity].Key))
	}
	r.labels = feed.JoinLabels(r.labels, string(feed.AppendLabels(nil, dimensions, labels)))
	return r
}

// labelStoredRows gives them their entities' groups in each dimension that is new to their metric.
func (p *promotion) labelStoredRows(ctx context.Context, w *writer) error {
	for _, table := range p.input.tables {
		for _, metric := range table.Metrics {
			for _, dimension := range table.Dimensions {
				if p.stored[dimension] == nil || slices.Contains(p.storedTables[metric].Dimensions, dimension) {
					continue
				}
				if err := w.labelByGroup(ctx, metric, dimension, p.stored[dimension]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (w *writer) labelByGroup(ctx context.Context, metric, dimension string, groups grouping) error {
	ofMetric := database.Value("metric", metric)
	if err := w.exec(ctx, "give_labels", ofMetric); err != nil {
		return err
	}
	members := map[string][]string{}
	for entity := range groups {
		if group := groups.soleGroup(entity); group != "" {
			members[group] = append(members[group], entity)
		}
	}
	for group, entities := range members {
		label := database.Value("label", string(feed.AppendLabels(nil, []string{dimension}, [][]byte{[]byte(group)})))
		for batch := range slices.Chunk(entities, database.MaxListLength) {
			if err := w.exec(ctx, "add_label", ofMetric, label, database.List("entities", batch)); err != nil {
				return err
			}
		}
	}
	return nil
}
