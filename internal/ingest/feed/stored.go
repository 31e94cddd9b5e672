package feed

import (
	"database/sql"
	"encoding/json"
	"fmt"
)

// StoredTable is a row of kpi_dimensions.
type StoredTable struct {
	Metric     string
	dimensions string
	leading    int
	entityName sql.NullString
}

// Scan takes the columns metric, dimensions, leading_count and entity_name.
func (s *StoredTable) Scan(row *sql.Rows) error {
	return row.Scan(&s.Metric, &s.dimensions, &s.leading, &s.entityName)
}

// Parse returns the metric's table.
func (s *StoredTable) Parse() (Table, error) {
	table := Table{Metrics: []string{s.Metric}, EntityName: s.entityName.String}
	if json.Unmarshal([]byte(s.dimensions), &table.Dimensions) != nil {
		return Table{}, fmt.Errorf(`kpi_dimensions: metric %q: dimensions must be a JSON array of names, such as ["region"]`, s.Metric)
	}
	table.Leading = min(max(s.leading, 0), len(table.Dimensions))
	if err := table.Check(); err != nil {
		return Table{}, fmt.Errorf("kpi_dimensions: metric %q: %w", s.Metric, err)
	}
	return table, nil
}

// FormatNames spells them as a JSON array, which is how kpi_dimensions holds dimensions.
func FormatNames(names []string) string {
	out := []byte{'['}
	for i, name := range names {
		if i > 0 {
			out = append(out, ',')
		}
		out = appendQuoted(out, name)
	}
	return string(append(out, ']'))
}
