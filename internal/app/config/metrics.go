package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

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

// SettingValue is text. A target may also be written as {min: 1, max: budget}, and {} is no target.
type SettingValue struct {
	Text string `yaml:"-"`

	Min      *bound `yaml:"min"`
	Max      *bound `yaml:"max"`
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
	low, high := cmp.Or(v.Min, &bound{}), cmp.Or(v.Max, &bound{})
	v.Text = kpi.Target{Min: low.number, MinMetric: low.metric, Max: high.number, MaxMetric: high.metric}.String()
	return err
}

// bound is a number or the key of a metric.
type bound struct {
	number kpi.Bound
	metric string
}

// UnmarshalYAML takes text for a key.
func (b *bound) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode && node.ShortTag() == "!!str" {
		return node.Decode(&b.metric)
	}
	b.number.Valid = true
	return node.Decode(&b.number.Value)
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
	if err != nil {
		return err
	}
	if metric.Formula != "" {
		if err := s.validateForFormula(); err != nil {
			return err
		}
	}
	if metric.DefaultFrom == "" {
		return nil
	}
	if err := new(facets.Moment).UnmarshalText([]byte(metric.DefaultFrom)); err != nil {
		return fmt.Errorf("default_from: %q is %w", metric.DefaultFrom, err)
	}
	return nil
}

// validateForFormula refuses the settings that say how to read measurements, as a formula has none.
func (s MetricSettings) validateForFormula() error {
	for _, name := range []string{"rollup", "combine", "empty", "time_marks"} {
		if value := s[name]; value != nil && value.Text != "" {
			return fmt.Errorf("%s has no meaning on a formula, which is worked out after its parts are rolled up; "+
				"remove it, or set it on the metrics that the formula names", name)
		}
	}
	return nil
}

// MetricTexts holds settings as text, by the metric's key and then by their names.
type MetricTexts = map[string]map[string]string

// WithDefaults returns the configuration with each of these settings that it does not give itself.
func (c Config) WithDefaults(defaults MetricTexts) (Config, error) {
	metrics := map[string]MetricSettings{}
	maps.Copy(metrics, c.Metrics)
	for key, texts := range defaults {
		merged := MetricSettings{}
		maps.Copy(merged, c.Metrics[key])
		for name, text := range texts {
			merged[name] = cmp.Or(merged[name], &SettingValue{Text: text})
		}
		if err := merged.validate(); err != nil {
			return c, fmt.Errorf("metrics: %s: %w", key, err)
		}
		metrics[key] = merged
	}
	c.Metrics = metrics
	return c, nil
}

// FormulaTexts returns all settings of the formulas, as WithDefaults takes them.
func (c Config) FormulaTexts() MetricTexts {
	texts := MetricTexts{}
	for _, formula := range c.Formulas() {
		texts[formula.Key] = map[string]string{}
		for name, value := range c.Metrics[formula.Key] {
			if value != nil {
				texts[formula.Key][name] = value.Text
			}
		}
	}
	return texts
}

// AdjustMetric applies the file's settings for a metric, if it has any.
func (c Config) AdjustMetric(metric kpi.Metric) kpi.Metric {
	adjusted, err := c.Metrics[metric.Key].apply(metric)
	if err != nil { // Load has refused such settings
		return metric
	}
	return adjusted
}

// Formulas returns the metrics that the file defines by a formula, in the order of their keys.
func (c Config) Formulas() []kpi.Metric {
	var formulas []kpi.Metric
	for _, key := range slices.Sorted(maps.Keys(c.Metrics)) {
		if metric := c.AdjustMetric(kpi.Metric{Key: key}); metric.Formula != "" {
			formulas = append(formulas, metric)
		}
	}
	return formulas
}
