package views

import (
	"cmp"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/text/settings"
	"kpiserver/kpi"
	"kpiserver/model"
)

// metricDocument describes a metric in JSON, XML and the catalogue's CSV.
type metricDocument struct {
	Fields []xml.Attr      `xml:",any,attr"` // those that are shown, in order
	Target *targetDocument `xml:"target"`
	// Classifications is nil outside the catalogue. XML has them apart; see catalogDocument.
	Classifications []string `xml:"-"`
}

type targetDocument struct {
	Min *float64 `json:"min,omitempty" xml:"min,attr,omitempty"`
	Max *float64 `json:"max,omitempty" xml:"max,attr,omitempty"`
	// These are the keys of metrics whose values are the bounds.
	MinMetric string `json:"min_metric,omitempty" xml:"min_metric,attr,omitempty"`
	MaxMetric string `json:"max_metric,omitempty" xml:"max_metric,attr,omitempty"`
}

func optional(bound kpi.Bound) *float64 {
	if !bound.Valid {
		return nil
	}
	return &bound.Value
}

func shownSettings() []settings.Setting {
	return slices.DeleteFunc(settings.All(), func(setting settings.Setting) bool { return setting.Hidden })
}

func describeMetric(metric kpi.Metric) metricDocument {
	combine := cmp.Or(metric.Combine, kpi.RuleMean)
	metric.Combine = "" // it has a meaning under one rule only
	if metric.Rollup == kpi.RuleLast {
		metric.Combine = combine
	}
	var d metricDocument
	d.add("key", metric.Key)
	for _, setting := range shownSettings() {
		if setting.Name == settings.Target || setting.Name == "rollup" && metric.Formula != "" { // a formula has no rule
			continue
		}
		if setting.Always || setting.IsSet(&metric) || setting.HasThirdWord(&metric) {
			d.add(setting.Name, setting.Text(&metric))
		}
	}
	if target := metric.Target; target != (kpi.Target{}) {
		d.Target = &targetDocument{
			Min: optional(target.Min), Max: optional(target.Max), MinMetric: target.MinMetric, MaxMetric: target.MaxMetric,
		}
	}
	return d
}

// listed describes a metric for the catalogue, with the URL of its page.
func listed(metric kpi.Metric, site model.Site) metricDocument {
	d := describeMetric(metric)
	page := facets.Request{Metric: metric.Key, Facets: facets.Plain(facets.HTML)}
	if metric.Formula != "" { // it has no measurements
		page.Subject = facets.Rollup
	}
	d.add("url", site.URL(page.URL()))
	return d
}

func (d *metricDocument) add(name, value string) {
	d.Fields = append(d.Fields, xml.Attr{Name: xml.Name{Local: name}, Value: value})
}

// field is empty for one that is not shown.
func (d metricDocument) field(name string) string {
	for _, field := range d.Fields {
		if field.Name.Local == name {
			return field.Value
		}
	}
	return ""
}

func (d metricDocument) MarshalJSON() ([]byte, error) {
	var object []byte
	separator := '{'
	for _, field := range d.Fields {
		value, err := json.Marshal(field.Value)
		if err != nil {
			return nil, err
		}
		if field.Name.Local == "decimals" { // the one setting that is a number
			value = []byte(field.Value)
		}
		object = fmt.Appendf(object, `%c"%s":%s`, separator, field.Name.Local, value)
		separator = ','
	}
	if d.Target != nil {
		target, err := json.Marshal(d.Target)
		if err != nil {
			return nil, err
		}
		object = fmt.Appendf(object, `,"target":%s`, target)
	}
	if d.Classifications != nil {
		classifications, err := json.Marshal(d.Classifications)
		if err != nil {
			return nil, err
		}
		object = fmt.Appendf(object, `,"classifications":%s`, classifications)
	}
	return append(object, '}'), nil
}

// The columns of the catalogue's CSV for bounds that are metrics, so that those for numbers hold only numbers.
const (
	targetMinMetric = "target_min_metric"
	targetMaxMetric = "target_max_metric"
)

// catalogColumns are those of the catalogue's CSV. A column never moves, so the
// URL and the target stay after default_from, and newer settings follow them.
func catalogColumns() []string {
	columns := []string{"key"}
	for _, setting := range shownSettings() {
		if setting.Name != settings.Target {
			columns = append(columns, setting.Name)
		}
		if setting.Name == "default_from" {
			columns = append(columns, "url", settings.TargetMin, settings.TargetMax)
		}
		if setting.Name == "formula" {
			columns = append(columns, targetMinMetric, targetMaxMetric)
		}
	}
	return columns
}
