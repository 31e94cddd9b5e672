package scratch

import (
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// collector turns the rows of a table into columns.
type collector struct {
	*columns.Builder
	labels int // the number of their columns
}

func newCollector(table feed.Table) *collector {
	labels := 1 + len(table.Dimensions)
	return &collector{Builder: columns.NewBuilder(slices.Repeat([]bool{true}, labels), len(table.Metrics)), labels: labels}
}

// add leaves the collector unusable if it fails.
func (c *collector) add(row *feed.Row) error {
	c.Add(row.Time, row.Values, row.Weight)
	for column := range c.labels {
		number := uint32(feed.NoNumber)
		if row.Numbers != nil {
			number = row.Numbers[column]
		}
		if c.LabelByNumber(column, number) {
			continue
		}
		if err := c.labelByKey(column, keyIn(&row.Row, column), number); err != nil {
			return err
		}
	}
	return nil
}

func keyIn(row *dao.Row, column int) []byte {
	if column == columns.EntityColumn {
		return row.Entity
	}
	return row.Labels[column-1]
}

// labelByKey remembers no number that is higher than the rows are many, or each of
// many small tables would need memory for all entities.
func (c *collector) labelByKey(column int, key []byte, number uint32) error {
	if err := feed.CheckLabel(key); err != nil {
		return err
	}
	if int64(number) <= int64(c.Len()) {
		c.Number(column, number, key)
	}
	c.Label(column, key, nil)
	return nil
}

func (c *collector) finish() *columns.Rows {
	rows := &columns.Rows{Dictionaries: columns.NewDictionaries(c.labels)}
	rows.Held = c.Finish(kpi.Range{}, rows.Dictionaries, false)
	return rows
}

// eachRow puts the rows of some columns into the places of row, and calls use with each.
func eachRow(rows columns.Rows, at places, row *feed.Row, use func() error) error {
	groups := make([]columns.Groups, len(rows.Dictionaries))
	for column, dictionary := range rows.Dictionaries {
		groups[column] = dictionary.Groups()
	}
	row.Numbers = make([]uint32, 1+len(row.Labels))
	for _, slice := range rows.Held {
		for i := range slice.Len() {
			row.Time, row.Weight = slice.Time(i), slice.Weights.At(i)
			code := slice.Labels[columns.EntityColumn].At(i)
			row.Numbers[columns.EntityColumn] = code
			row.Entity = append(row.Entity[:0], groups[columns.EntityColumn].Key(code)...)
			for dimension, place := range at.dimensions {
				code = slice.Labels[1+dimension].At(i)
				row.Numbers[1+place] = code
				row.Labels[place] = row.Labels[place][:0]
				if code != 0 {
					row.Labels[place] = append(row.Labels[place], groups[1+dimension].Key(code)...)
				}
			}
			for metric, place := range at.metrics {
				row.Values[place] = slice.Values[metric].At(i)
			}
			if err := use(); err != nil {
				return err
			}
		}
	}
	return nil
}
