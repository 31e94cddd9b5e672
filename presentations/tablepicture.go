package presentations

import (
	"cmp"
	"io"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/text/units"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// No picture has room for more of a table.
const mostPictureRows, mostPictureSeries = 100, 30

// layTable is [model.Table.Lay].
func layTable(m *model.Model, r facets.Request, fonts *chart.Fonts) error {
	if err := checkPicture(r, m.Limits); err != nil {
		return err
	}
	t := &tablePicture{Model: m, figures: m.AllFigures()}
	if err := t.read(); err != nil {
		return err
	}
	t.addColumns()

	page := m.URL().Absolute()
	m.Request = r
	spec := specOf(m)
	spec.URL, spec.Note, spec.Warning = page, m.Titles.Note, m.Titles.Warning
	if m.Stale() {
		spec.Warning = join(" ", model.StaleData, spec.Warning)
	}
	layout, err := chart.LayTable(spec, t.table, fonts)
	if err != nil {
		return asProblem(err)
	}
	m.Chart = &model.Chart{
		Width: spec.Width, Height: spec.Height, Style: facets.Table, Shown: len(m.Series), Layout: layout, Empty: len(t.rows) == 0,
		Notes: withoutEmpty(spec.Warning, layout.Omission(), spec.Note),
		Marks: func() []model.Mark { return nil },
		Draw:  func(w io.Writer, format facets.Type) error { return draw(w, layout, chart.Format(format), m) },
	}
	return nil
}

// tablePicture makes texts of a model's table, column by column.
type tablePicture struct {
	*model.Model
	figures []model.Figure
	rows    []model.Row
	table   chart.Table
}

// read keeps the newest rows of a table that has one for each bucket, and the first of any other.
func (t *tablePicture) read() error {
	const mostCounted = 100_000
	skipped, known := 0, 0
	if rolled := t.Rolled; rolled != nil && t.Table.Long {
		known = rolled.Buckets.Len() * len(t.Series)
	} else if rolled != nil {
		known, skipped, t.table.KeepsLast = rolled.Buckets.Len(), max(rolled.Buckets.Len()-mostPictureRows, 0), true
	}
	for row, err := range t.Table.Rows {
		if err != nil {
			return err
		}
		if len(t.rows) == mostPictureRows && (known > 0 || t.table.TotalRows == mostCounted) {
			t.table.TotalRows, t.table.Uncounted = max(known, t.table.TotalRows), known == 0
			break
		}
		t.table.TotalRows++
		if t.table.TotalRows > skipped && len(t.rows) < mostPictureRows {
			t.rows = append(t.rows, row.Clone())
		}
	}
	t.table.Rows = make([][]chart.TableCell, len(t.rows))
	return nil
}

func (t *tablePicture) addColumns() {
	if !t.isOneBucket() { // else the footer names the one period
		t.addTexts("", t.timeOf)
	}
	if t.Table.Long {
		if len(t.Series) > 1 || len(t.table.Columns) == 0 {
			t.addTexts("", func(row model.Row) string { return t.seriesName(row.Series) })
		}
		t.addNumbers(0, cmp.Or(t.loneName(), "Value"))
	} else {
		shown := min(len(t.Series), mostPictureSeries)
		before := len(t.table.Columns)
		for i := range shown {
			t.addNumbers(i, t.seriesName(i))
		}
		t.table.TotalColumns = before + (len(t.table.Columns)-before)/max(shown, 1)*len(t.Series)
	}
	for i, dimension := range t.Table.Dimensions {
		t.addTexts(words.Title(dimension), func(row model.Row) string { return row.Labels[i] })
	}
}

func (t *tablePicture) isOneBucket() bool { return t.Rolled != nil && t.Rolled.Every.Unit == kpi.All }

// loneName is empty if there are several metrics.
func (t *tablePicture) loneName() string {
	if len(t.figures) > 1 {
		return ""
	}
	return t.figures[0].Measure.Name
}

// seriesName has the unit too, if the subtitle cannot.
func (t *tablePicture) seriesName(series int) string {
	if len(t.Series) == 1 && t.Request.Grouping == facets.All {
		return t.loneName()
	}
	unit := t.figures[t.Series[series].Metric].Measure.Unit
	if caption := units.Parse(unit).Caption(); unit != t.Titles.Unit && caption != "" {
		return t.Table.Headings[series] + " (" + caption + ")"
	}
	return t.Table.Headings[series]
}

func (t *tablePicture) timeOf(row model.Row) string {
	if t.Rolled == nil {
		return words.Moment(row.Time, t.Metric.Dates, t.Calendar())
	}
	return t.PeriodName(kpi.Range{From: row.Time, To: row.End})
}

func (t *tablePicture) addTexts(heading string, text func(model.Row) string) {
	t.table.Columns = append(t.table.Columns, chart.TableColumn{Heading: heading})
	for i, row := range t.rows {
		t.table.Rows[i] = append(t.table.Rows[i], chart.TableCell{Text: text(row)})
	}
}

// addNumbers adds one cell of each row, and its change if the table compares.
func (t *tablePicture) addNumbers(cell int, heading string) {
	isChange := t.Rolled != nil && t.Rolled.Steps.As.IsChange()
	values, changes := make([]chart.TableCell, len(t.rows)), make([]chart.TableCell, len(t.rows))
	for metric := range t.figures {
		figure := &t.figures[metric]
		var places []int
		var points []chart.Point
		for i, row := range t.rows {
			if t.Series[row.Series+cell].Metric == metric {
				point := chart.Point{Value: row.Cells[cell].Value, Partial: row.IsPartial(cell) && !t.isOneBucket()}
				places, points = append(places, i), append(points, point)
			}
		}
		format := chart.Panel{Unit: figure.Measure.Unit, Target: figure.Measure.Target, Decimals: t.Decimals(figure)}
		for i, written := range format.ValueCells(points, isChange) {
			values[places[i]] = written
			if compared := t.rows[places[i]].Earlier; compared != nil {
				earlier := chart.Point{Value: compared[cell].Earlier, Partial: compared[cell].Partial}
				changes[places[i]] = format.ChangeCell(earlier, points[i], better(t.Model, figure))
			}
		}
	}
	t.addCells(heading, values)
	if t.Compares() && !isChange {
		t.addCells("vs "+earlierWords(t.Model), changes)
	}
}

func (t *tablePicture) addCells(heading string, cells []chart.TableCell) {
	t.table.Columns = append(t.table.Columns, chart.TableColumn{Heading: heading, Right: true})
	for i, cell := range cells {
		t.table.Rows[i] = append(t.table.Rows[i], cell)
	}
}
