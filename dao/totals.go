package dao

import (
	"cmp"
	"context"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// mostWithTotals bounds the lists that are looked through. A longer one is of customers or hosts.
const mostWithTotals = 5000

// LikelyTotals lists the entities, and the groups of dimensions, whose names suggest
// that they are totals of the others. An entity has no classification.
func (d *Dataset) LikelyTotals(ctx context.Context) ([]kpi.Group, error) {
	if d.InTable() {
		return fromTable(ctx, d, []string{"totals", d.Metric.Key}, func(ctx context.Context, d *Dataset) (groupList, error) {
			sample, err := d.sample(ctx)
			return d.totalsIn(sample.Dictionaries), err
		})
	}
	return d.generation.directory.totals(), nil
}

func (d *Dataset) totalsIn(dictionaries []*columns.Dictionary) groupList {
	var totals groupList
	for column, dictionary := range dictionaries {
		groups := dictionary.Groups()
		if groups.Len() <= 2 || groups.Len() > mostWithTotals { // one is that of blanks
			continue
		}
		for code := range uint32(groups.Len()) {
			group := kpi.Group{Key: groups.Key(code), Name: groups.Name(code)}
			if column == columns.EntityColumn {
				group.Name = d.namedEntity(group.Key).Name
			} else {
				group.Classification = d.table.Dimensions[column-1]
			}
			if rules.LooksLikeTotal(group.Name) {
				totals = append(totals, group)
			}
		}
	}
	sortTotals(totals)
	return totals
}

func totalsAmong(names map[string]string) []kpi.Group {
	if len(names) > mostWithTotals {
		return nil
	}
	var totals []kpi.Group
	for key, name := range names {
		if rules.LooksLikeTotal(name) {
			totals = append(totals, kpi.Group{Key: key, Name: name})
		}
	}
	sortTotals(totals)
	return totals
}

// sortTotals puts the shortest name first, as "World" says more than "All low-income countries".
func sortTotals(totals []kpi.Group) {
	slices.SortFunc(totals, func(a, b kpi.Group) int {
		return cmp.Or(len(a.Name)-len(b.Name), cmp.Compare(a.Classification, b.Classification), cmp.Compare(a.Key, b.Key))
	})
}
