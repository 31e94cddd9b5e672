package config

import (
	"fmt"

	"go.yaml.in/yaml/v4"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// MetricSettings override those that a source has for a metric. What is nil stays.
type MetricSettings struct {
	Name        *string   `yaml:"name"`
	Unit        *string   `yaml:"unit"`
	Description *string   `yaml:"description"`
	Category    *string   `yaml:"category"`
	Rollup      *kpi.Rule `yaml:"rollup"`
	Combine     *kpi.Rule `yaml:"combine"`
	Target      *Target   `yaml:"target"`
	Cadence     *string   `yaml:"cadence"`
	Empty       *string   `yaml:"empty"`
	DefaultFrom *string   `yaml:"default_from"`
}

// Target is written as {min: 1, max: 2} or as in a URL, 1..2. {} is no target.
type Target struct {
	Min *float64 `yaml:"min"`
	Max *float64 `yaml:"max"`
}

// UnmarshalYAML takes either form.
func (t *Target) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.MappingNode {
		type fieldsOnly Target
		return node.Decode((*fieldsOnly)(t))
	}
	var parsed kpi.Target
	if err := parsed.UnmarshalText([]byte(node.Value)); err != nil {
		return fmt.Errorf("%q: %w; or write {min: 99.5}", node.Value, err)
	}
	if parsed.Min.Valid {
		t.Min = &parsed.Min.Value
	}
	if parsed.Max.Valid {
		t.Max = &parsed.Max.Value
	}
	return nil
}

func boundOf(value *float64) kpi.Bound {
	if value == nil {
		return kpi.Bound{}
	}
	return kpi.BoundAt(*value)
}

func override[T any](setting, with *T) {
	if with != nil {
		*setting = *with
	}
}

func (s MetricSettings) apply(m kpi.Metric) (kpi.Metric, error) {
	override(&m.Name, s.Name)
	override(&m.Unit, s.Unit)
	override(&m.Description, s.Description)
	override(&m.Category, s.Category)
	override(&m.Rollup, s.Rollup)
	override(&m.Combine, s.Combine)
	override(&m.DefaultFrom, s.DefaultFrom)
	if s.Target != nil {
		m.Target = kpi.Target{Min: boundOf(s.Target.Min), Max: boundOf(s.Target.Max)}
	}
	if s.Empty != nil {
		if m.EmptyIsZero = *s.Empty == "zero"; !m.EmptyIsZero && *s.Empty != "missing" {
			return m, fmt.Errorf("empty is %q; use zero or missing", *s.Empty)
		}
	}
	if s.Cadence != nil {
		if err := m.Cadence.UnmarshalText([]byte(*s.Cadence)); err != nil || m.Cadence.Unit == kpi.All {
			return m, fmt.Errorf("cadence is %q; use a period such as 30s, 5m, hour, day, week or month", *s.Cadence)
		}
	}
	return m, nil
}

func (s MetricSettings) validate() error {
	m, err := s.apply(kpi.Metric{})
	if err != nil {
		return err
	}
	if m.DefaultFrom != "" {
		if err := new(facets.Moment).UnmarshalText([]byte(m.DefaultFrom)); err != nil {
			return fmt.Errorf("default_from: %q is %w", m.DefaultFrom, err)
		}
	}
	return m.Validate()
}

// AdjustMetric applies the file's settings for a metric, if it has any.
func (c Config) AdjustMetric(m kpi.Metric) kpi.Metric {
	if adjusted, err := c.Metrics[m.Key].apply(m); err == nil { // Load has refused the rest
		return adjusted
	}
	return m
}
