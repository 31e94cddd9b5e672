package sqlsource

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// rowTables offers the mapped tables that have dimensions or a count as tables of rows.
type rowTables struct {
	source *Source
	byKey  sync.Map // each *rowTable that has been described
}

// rowTable is the metrics that are in the same mapped tables. It is usually all of one.
type rowTable struct {
	dao.Table
	members []*mappedTable // whose rows are pooled
}

// Tables reads no table, unless there are long ones, whose metrics it has to list.
func (r *rowTables) Tables(ctx context.Context) ([]dao.Table, error) {
	if err := r.source.Ping(ctx); err != nil { // as no other query may notice an outage
		return nil, err
	}
	metrics, holders, err := r.holders(ctx)
	if err != nil {
		return nil, err
	}
	var tables []*rowTable
	for _, metric := range metrics {
		members := holders[metric]
		if !slices.ContainsFunc(members, (*mappedTable).hasRows) {
			continue
		}
		// Each metric of a long table has rows of its own.
		shares := !slices.ContainsFunc(members, func(m *mappedTable) bool { return m.isLong() && m.count != metric })
		same := slices.IndexFunc(tables, func(t *rowTable) bool { return shares && slices.Equal(t.members, members) && !t.isOfLong() })
		if same < 0 {
			same = len(tables)
			tables = append(tables, newRowTable(members))
		}
		tables[same].Metrics = append(tables[same].Metrics, metric)
	}
	described := make([]dao.Table, len(tables))
	for i, table := range tables {
		table.Key = feed.FormatNames(slices.Concat(table.Metrics, table.Dimensions))
		r.byKey.Store(table.Key, table)
		described[i] = table.Table
	}
	return described, nil
}

// holders returns all metrics, and the mapped tables that have each.
func (r *rowTables) holders(ctx context.Context) (metrics []string, holders map[string][]*mappedTable, err error) {
	holders = map[string][]*mappedTable{}
	for _, table := range r.source.mapped {
		own, err := r.metricsOf(ctx, table)
		if err != nil {
			return nil, nil, err
		}
		for _, metric := range own {
			if holders[metric] == nil {
				metrics = append(metrics, metric)
			}
			if !slices.Contains(holders[metric], table) {
				holders[metric] = append(holders[metric], table)
			}
		}
	}
	return metrics, holders, nil
}

func (r *rowTables) metricsOf(ctx context.Context, table *mappedTable) ([]string, error) {
	var metrics []string
	for _, wide := range table.wide {
		metrics = append(metrics, wide.metric)
	}
	if table.count != "" {
		metrics = append(metrics, table.count)
	}
	if !table.isLong() {
		return metrics, nil
	}
	if !r.source.ownMetrics {
		err := r.source.list(ctx, table.distinct("metrics", table.metric).Bind(), shape{1, []string{"key"}}, func(row textRow) {
			metrics = append(metrics, row.at(0))
		})
		return metrics, err
	}
	listed, err := r.source.Metrics(ctx) // any of which it may have
	for _, metric := range listed {
		if !metric.CountsRows {
			metrics = append(metrics, metric.Key)
		}
	}
	return metrics, err
}

// newRowTable has the dimensions of all members. Rows that lack one are in no group of it.
func newRowTable(members []*mappedTable) *rowTable {
	t := &rowTable{members: members}
	t.Entity = members[0].label
	for _, member := range members {
		t.EntityName = cmp.Or(t.EntityName, member.entityName)
		if member.hasEntities() || member.label != t.Entity {
			t.Entity = ""
		}
		for _, dimension := range member.dimensions {
			if !slices.Contains(t.Dimensions, dimension.name) {
				t.Dimensions = append(t.Dimensions, dimension.name)
			}
		}
	}
	return t
}

// isOfLong reports whether the table is some rows only of a long one.
func (t *rowTable) isOfLong() bool {
	return slices.ContainsFunc(t.members, func(m *mappedTable) bool { return m.isLong() && m.count != t.Metrics[0] })
}

func (r *rowTables) find(ctx context.Context, key string) (*rowTable, error) {
	if _, known := r.byKey.Load(key); !known {
		if _, err := r.Tables(ctx); err != nil {
			return nil, err
		}
	}
	found, _ := r.byKey.Load(key)
	if table, known := found.(*rowTable); known {
		return table, nil
	}
	return &rowTable{}, nil // which has no rows
}

// Rows reads each member in turn.
func (r *rowTables) Rows(ctx context.Context, key string, within kpi.Range, emit func(*dao.Row) error) error {
	table, err := r.find(ctx, key)
	if err != nil {
		return err
	}
	for _, member := range table.members {
		if err := member.readRows(ctx, r.source.runner, table.Table, within, emit); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// TableSize adds up those of the members.
func (r *rowTables) TableSize(ctx context.Context, key string) (dao.TableSize, error) {
	table, err := r.find(ctx, key)
	if err != nil {
		return dao.TableSize{}, err
	}
	var total dao.TableSize
	for _, member := range table.members {
		size, err := member.size(ctx, r.source.runner, table.Metrics[0])
		if err != nil {
			return dao.TableSize{}, err
		}
		total.Rows += size.Rows
		total.Scan = total.Scan || size.Scan
		total.Extent = total.Extent.Hull(size.Extent)
	}
	return total, nil
}

// TableSummaries runs no statement unless every member can make them.
func (r *rowTables) TableSummaries(ctx context.Context, request dao.TableSummaryRequest, emit func(*dao.Row) error) error {
	table, err := r.find(ctx, request.Table)
	if err != nil {
		return err
	}
	var groupings []*grouping
	for _, member := range table.members {
		planned, possible := member.groupings(table.Table, request)
		if !possible {
			return fmt.Errorf("table %s: %w", member.label, errNoGrouping)
		}
		groupings = append(groupings, planned...)
	}
	for _, grouping := range groupings {
		if err := grouping.run(ctx, r.source.runner, emit); err != nil {
			return err
		}
	}
	return ctx.Err()
}
