// Package settings reads and writes a metric's settings as text. The tags of
// [kpi.Metric] declare them, and the configuration, the built-in schema, captures,
// partitions and the views all go through this list.
package settings

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"kpiserver/kpi"
)

// Setting is one tagged field of [kpi.Metric]. Its tags are:
//
//	setting  its name, and after commas any of free, fixed, always, hidden and unstored
//	words    of a switch: the word for off, a comma, and the word for on
//	third    of a switch: a third word, a comma, and the field that this word turns on
//	column   its name in kpi_metrics and in captures, if that is another; a switch is a boolean there
//	capture  its name in captures, if that is yet another
//
// Its type is a string, a bool, or one with String and UnmarshalText, such as
// [kpi.Bound] for a number. The zero value means that it is not set.
type Setting struct {
	Name     string // in the configuration and in views
	Column   string
	Captured string

	Free     bool // any text will do, and is kept as it is
	Fixed    bool // it describes the stored data, so nothing overrides it
	Always   bool // views show it even if it is not set
	Hidden   bool // it is only stored, and views never show it
	Unstored bool // the built-in schema has no column for it

	words                 []string
	thirdWord, thirdField string
	field                 int
}

// Target names the one setting that SQL and views split into two bounds.
const Target = "target"

// All lists the settings in the order of their fields.
func All() []Setting { return slices.Clone(declared()) }

// Stored lists those that the built-in schema holds.
func Stored() []Setting { return slices.DeleteFunc(All(), func(s Setting) bool { return s.Unstored }) }

var declared = sync.OnceValue(func() []Setting {
	var all []Setting
	for field := range reflect.TypeFor[kpi.Metric]().Fields() {
		if field.Tag.Get("setting") != "" {
			all = append(all, declare(field))
		}
	}
	return all
})

func declare(field reflect.StructField) Setting {
	parts := strings.Split(field.Tag.Get("setting"), ",")
	s := Setting{
		Name: parts[0], field: field.Index[0],
		Free: slices.Contains(parts, "free"), Fixed: slices.Contains(parts, "fixed"),
		Always: slices.Contains(parts, "always"), Hidden: slices.Contains(parts, "hidden"), Unstored: slices.Contains(parts, "unstored"),
	}
	s.thirdWord, s.thirdField, _ = strings.Cut(field.Tag.Get("third"), ",")
	s.Column = cmp.Or(field.Tag.Get("column"), s.Name)
	s.Captured = cmp.Or(field.Tag.Get("capture"), s.Column)
	if words := field.Tag.Get("words"); words != "" {
		s.words = strings.Split(words, ",")
	}
	return s
}

// IsSwitch reports whether the setting is either on or off.
func (s Setting) IsSwitch() bool { return s.words != nil }

// HasBooleanColumn reports whether kpi_metrics holds the setting as true or false, and not as text.
func (s Setting) HasBooleanColumn() bool { return s.IsSwitch() && s.Column != s.Name }

// Word is the text of a switch.
func (s Setting) Word(on bool) string {
	if on {
		return s.words[1]
	}
	return s.words[0]
}

func (s Setting) of(metric *kpi.Metric) reflect.Value {
	return reflect.ValueOf(metric).Elem().Field(s.field)
}

// IsSet reports whether a metric has the setting. A switch that is off is not set.
func (s Setting) IsSet(metric *kpi.Metric) bool { return !s.of(metric).IsZero() }

// HasThirdWord reports whether a switch is neither on nor off.
func (s Setting) HasThirdWord(metric *kpi.Metric) bool {
	return s.thirdWord != "" && s.third(metric).Bool()
}

func (s Setting) third(metric *kpi.Metric) reflect.Value {
	return reflect.ValueOf(metric).Elem().FieldByName(s.thirdField)
}

// Text is what [Setting.Set] takes. It is empty if the setting is not set, unless that is a switch.
func (s Setting) Text(metric *kpi.Metric) string {
	field := s.of(metric)
	if s.HasThirdWord(metric) {
		return s.thirdWord
	}
	if s.IsSwitch() {
		return s.Word(field.Bool())
	}
	if value, ok := field.Addr().Interface().(fmt.Stringer); ok {
		return value.String()
	}
	return field.String()
}

// Set gives a metric the setting, or takes it away if text is empty. After an error, the metric is unchanged.
func (s Setting) Set(metric *kpi.Metric, text string) error {
	changed := *metric
	field := s.of(&changed)
	var err error
	if s.thirdWord != "" {
		s.third(&changed).SetBool(text == s.thirdWord)
	}
	if text == "" || text == s.thirdWord {
		field.SetZero()
	} else {
		err = s.parse(field, text)
	}
	if err := cmp.Or(err, changed.Validate()); err != nil {
		return err
	}
	*metric = changed
	return nil
}

func (s Setting) parse(field reflect.Value, text string) error {
	switch value := field.Addr().Interface().(type) {
	case *bool:
		if !slices.Contains(s.words, text) {
			return fmt.Errorf("%s is %q; use %s or %s", s.Name, text, strings.Trim(s.Word(true)+", "+s.thirdWord, ", "), s.Word(false))
		}
		*value = text == s.Word(true)
	case *kpi.Period:
		if value.UnmarshalText([]byte(text)) != nil || value.Unit == kpi.All {
			return fmt.Errorf("%s is %q; use a period such as 30s, 5m, hour, day, week or month", s.Name, text)
		}
	case encoding.TextUnmarshaler:
		if err := value.UnmarshalText([]byte(text)); err != nil {
			return fmt.Errorf("%s is %q: %w", s.Name, text, err)
		}
	default:
		if field.Kind() != reflect.String {
			return errors.New("the setting " + s.Name + " has a type that cannot be read from text")
		}
		field.SetString(text)
	}
	return nil
}

// Complete gives a metric each setting that it lacks and other has.
func Complete(metric, other kpi.Metric) kpi.Metric {
	for _, s := range declared() {
		if !s.IsSet(&metric) && !s.HasThirdWord(&metric) {
			s.of(&metric).Set(s.of(&other))
		}
	}
	return metric
}

// The columns of kpi_metrics that hold a target.
const (
	TargetMin = "target_min"
	TargetMax = "target_max"
)

// Columns lists those of kpi_metrics that hold settings.
func Columns() []string {
	var columns []string
	for _, s := range Stored() {
		if s.Name == Target {
			columns = append(columns, TargetMin, TargetMax)
		} else {
			columns = append(columns, s.Column)
		}
	}
	return columns
}
