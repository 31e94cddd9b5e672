package config

import (
	"errors"
	"fmt"

	"go.yaml.in/yaml/v4"

	"kpiserver/facets"
	"kpiserver/internal/text/settings"
	"kpiserver/kpi"
)

// MetricSettings override those that a source has for a metric, by their names. What is nil stays.
type MetricSettings map[string]*SettingValue

// Keys implements strictyaml.Keyed.
func (MetricSettings) Keys() []string {
	var names []string
	for _, setting := range settings.All() {
		if !setting.Fixed {
			names = append(names, setting.Name)
		}
	}
	return names
}

// SettingValue is text. A target may also be written as {min: 1, max: 2}, and {} is no target.
type SettingValue struct {
	Text string `yaml:"-"`

	Min      *float64 `yaml:"min"`
	Max      *float64 `yaml:"max"`
	isBounds bool
}

// UnmarshalYAML takes either form.
func (v *SettingValue) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		return node.Decode(&v.Text)
	}
	type fieldsOnly SettingValue
	err := node.Decode((*fieldsOnly)(v))
	v.isBounds = true
	v.Text = kpi.Target{Min: boundOf(v.Min), Max: boundOf(v.Max)}.String()
	return err
}

func boundOf(value *float64) kpi.Bound {
	if value == nil {
		return kpi.Bound{}
	}
	return kpi.BoundAt(*value)
}

func (s MetricSettings) apply(metric kpi.Metric) (kpi.Metric, error) {
	if len(s) == 0 {
		return metric, nil
	}
	for _, setting := range settings.All() {
		value := s[setting.Name]
		if value == nil {
			continue
		}
		if value.isBounds && setting.Name != settings.Target {
			return metric, errors.New(setting.Name + " must be a single value")
		}
		if err := setting.Set(&metric, value.Text); err != nil {
			return metric, err
		}
	}
	return metric, nil
}

func (s MetricSettings) validate() error {
	metric, err := s.apply(kpi.Metric{})
	if err != nil || metric.DefaultFrom == "" {
		return err
	}
	if err := new(facets.Moment).UnmarshalText([]byte(metric.DefaultFrom)); err != nil {
		return fmt.Errorf("default_from: %q is %w", metric.DefaultFrom, err)
	}
	return nil
}

// AdjustMetric applies the file's settings for a metric, if it has any.
func (c Config) AdjustMetric(metric kpi.Metric) kpi.Metric {
	adjusted, err := c.Metrics[metric.Key].apply(metric)
	if err != nil { // Load has refused such settings
		return metric
	}
	return adjusted
}
