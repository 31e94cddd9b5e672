package presentations

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// picture lays out a chart. It draws no pixel, so a page can afford it too.
type picture struct {
	fonts *chart.Fonts
}

func (picture) Needs() []string { return nil }

func (picture) Supports(f facets.Facets) bool {
	switch f.Style {
	case facets.Line, facets.Points, facets.Bars, facets.Spark:
		return true
	case facets.Area, facets.Heatmap, facets.Rank:
		return f.Subject != facets.Values
	}
	return false
}

func (p picture) Present(m *model.Model) error {
	if err := checkPicture(m.Request, m.Limits); err != nil {
		return err
	}
	spec := specOf(m)
	var err error
	if m.Rolled != nil {
		err = addBuckets(&spec, m)
	} else {
		err = addMeasurements(&spec, m)
	}
	if err != nil {
		return err
	}
	if m.Stale() {
		spec.Warning = model.StaleData
	}
	layout, err := chart.Lay(spec, p.fonts)
	if input, ok := errors.AsType[*chart.InputError](err); ok {
		return facets.Invalidf(input.Parameter, "%s", input.Message)
	} else if err != nil {
		return err
	}
	m.Chart = &model.Chart{
		Width: spec.Width, Height: spec.Height, Shown: layout.Shown(),
		Marks: func() []model.Mark { return marksOf(layout, spec, m) },
		Draw:  func(w io.Writer, format facets.Type) error { return draw(w, layout, chart.Format(format), m) },
	}
	m.Chart.Area, m.Chart.Span = layout.PlotArea()
	return nil
}

// draw gives the pixels' memory back before a slow client can hold on to it.
func draw(w io.Writer, layout *chart.Layout, format chart.Format, m *model.Model) error {
	const bytesPerPixel = 3 // two for the canvas, and room for the file
	width, height, scale := m.Request.Size()
	var file bytes.Buffer
	err := m.Memory.Borrow(int64(float64(width*height)*scale*scale)*bytesPerPixel, func() error { return layout.Write(&file, format) })
	if err == nil {
		_, err = file.WriteTo(w)
	}
	return err
}

// checkPicture refuses what it can before any measurement is read.
func checkPicture(r facets.Request, limits model.Limits) error {
	width, height, scale := r.Size()
	if pixels := float64(width) * float64(height) * scale * scale; pixels > float64(limits.Pixels) {
		return facets.Invalidf("width",
			"A picture of %d × %d at scale %g has more than %s pixels (limits.pixels). Lower width, height or scale: try width=800&height=450.",
			width, height, scale, words.Count(limits.Pixels))
	}
	if r.YMin.Valid && r.YMax.Valid && r.YMin.Value >= r.YMax.Value {
		return facets.Invalidf("ymin", "ymin=%s is not below ymax=%s. Swap them, or leave one out.", r.YMin, r.YMax)
	}
	return nil
}

func specOf(m *model.Model) chart.Spec {
	r := m.Request
	spec := chart.Spec{
		Style: chart.Style(r.Style), Dark: r.Theme == facets.Dark,
		Title: m.Titles.Title, Subtitle: m.Titles.Subtitle, Unit: m.Titles.Unit, Footer: m.Titles.Footer, URL: m.URL().Absolute(),
		Range: m.Range, Zone: m.Calendar().Zone, Dates: m.Metric.Dates, Step: m.Metric.Cadence,
		YMin: r.YMin, YMax: r.YMax, Log: r.Log, ConnectGaps: r.Gaps == facets.ConnectGaps, Target: m.Titles.Target,
		TotalSeries: len(m.Series),
	}
	spec.Width, spec.Height, spec.Scale = r.Size()
	spec.Series = make([]chart.Series, min(len(m.Series), chart.MaxSeries(spec.Style, spec.Width, spec.Height)))
	for i := range spec.Series {
		spec.Series[i] = chart.Series{Key: m.Series[i].Key, Name: m.Series[i].Name}
	}
	return spec
}

func addMeasurements(spec *chart.Spec, m *model.Model) error {
	thinners := make([]*chart.Thinner, len(spec.Series))
	for i := range thinners {
		thinners[i] = chart.NewThinner(*spec)
	}
	for run, err := range m.Raw.Read(len(spec.Series), m.Range) {
		if err != nil {
			return err
		}
		thinners[run.Series].Add(run.Block)
	}
	for i, thinner := range thinners {
		spec.Series[i].Points = thinner.Points()
	}
	if spec.Style == chart.Bars {
		spanClosedPeriods(spec, m.Metric)
	}
	return nil
}

// spanClosedPeriods puts the bar of 31 January over January, not over February,
// if every measurement is dated by the last day of its period.
func spanClosedPeriods(spec *chart.Spec, metric kpi.Metric) {
	spanned := *spec
	spanned.Series, spanned.Bucketed = slices.Clone(spec.Series), true
	for i, series := range spec.Series {
		spanned.Series[i].Points = slices.Clone(series.Points)
		for j, point := range series.Points {
			period, closes := metric.PeriodEndingAt(point.Time)
			if !closes || j > 0 && point.Time == series.Points[j-1].Time {
				return
			}
			spanned.Series[i].Points[j] = chart.Point{Time: period.From, End: period.To, Value: point.Value}
			spanned.Range = spanned.Range.Hull(period)
		}
	}
	*spec = spanned
}

func addBuckets(spec *chart.Spec, m *model.Model) error {
	buckets, function := m.Rolled.Buckets, m.Rolled.Statistic.Function
	spec.Bucketed, spec.Step = true, m.Rolled.Every
	spec.Additive = function == kpi.Sum || function == kpi.Count || function == kpi.SumOfLast
	if buckets.Len() > 0 {
		spec.Range = kpi.Range{From: buckets.At(0).From, To: buckets.At(buckets.Len() - 1).To}
	}
	if spec.Style == chart.Rank && buckets.Len() > 1 {
		return rankLatest(spec, m)
	}
	columns := make([][]kpi.Aggregate, 0, len(spec.Series))
	for aggregates, err := range m.Rolled.Read(len(spec.Series)) {
		if err != nil {
			return err
		}
		columns = append(columns, aggregates)
	}
	drawn := telling(columns, buckets.Len())
	for series, column := range columns {
		points := make([]chart.Point, len(drawn)-1)
		for j, i := range drawn[:len(points)] {
			points[j] = chart.Point{Time: buckets.At(i).From, End: buckets.At(drawn[j+1] - 1).To, Value: column[i].Value, Partial: buckets.Partial(i)}
		}
		spec.Series[series].Points = points
	}
	return nil
}

// telling lists the buckets to draw, and then their number. Where there are far
// more than pixels, a run in which no series changes is drawn as fewer, longer
// ones, as millions of empty buckets would take more memory than the data.
func telling(columns [][]kpi.Aggregate, buckets int) []int {
	const beyondAnyWidth = 1 << 15
	longestRun, drawn := buckets/beyondAnyWidth+1, make([]int, 0, min(buckets, beyondAnyWidth)+1)
	for i := range buckets {
		if i%longestRun == 0 || i == 1 || i == buckets-1 || slices.ContainsFunc(columns, func(column []kpi.Aggregate) bool {
			return cmp.Compare(column[i].Value, column[i-1].Value) != 0 || cmp.Compare(column[i].Value, column[i+1].Value) != 0
		}) {
			drawn = append(drawn, i)
		}
	}
	return append(drawn, buckets)
}

func marksOf(layout *chart.Layout, spec chart.Spec, m *model.Model) []model.Mark {
	indexOf := make(map[string]int, len(m.Series)) // a ranking may have changed the order
	for i, series := range m.Series {
		indexOf[series.Key] = i
	}
	drawn := layout.Marks()
	marks := make([]model.Mark, len(drawn))
	for i, mark := range drawn {
		point := mark.Point
		if m.Raw != nil && spec.Bucketed {
			point.Time, point.End = point.End-kpi.OneDay, 0 // back from the period to its date
		}
		marks[i] = model.Mark{
			Series: indexOf[spec.Series[mark.Series].Key], Box: mark.Box,
			Time: point.Time, End: point.End, Value: point.Value, Partial: point.Partial,
		}
	}
	return marks
}
