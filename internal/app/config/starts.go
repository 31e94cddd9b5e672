package config

import (
	"fmt"

	"go.yaml.in/yaml/v4"

	"kpiserver/kpi"
)

// WeekStart is a day's name. It is zero if none was given.
type WeekStart struct{ kpi.WeekStart }

// Set reads a name such as sunday.
func (w *WeekStart) Set(text string) error {
	if err := w.UnmarshalText([]byte(text)); err != nil {
		return fmt.Errorf("%q is %w", text, err)
	}
	return nil
}

// UnmarshalYAML calls Set.
func (w *WeekStart) UnmarshalYAML(node *yaml.Node) error { return w.Set(node.Value) }

// Type names the value in a flag's help.
func (WeekStart) Type() string { return "day" }

// YearStart is a month's name. It is zero if none was given.
type YearStart struct{ kpi.YearStart }

// Set reads a name such as april.
func (y *YearStart) Set(text string) error {
	if err := y.UnmarshalText([]byte(text)); err != nil {
		return fmt.Errorf("%q is %w", text, err)
	}
	return nil
}

// UnmarshalYAML calls Set.
func (y *YearStart) UnmarshalYAML(node *yaml.Node) error { return y.Set(node.Value) }

// Type names the value in a flag's help.
func (YearStart) Type() string { return "month" }
