package views

import (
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
}

// describeHead writes from and to so that they mean the same as parameters:
// a last date is included, and a last instant is not.
func describeHead(m *model.Model) headDocument {
	stamps, to := forPrograms(m), min(m.Range.To, kpi.MaxTime)
	if m.Metric.Dates {
		to = max(m.Range.To-kpi.OneDay, kpi.MinTime)
	}
	d := headDocument{
		Metric: describeMetric(m.Metric), Subject: m.Request.Subject, Grouping: m.Request.Grouping, ThenBy: m.ThenBy,
		Zone: m.Zone.String(), From: stamps.text(m.Range.From), To: stamps.text(to),
		Title: m.Titles.Title, Subtitle: m.Titles.Subtitle, Unit: m.Titles.Unit, Note: m.Titles.Note, Warning: m.Titles.Warning,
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
}

func describeSeries(m *model.Model, series model.Series) seriesDocument {
	d := seriesDocument{Key: series.Key, Name: series.Name, Metric: m.Metric.Key, First: series.First, Second: series.Second}
	if series.Other {
		d.Pools = m.Cut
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
