package dao

import (
	"context"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/text/names"
	"kpiserver/kpi"
)

// NoGroup is the key and name of the group that the entities form that are in
// no other group of a classification.
const NoGroup = columns.None

// Pool is a group with the series of those members that have a metric.
type Pool struct {
	kpi.Group
	Members []Series // in the order of their names
}

type pools []Pool

func (p pools) bytes() int64 {
	total := int64(0)
	for _, pool := range p {
		total += int64(1+len(pool.Members)) * bytesPerSeries
	}
	return total
}

// memberships holds the keys of each entity's groups in one classification.
type memberships map[string][]string

func (m memberships) bytes() int64 { return int64(len(m)) * 128 }

// Pools returns the groups of a classification of entities in which some member
// has the metric, in the order of their names, with [NoGroup] last.
func (d *Dataset) Pools(ctx context.Context, classification string) ([]Pool, error) {
	if d.InTable() { // here, as only the session itself can be impatient
		if _, err := d.Roster(ctx); err != nil {
			return nil, err
		}
	}
	return related(ctx, d, []string{"pools", d.storedKey(), classification}, func(ctx context.Context, d *Dataset) (pools, error) {
		roster, err := d.Roster(ctx)
		if err != nil {
			return nil, err
		}
		groupsOf, err := d.memberships(ctx, classification)
		if err != nil {
			return nil, err
		}
		return poolSeries(roster.Series, groupsOf, classification, d.Groups(classification)), nil
	})
}

func (d *Dataset) memberships(ctx context.Context, classification string) (memberships, error) {
	return related(ctx, d, []string{"members", classification}, func(ctx context.Context, d *Dataset) (memberships, error) {
		members, err := call(ctx, d, func(ctx context.Context, source Source) ([]Membership, error) {
			return source.Members(ctx, classification)
		})
		if err != nil {
			return nil, err
		}
		groupsOf := make(memberships, len(members))
		for _, member := range members {
			if !slices.Contains(groupsOf[member.Entity], member.Group) {
				groupsOf[member.Entity] = append(groupsOf[member.Entity], member.Group)
			}
		}
		return groupsOf, nil
	})
}

func poolSeries(series []Series, groupsOf memberships, classification string, known []kpi.Group) pools {
	members, none := map[string][]Series{}, []string{NoGroup}
	for _, one := range series {
		groups := groupsOf[one.Key]
		if len(groups) == 0 {
			groups = none
		}
		for _, group := range groups {
			members[group] = append(members[group], one)
		}
	}
	ungrouped := members[NoGroup]
	delete(members, NoGroup)
	var all pools
	for _, group := range known {
		if members[group.Key] != nil {
			all = append(all, Pool{Group: group, Members: members[group.Key]})
			delete(members, group.Key)
		}
	}
	if len(members) > 0 { // groups that are newer than the catalogue
		for key, series := range members {
			all = append(all, Pool{Group: kpi.Group{Classification: classification, Key: key, Name: key}, Members: series})
		}
		names.Sort(all, func(p Pool) (string, string) { return p.Name, p.Key })
	}
	if ungrouped != nil {
		all = append(all, Pool{Group: kpi.Group{Classification: classification, Key: NoGroup, Name: NoGroup}, Members: ungrouped})
	}
	return all
}
