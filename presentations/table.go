package presentations

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/query/arrange"
	"kpiserver/kpi"
	"kpiserver/model"
)

// table arranges the numbers in rows, which are read when a view asks for them.
type table struct {
	anywhere
	fonts *chart.Fonts
}

func (p table) Present(m *model.Model) error {
	t := &model.Table{Long: isLong(m), Headings: headings(m)}
	if !t.Long && m.Compares() && !m.Request.Compare.IsZero() {
		t.EarlierHeadings = earlierHeadings(t.Headings)
	}
	var rows func(m *model.Model, emit func(*model.Row) bool) error
	switch {
	case m.Rolled != nil && t.Long:
		rows = longBuckets
	case m.Rolled != nil && m.Rolled.Derived != nil:
		rows = wideDerived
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
	t.Lay = func(picture facets.Request) error { return layTable(m, picture, p.fonts) }
	m.Table = t
	return nil
}

// isLong is the default where a wide table has no room: for a page of rows with labels, and for
// limits and signals. A scorecard is always long, as its periods can start at the same time.
func isLong(m *model.Model) bool {
	switch r := m.Request; {
	case r.Style == facets.Scorecard:
		return true
	case r.Layout != "":
		return r.Layout == facets.Long
	case r.Style == facets.Control:
		return true
	}
	return m.Request.Type == facets.HTML && m.Raw != nil && len(m.Dimensions) > 0 && len(m.Series) > 1
}

// headings appends its key to the label of a series that shares it, with
// another series or with the column of times.
func headings(m *model.Model) []string {
	names, uses := make([]string, len(m.Series)), map[string]int{"time": 1}
	for i, series := range m.Series {
		names[i] = m.Label(series)
		uses[names[i]]++
	}
	for i, series := range m.Series {
		if uses[names[i]] == 1 {
			continue
		}
		key := labelKey(m, series)
		for uses[names[i]] > 0 {
			names[i] += " (" + key + ")"
		}
		uses[names[i]]++
	}
	return names
}

// labelKey is the label of a series with keys in place of names.
func labelKey(m *model.Model, series model.Series) string {
	switch {
	case len(m.Figures) < 2:
		return series.Key
	case m.HasOneSeriesEach():
		return m.Figures[series.Metric].Metric.Key
	}
	return m.Figures[series.Metric].Metric.Key + ": " + series.Key
}

func earlierHeadings(headings []string) []string {
	names, taken := make([]string, len(headings)), map[string]bool{}
	for _, heading := range headings {
		taken[heading] = true
	}
	for i, name := range headings {
		for taken[name] {
			name += " (earlier)"
		}
		names[i], taken[name] = name, true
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
	for column, err := range m.Columns(len(m.Series)) {
		if err != nil {
			return err
		}
		row.Targets, row.Column = nil, &column
		for i := range column.Aggregates {
			setBucket(row, column.Buckets, i)
			row.Cells, row.Bucket = column.Aggregates[i:i+1], i
			if column.Earlier != nil {
				row.Earlier = column.Earlier[i : i+1]
			}
			if column.Targets != nil {
				row.Targets = column.Targets[i : i+1]
			}
			if !emit(row) {
				return nil
			}
		}
		row.Series++
	}
	return nil
}

// wideDerived is wideBuckets for series that may differ in what is partial, or have comparisons or targets.
func wideDerived(m *model.Model, emit func(*model.Row) bool) error {
	columns := make([]model.Column, 0, len(m.Series))
	for column, err := range m.Columns(len(m.Series)) {
		if err != nil {
			return err
		}
		columns = append(columns, column)
	}
	row := &model.Row{Cells: make([]kpi.Aggregate, len(columns)), Partials: make([]bool, len(columns))}
	if m.Compares() {
		row.Earlier = make([]model.Comparison, len(columns))
	}
	if slices.ContainsFunc(columns, func(column model.Column) bool { return column.Targets != nil }) {
		row.Targets = make([]kpi.Target, len(columns))
	}
	for i := 0; i < m.Rolled.Buckets.Len() && len(columns) > 0; i++ {
		setBucket(row, m.Rolled.Buckets, i)
		for series := range columns {
			column := &columns[series]
			row.Cells[series], row.Partials[series] = column.Aggregates[i], column.Buckets.Partial(i)
			if column.Earlier != nil {
				row.Earlier[series] = column.Earlier[i]
			}
			if column.Targets != nil {
				row.Targets[series] = column.Targets[i]
			}
		}
		row.Partial = !slices.Contains(row.Partials, false)
		if !emit(row) {
			break
		}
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
