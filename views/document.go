package views

import (
	"strings"
	"time"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// The documents below are what JSON and XML have in common, so that the two
// always carry the same. kpi.xsd describes the XML.

type catalogDocument struct {
	Metrics []metricDocument `json:"metrics" xml:"metrics>metric"`
	Stale   bool             `json:"stale,omitempty" xml:"stale,attr,omitempty"`
	// XML has these after the metrics, where its released schema leaves room.
	Classifications []classificationDocument `json:"-" xml:"classification"`
}

type classificationDocument struct {
	Metric string `xml:"metric,attr"`
	Name   string `xml:"name,attr"`
}

func describeCatalog(catalog model.Catalog) catalogDocument {
	d := catalogDocument{Metrics: make([]metricDocument, len(catalog.Metrics)), Stale: catalog.Stale}
	for i, metric := range catalog.Metrics {
		names := catalog.Classifications[metric.Key]
		d.Metrics[i] = listed(metric, catalog.Site)
		d.Metrics[i].Classifications = append([]string{}, names...)
		for _, name := range names {
			d.Classifications = append(d.Classifications, classificationDocument{Metric: metric.Key, Name: name})
		}
	}
	return d
}

// headDocument is all that comes before the series.
type headDocument struct {
	Metric   metricDocument  `json:"metric" xml:"metric"`
	Subject  facets.Subject  `json:"subject" xml:"subject,attr"`
	Percent  *float64        `json:"p,omitempty" xml:"p,attr,omitempty"`
	Grouping facets.Grouping `json:"grouping" xml:"grouping,attr"`
	By       string          `json:"by,omitempty" xml:"by,attr,omitempty"`
	ThenBy   string          `json:"then_by,omitempty" xml:"then_by,attr,omitempty"`
	Of       string          `json:"of,omitempty" xml:"of,attr,omitempty"`
	Every    *string         `json:"every" xml:"every,attr,omitempty"`
	Zone     string          `json:"tz" xml:"tz,attr"`
	From     string          `json:"from" xml:"from,attr"`
	To       string          `json:"to" xml:"to,attr"`
	Title    string          `json:"title" xml:"title,attr"`
	Subtitle string          `json:"subtitle" xml:"subtitle,attr"`
	Unit     string          `json:"unit" xml:"unit,attr"`
	Note     string          `json:"note,omitempty" xml:"note,attr,omitempty"`
	Warning  string          `json:"warning,omitempty" xml:"warning,attr,omitempty"`

	stepsDocument
	TargetNote string `json:"target_note,omitempty" xml:"target_note,attr,omitempty"`
	// XML has these after the links, where its released schema leaves room.
	Metrics []metricDocument `json:"metrics,omitempty" xml:"-"`
}

// stepsDocument says what was done with a roll-up, and in which calendar. Each field is named for its parameter.
type stepsDocument struct {
	Compare   string `json:"compare,omitempty" xml:"compare,attr,omitempty"`
	As        string `json:"as,omitempty" xml:"as,attr,omitempty"`
	Reset     string `json:"reset,omitempty" xml:"reset,attr,omitempty"`
	Window    int    `json:"window,omitempty" xml:"window,attr,omitempty"`
	Smooth    int    `json:"smooth,omitempty" xml:"smooth,attr,omitempty"`
	Baseline  string `json:"baseline,omitempty" xml:"baseline,attr,omitempty"`
	WeekStart string `json:"week_start,omitempty" xml:"week_start,attr,omitempty"`
	YearStart string `json:"year_start,omitempty" xml:"year_start,attr,omitempty"`
}

// describeSteps leaves out Monday and January unless the request names them.
func describeSteps(m *model.Model) stepsDocument {
	var d stepsDocument
	if m.Request.WeekStart != 0 || m.WeekStart.Weekday() != time.Monday {
		d.WeekStart = m.WeekStart.String()
	}
	if m.Request.YearStart != 0 || m.YearStart.IsFiscal() {
		d.YearStart = m.YearStart.String()
	}
	if m.Rolled == nil {
		return d
	}
	steps := m.Rolled.Steps
	d.As, d.Window, d.Smooth = string(steps.As), steps.Window, steps.Smooth
	if m.Compares() {
		d.Compare = steps.Compare.String()
	}
	if m.Request.Style == facets.Control {
		d.Baseline = m.Request.Baseline.String()
	}
	if !steps.Reset.IsZero() {
		d.Reset = steps.Reset.String()
	}
	return d
}

// targetNote says why targets that are metrics give none. Among several metrics, it says whose.
func targetNote(figures []model.Figure) string {
	var notes []string
	for _, figure := range figures {
		switch {
		case figure.TargetNote == "":
		case len(figures) > 1:
			notes = append(notes, figure.Metric.Name+": "+figure.TargetNote)
		default:
			notes = append(notes, figure.TargetNote)
		}
	}
	return strings.Join(notes, " · ")
}

// describeHead writes from and to so that they mean the same as parameters:
// a last date is included, and a last instant is not.
func describeHead(m *model.Model) headDocument {
	stamps, to := forPrograms(m), min(m.Range.To, kpi.MaxTime)
	if m.Metric.Dates {
		to = max(m.Range.To-kpi.OneDay, kpi.MinTime)
	}
	figures := m.AllFigures()
	d := headDocument{
		Metric: describeMetric(figures[0].Metric), Subject: m.Request.Subject, Grouping: m.Request.Grouping, ThenBy: m.ThenBy,
		Zone: m.Zone.String(), From: stamps.text(m.Range.From), To: stamps.text(to),
		Title: m.Titles.Title, Subtitle: m.Titles.Subtitle, Unit: m.Titles.Unit, Note: m.Titles.Note, Warning: m.Titles.Warning,
		stepsDocument: describeSteps(m), TargetNote: targetNote(figures),
	}
	if len(figures) > 1 {
		for _, figure := range figures {
			d.Metrics = append(d.Metrics, describeMetric(figure.Metric))
		}
	}
	if m.Rolled != nil {
		d.Every = new(m.Rolled.Every.String())
	}
	if d.Subject == facets.Percentile {
		d.Percent = optional(m.Request.Percent)
	}
	if d.Subject == facets.Distinct {
		d.Of = m.Request.Of
	}
	if d.Grouping == facets.Groups {
		d.By = m.By
	}
	return d
}

type seriesDocument struct {
	Key    string `json:"key" xml:"key,attr"`
	Name   string `json:"name" xml:"name,attr"`
	Metric string `json:"metric" xml:"metric,attr"`
	First  string `json:"first,omitempty" xml:"first,attr,omitempty"`
	Second string `json:"second,omitempty" xml:"second,attr,omitempty"`
	Pools  int    `json:"pools,omitempty" xml:"pools,attr,omitempty"`
	// Unit is that of the values. It is nil if there is one metric, as the head has it.
	Unit *string `json:"unit,omitempty" xml:"unit,attr,omitempty"`
}

func describeSeries(figures []model.Figure, series model.Series) seriesDocument {
	figure := &figures[series.Metric]
	d := seriesDocument{Key: series.Key, Name: series.Name, Metric: figure.Metric.Key, First: series.First, Second: series.Second}
	if series.Other {
		d.Pools = figure.Cut
	}
	if len(figures) > 1 {
		d.Unit = &figure.Measure.Unit
	}
	return d
}

type problemDocument struct {
	Type      string   `json:"type" xml:"type"`
	Title     string   `json:"title" xml:"title"`
	Status    int      `json:"status" xml:"status"`
	Detail    string   `json:"detail" xml:"detail"`
	Parameter string   `json:"parameter,omitempty" xml:"parameter,omitempty"`
	Instead   []string `json:"instead,omitempty" xml:"instead>i,omitempty"`
	Trace     string   `json:"trace,omitempty" xml:"trace,omitempty"`
}

// describeProblem follows RFC 9457.
func describeProblem(p model.Problem) problemDocument {
	d := problemDocument{Type: "about:blank", Title: p.Title, Status: p.Status, Detail: p.Detail, Parameter: p.Parameter, Trace: p.TraceKey}
	for _, path := range p.Instead {
		d.Instead = append(d.Instead, p.Site.URL(path))
	}
	return d
}
