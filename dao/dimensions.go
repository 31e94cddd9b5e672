package dao

import (
	"context"
	"errors"
	"math"

	"kpiserver/facets"
	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/pivot"
	"kpiserver/kpi"
)

type groupList []kpi.Group

func (g groupList) bytes() int64 { return int64(len(g)) * 64 }

// AllGroups lists the groups of a classification in the order of their names. Those
// of a dimension are the ones that have a measurement, with [NoGroup] last. Finding
// them takes a pass over the table.
func (d *Dataset) AllGroups(ctx context.Context, classification string) ([]kpi.Group, error) {
	if !d.IsDimension(classification) {
		return d.Groups(classification), nil
	}
	extent, err := d.Extent(ctx)
	if err != nil {
		return nil, err
	}
	column := d.Column(classification)
	rows, err := d.Rows(ctx, RowsRequest{
		Range: extent, Columns: []int{column}, Summable: true, Open: OpenEnds{From: true, To: true}, Every: kpi.One(kpi.All),
	})
	if err != nil {
		return nil, err
	}
	return fromRows(ctx, d, rows, []string{"groups", d.storedKey(), classification}, func() (groupList, error) {
		grid, err := byGroup(context.WithoutCancel(ctx), rows, column, kpi.Count)
		if err != nil {
			return nil, err
		}
		codes := grid.Occupied()
		for i := range codes {
			codes[i]--
		}
		rows.Dictionaries[column].Sort(codes)
		known, groups := rows.Dictionaries[column].Groups(), make(groupList, len(codes))
		for i, code := range codes {
			groups[i] = kpi.Group{Classification: classification, Key: known.Key(code), Name: known.Name(code)}
		}
		return groups, nil
	})
}

// byGroup rolls all rows up by one column. A group's slot is 1 more than its code.
func byGroup(ctx context.Context, rows columns.Rows, column int, function kpi.Function) (pivot.Grid, error) {
	plan := pivot.Plan{Statistic: kpi.Statistic{Function: function}, Axes: []pivot.Axis{{Column: column}}, MostHeld: math.MaxInt}
	whole, _ := kpi.Calendar{}.Buckets(allTime(), kpi.One(kpi.All), 0, 1) // one bucket always fits
	return pivot.Run(ctx, rows, plan, whole)
}

// Labels is a quick look at the groups of a dimension. It may have some whose rows
// are gone or lack the metric.
type Labels struct {
	// Complete is false for a table that is too large for the cache, of which it
	// shows the newest rows only.
	Complete bool

	dictionary *columns.Dictionary
	groups     columns.Groups
}

// Labels looks at a dimension, which the metric must have, without a pass over its rows.
func (d *Dataset) Labels(ctx context.Context, dimension string) (Labels, error) {
	sample, err := d.sample(ctx)
	if err != nil {
		return Labels{}, err
	}
	dictionary := sample.Dictionaries[d.Column(dimension)]
	return Labels{Complete: d.whole.Dictionaries != nil, dictionary: dictionary, groups: dictionary.Groups()}, nil
}

// Len is the number of groups, without [NoGroup].
func (l Labels) Len() int { return l.groups.Len() - 1 }

// At returns the key and the name of a group, from 0 up to Len, in no particular order.
func (l Labels) At(i int) (key, name string) {
	return l.groups.Key(uint32(i + 1)), l.groups.Name(uint32(i + 1))
}

// Name returns that of a key, which is the key itself if no other is known.
func (l Labels) Name(key string) string {
	if code, found := l.dictionary.Code(key); found && int(code) < l.groups.Len() {
		return l.groups.Name(code)
	}
	return key
}

// Has reports whether a pattern matches [NoGroup] or any of the groups.
func (l Labels) Has(pattern facets.Pattern) bool {
	if key, exact := pattern.Key(); exact {
		_, found := l.dictionary.Code(key)
		return found
	}
	for code := range uint32(l.groups.Len()) {
		if pattern.Matches(l.groups.Key(code)) {
			return true
		}
	}
	return false
}

// sample returns rows for their dictionaries: all of a table that fits the cache, and else its newest.
func (d *Dataset) sample(ctx context.Context) (columns.Rows, error) {
	whole, fits, err := d.wholeTable(ctx)
	if err != nil || fits {
		return whole, err
	}
	windows, err := d.windows(ctx, true)
	if err != nil {
		return columns.Rows{}, err
	}
	rows, err := d.someRows(ctx, windows[0], d.table.allColumns())
	if rows.Stream != nil { // whose first batch fills the dictionaries
		for _, streamErr := range rows.Stream {
			return rows, errors.Join(err, streamErr)
		}
	}
	return rows, err
}
