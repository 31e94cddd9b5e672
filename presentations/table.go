package presentations

import (
	"kpiserver/facets"
	"kpiserver/internal/query/arrange"
	"kpiserver/kpi"
	"kpiserver/model"
)

// table arranges the numbers in rows, which are read when a view asks for them.
type table struct{ anywhere }

func (table) Present(m *model.Model) error {
	t := &model.Table{Long: isLong(m), Headings: headings(m.Series)}
	var rows func(m *model.Model, emit func(*model.Row) bool) error
	switch {
	case m.Rolled != nil && t.Long:
		rows = longBuckets
	case m.Rolled != nil:
		rows = wideBuckets
	case t.Long || len(m.Series) == 1:
		rows, t.Dimensions = longMeasurements, m.Dimensions
	default:
		rows = wideMeasurements
	}
	t.Rows = func(yield func(*model.Row, error) bool) {
		if err := rows(m, func(row *model.Row) bool { return yield(row, nil) }); err != nil {
			yield(nil, err)
		}
	}
	m.Table = t
	return nil
}

// isLong is the default for a page of rows with labels, for which a wide table has no room.
func isLong(m *model.Model) bool {
	if m.Request.Layout != "" {
		return m.Request.Layout == facets.Long
	}
	return m.Request.Type == facets.HTML && m.Raw != nil && len(m.Dimensions) > 0 && len(m.Series) > 1
}

// headings appends its key to the name of a series that shares it, with
// another series or with the column of times.
func headings(series []model.Series) []string {
	uses := map[string]int{"time": 1}
	for _, one := range series {
		uses[one.Name]++
	}
	names := make([]string, len(series))
	for i, one := range series {
		names[i] = one.Name
		if uses[one.Name] > 1 {
			for uses[names[i]] > 0 {
				names[i] += " (" + one.Key + ")"
			}
			uses[names[i]]++
		}
	}
	return names
}

func longMeasurements(m *model.Model, emit func(*model.Row) bool) error {
	row := &model.Row{Cells: make([]kpi.Aggregate, 1), Labels: make([]string, len(m.Dimensions))}
	for run, err := range m.Raw.Read(len(m.Series), m.Range) {
		if err != nil {
			return err
		}
		row.Series = run.Series
		for i, t := range run.Block.Times {
			row.Time, row.Cells[0].Value = t, run.Block.Values[i]
			for dimension := range row.Labels {
				row.Labels[dimension] = run.Label(dimension, i)
			}
			if !emit(row) {
				return nil
			}
		}
	}
	return nil
}

func wideMeasurements(m *model.Model, emit func(*model.Row) bool) error {
	read := func(window kpi.Range, add func(int, kpi.Block) error) error {
		for run, err := range m.Raw.Read(len(m.Series), window) {
			if err == nil {
				err = add(run.Series, run.Block)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	row := &model.Row{Cells: make([]kpi.Aggregate, len(m.Series))}
	measurements := arrange.Measurements{Series: len(m.Series), Range: m.Range, Estimate: m.Raw.Estimate, Read: read}
	return arrange.SideBySide(measurements, row.Cells, func(time kpi.Time) bool {
		row.Time = time
		return emit(row)
	})
}

func longBuckets(m *model.Model, emit func(*model.Row) bool) error {
	row := &model.Row{}
	for aggregates, err := range m.Rolled.Read(len(m.Series)) {
		if err != nil {
			return err
		}
		for i := range aggregates {
			setBucket(row, m.Rolled.Buckets, i)
			row.Cells = aggregates[i : i+1]
			if !emit(row) {
				return nil
			}
		}
		row.Series++
	}
	return nil
}

func wideBuckets(m *model.Model, emit func(*model.Row) bool) error {
	columns, err := readColumns(m, len(m.Series))
	if err != nil {
		return err
	}
	row := &model.Row{Cells: make([]kpi.Aggregate, len(columns))}
	for i := 0; i < m.Rolled.Buckets.Len() && len(columns) > 0; i++ {
		setBucket(row, m.Rolled.Buckets, i)
		for series, column := range columns {
			row.Cells[series] = column[i]
		}
		if !emit(row) {
			break
		}
	}
	return nil
}

func setBucket(row *model.Row, buckets kpi.Buckets, i int) {
	row.Time, row.End, row.Partial = buckets.At(i).From, buckets.At(i).To, buckets.Partial(i)
}

// readColumns returns the aggregates of the first count series.
func readColumns(m *model.Model, count int) ([][]kpi.Aggregate, error) {
	columns := make([][]kpi.Aggregate, 0, count)
	for aggregates, err := range m.Rolled.Read(count) {
		if err != nil {
			return nil, err
		}
		columns = append(columns, aggregates)
	}
	return columns, nil
}
