package presentations

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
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
	case facets.Line, facets.Points, facets.Bars, facets.Spark, facets.Panels:
		return true
	case facets.Area, facets.Heatmap, facets.Rank, facets.Number, facets.Scorecard, facets.Control:
		return f.Subject != facets.Values
	}
	return false
}

func (p picture) Present(m *model.Model) error {
	if err := checkPicture(m.Request, m.Limits); err != nil {
		return err
	}
	d := &drawing{spec: specOf(m), fonts: p.fonts, figures: m.AllFigures()}
	d.describeMetrics(m)
	order := make([]int, len(m.Series))
	for i := range order {
		order[i] = i
	}
	d.choose(m, order)
	var err error
	if m.Rolled != nil {
		err = d.addBuckets(m)
	} else {
		err = d.addMeasurements(m)
	}
	if err != nil {
		return err
	}
	if err := d.lay(m); err != nil {
		return err
	}
	if d.layout.Stacked() {
		if err := d.completeStack(m); err != nil {
			return err
		}
	}
	m.Chart = d.chart(m)
	return nil
}

// drawing is a spec with its latest layout.
type drawing struct {
	spec   chart.Spec
	fonts  *chart.Fonts
	layout *chart.Layout

	figures []model.Figure
	origins []int          // for each series of the spec, its place in the model
	columns []model.Column // and its numbers, if they are rolled up
	warning string         // for want of one in the titles
	pooled  bool           // the spec's last series pools those that did not fit, and is not the model's
}

func (d *drawing) lay(m *model.Model) (err error) {
	d.spec.Warning = cmp.Or(m.Titles.Warning, d.warning)
	if m.Stale() {
		d.spec.Warning = join(" ", model.StaleData, d.spec.Warning)
	}
	tellApart(d.spec.Series)
	d.layout, err = chart.Lay(d.spec, d.fonts)
	return asProblem(err)
}

// tellApart appends its key to the name of a series that shares it, as two customers may.
func tellApart(all []chart.Series) {
	uses := make(map[string]int, len(all))
	for _, series := range all {
		uses[series.Name]++
	}
	for i, series := range all {
		if uses[series.Name] > 1 && series.Key != series.Name {
			all[i].Name += " (" + series.Key + ")"
		}
	}
}

// shown is how many of the model's series are drawn.
func (d *drawing) shown() int {
	if d.pooled {
		return min(d.layout.Shown(), len(d.spec.Series)-1)
	}
	return d.layout.Shown()
}

func (d *drawing) chart(m *model.Model) *model.Chart {
	c := &model.Chart{
		Width: d.spec.Width, Height: d.spec.Height, Style: facets.Style(d.spec.Style), Shown: d.shown(), Layout: d.layout,
		Notes: withoutEmpty(d.spec.Warning, d.layout.Omission(), d.spec.Note),
		Empty: len(d.spec.Series) == len(m.Series) && !slices.ContainsFunc(d.spec.Series, hasValue),
		Marks: func() []model.Mark { return d.marks(m) },
		Draw:  func(w io.Writer, format facets.Type) error { return draw(w, d.layout, chart.Format(format), m) },
	}
	c.Area, c.Span = d.layout.PlotArea()
	return c
}

func hasValue(series chart.Series) bool {
	return slices.ContainsFunc(series.Points, func(point chart.Point) bool { return !math.IsNaN(point.Value) })
}

// asProblem turns a chart's refusal into one for the user.
func asProblem(err error) error {
	if input, ok := errors.AsType[*chart.InputError](err); ok {
		return facets.Invalidf(input.Parameter, "%s", input.Message)
	}
	return err
}

// draw gives the pixels' memory back before a slow client can hold on to it.
func draw(w io.Writer, layout *chart.Layout, format chart.Format, m *model.Model) error {
	var file bytes.Buffer
	err := m.Memory.Borrow(layout.Memory(), func() error { return layout.Write(&file, format) })
	if err == nil {
		_, err = file.WriteTo(w)
	}
	return err
}

// checkPicture refuses what it can before any measurement is read.
func checkPicture(r facets.Request, limits model.Limits) error {
	width, height, scale := r.Size()
	if err := chart.CheckSize(width, height, scale, limits.Pixels); err != nil {
		return asProblem(err)
	}
	if r.YMin.Valid && r.YMax.Valid && r.YMin.Value >= r.YMax.Value {
		return facets.Invalidf("ymin", "ymin=%s is not below ymax=%s. Swap them, or leave one out.", r.YMin, r.YMax)
	}
	return nil
}

func specOf(m *model.Model) chart.Spec {
	r := m.Request
	spec := chart.Spec{
		Style: styleOf(m), Dark: r.Theme == facets.Dark, OnSlide: r.Type == facets.PPTX,
		Title: m.Titles.Title, Subtitle: m.Titles.Subtitle, Unit: m.Titles.Unit, Footer: m.Titles.Footer, URL: m.URL().Absolute(),
		Range: m.Range, Zone: m.Calendar().Zone, Dates: m.Metric.Dates, Step: m.Metric.Cadence,
		WeekStart: m.Calendar().WeekStart, YearStart: m.Calendar().YearStart,
		YMin: r.YMin, YMax: r.YMax, Log: r.Log, ConnectGaps: r.Gaps == facets.ConnectGaps, Target: m.Titles.Target,
		Note: pictureNote(m), Remark: m.Titles.Remark, SeriesNoun: m.Titles.Series, MemberNoun: words.Things(m.EntityName),
	}
	if r.Title != "" && len(r.More) == 0 {
		spec.MetricName = words.MetricTitle(m.Metric)
	}
	if m.Titles.Computed != "" {
		spec.Subtitle, spec.OwnSubtitle = m.Titles.Computed, m.Titles.Subtitle
	}
	if spec.Style == chart.Number || spec.Style == chart.Scorecard { // whose numbers need no axis
		spec.Log = false
	}
	_, spec.TotalSeries = m.SeriesCount()
	spec.Width, spec.Height, spec.Scale = r.Size()
	return spec
}

// pictureNote says why the picture lacks something that was asked for.
func pictureNote(m *model.Model) string {
	notes := []string{doubleCounting(m)}
	for _, figure := range m.AllFigures() {
		if !slices.Contains(notes, figure.TargetNote) {
			notes = append(notes, figure.TargetNote)
		}
	}
	if m.Request.Style == facets.Heatmap && m.Compares() && !m.Rolled.Steps.As.IsChange() {
		notes = append(notes, "A heatmap has no earlier values; try as=change")
	}
	return join(" · ", notes...)
}

func (d *drawing) addMeasurements(m *model.Model) error {
	spec := &d.spec
	thinners := make([]*chart.Thinner, d.seriesToRead())
	for _, origin := range d.origins {
		thinners[origin] = chart.NewThinner(*spec)
	}
	for run, err := range m.Raw.Read(len(thinners), m.Range) {
		if err != nil {
			return err
		}
		if thinner := thinners[run.Series]; thinner != nil {
			thinner.Add(run.Block)
		}
	}
	for i, origin := range d.origins {
		spec.Series[i].Points = thinners[origin].Points()
		spec.Series[i].Thinned = thinners[origin].Dropped()
	}
	if spec.Style == chart.Bars {
		spanClosedPeriods(spec, m.Metric, m.Calendar())
	}
	if spec.Style == chart.Line && !spec.ConnectGaps && hasRows(m) && oftenShareTimes(spec.Series) {
		spec.Style = chart.Points
	}
	d.addFixedTargets()
	return nil
}

// oftenShareTimes is true of rows such as the lines of orders, which a line would join by upright strokes.
func oftenShareTimes(all []chart.Series) bool {
	const oneIn = 5
	shared, count := 0, 0
	for _, series := range all {
		count += len(series.Points)
		for i := 1; i < len(series.Points); i++ {
			if series.Points[i].Time == series.Points[i-1].Time {
				shared++
			}
		}
	}
	return shared*oneIn > count
}

// spanClosedPeriods puts the bar of 31 January over January, not over February,
// if every measurement is dated by the last day of its period.
func spanClosedPeriods(spec *chart.Spec, metric kpi.Metric, calendar kpi.Calendar) {
	spanned := *spec
	spanned.Series, spanned.Bucketed = slices.Clone(spec.Series), true
	for i, series := range spec.Series {
		spanned.Series[i].Points = slices.Clone(series.Points)
		for j, point := range series.Points {
			period, closes := calendar.PeriodEndingAt(metric, point.Time)
			if !closes || j > 0 && point.Time == series.Points[j-1].Time {
				return
			}
			spanned.Series[i].Points[j] = chart.Point{Time: period.From, End: period.To, Value: point.Value}
			spanned.Range = spanned.Range.Hull(period)
		}
	}
	*spec = spanned
}
