package dao

import (
	"cmp"
	"context"
	"math"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/pivot"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// mostWithTotals bounds the lists that are looked through. A longer one is of customers or hosts.
const mostWithTotals = 5000

// LikelyTotals lists the entities, and the groups of dimensions, whose names suggest
// that they are totals of the others. An entity has no classification. In a table, one
// of them must also have the largest sum, as "World" may be a kind of music.
func (d *Dataset) LikelyTotals(ctx context.Context) ([]kpi.Group, error) {
	if !d.InTable() {
		return d.generation.directory.totals(), nil
	}
	return fromTable(ctx, d, []string{"totals", d.storedKey()}, func(ctx context.Context, d *Dataset) (totals groupList, err error) {
		sample, err := d.sample(ctx)
		if err != nil {
			return nil, err
		}
		for column := range sample.Dictionaries {
			found, err := d.totalsIn(ctx, sample, column)
			if err != nil {
				return nil, err
			}
			totals = append(totals, found...)
		}
		sortTotals(totals)
		return totals, nil
	})
}

func (d *Dataset) totalsIn(ctx context.Context, rows columns.Rows, column int) (groupList, error) {
	groups := rows.Dictionaries[column].Groups()
	if groups.Len() <= 2 || groups.Len() > mostWithTotals { // one is that of blanks
		return nil, nil
	}
	var totals groupList
	var slots []uint32
	for code := range uint32(groups.Len()) {
		group := kpi.Group{Key: groups.Key(code), Name: groups.Name(code)}
		if column == columns.EntityColumn {
			group.Name = d.namedEntity(group.Key).Name
		} else {
			group.Classification = d.table.Dimensions[column-1]
		}
		if rules.LooksLikeTotal(group.Name) {
			totals, slots = append(totals, group), append(slots, code+1)
		}
	}
	if len(totals) == 0 {
		return nil, nil
	}
	sums, err := byGroup(ctx, rows, column, kpi.Sum)
	if err != nil {
		return nil, err
	}
	if largestOf(sums, slots) < largestOf(sums, sums.Occupied()) {
		return nil, nil
	}
	return totals, nil
}

// largestOf is how far from 0 the values of some slots reach.
func largestOf(grid pivot.Grid, slots []uint32) float64 {
	largest := 0.0
	for _, slot := range slots {
		if value := math.Abs(grid.At(0, slot).Value); value > largest { // which passes over NaN
			largest = value
		}
	}
	return largest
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
