// Package strictyaml decodes files that people write, and says of each
// mistake where it is and what was probably meant.
package strictyaml

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"kpiserver/internal/text/suggest"
)

// Decode fills target, a struct with yaml tags, from a file with one YAML
// document, in any encoding that textfile reads. A key that target lacks is an
// error. If expand is not nil, each value passes through it first.
func Decode[T any](content []byte, target *T, expand func(string) (string, error)) error {
	document, err := parse(content)
	if err != nil {
		return err
	}
	if err := expandValues(document, expand); err != nil {
		return err
	}
	for _, root := range document.Content {
		if err := check(root, reflect.TypeFor[T](), "the file"); err != nil {
			return err
		}
	}
	return document.Decode(target)
}

func expandValues(node *yaml.Node, expand func(string) (string, error)) error {
	if expand != nil && node.Kind == yaml.ScalarNode {
		value, err := expand(node.Value)
		if err != nil {
			return fmt.Errorf("line %d: %w", node.Line, err)
		}
		if value != node.Value && node.Style == 0 {
			node.Tag = "" // the value may now be a number
		}
		node.Value = value
	}
	for _, child := range node.Content {
		if err := expandValues(child, expand); err != nil {
			return err
		}
	}
	return nil
}

// check holds a node against the type that it will be decoded into. name is its key.
func check(node *yaml.Node, t reflect.Type, name string) error {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	switch fields := fieldsOf(t); {
	case node.Kind == yaml.MappingNode && (len(fields) > 0 || t.Kind() == reflect.Map):
		return checkMapping(node, t, name)
	case node.Kind == yaml.SequenceNode && t.Kind() == reflect.Slice:
		for _, item := range node.Content {
			if err := check(item, t.Elem(), name); err != nil {
				return err
			}
		}
		return nil
	}
	if err := node.Decode(reflect.New(t).Interface()); err != nil {
		return fmt.Errorf("line %d: %s", node.Line, explain(err, node, t, name))
	}
	return nil
}

func checkMapping(node *yaml.Node, t reflect.Type, name string) error {
	fields := fieldsOf(t)
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], pair[1]
		valueType, known := fields[key.Value]
		switch {
		case key.ShortTag() == "!!merge":
			if valueType = t; value.Kind == yaml.SequenceNode {
				valueType = reflect.SliceOf(t)
			}
		case t.Kind() == reflect.Map && len(fields) == 0:
			valueType = t.Elem()
		case !known && node.Style == yaml.FlowStyle && value.ShortTag() == "!!null":
			return fmt.Errorf("line %d: %s has no key %q. Within { }, a comma ends a value, so put quotes around a value that has one",
				key.Line, name, key.Value)
		case !known:
			names := slices.Sorted(maps.Keys(fields))
			return fmt.Errorf("line %d: %s has no key %q.%s Its keys are %s",
				key.Line, name, key.Value, suggest.Hint(key.Value, names), strings.Join(names, ", "))
		}
		if err := check(value, valueType, key.Value); err != nil {
			return err
		}
	}
	return nil
}

// Keyed is a map that may have only some keys.
type Keyed interface {
	Keys() []string
}

// fieldsOf returns the type of each key that a struct or a [Keyed] map may have.
func fieldsOf(t reflect.Type) map[string]reflect.Type {
	fields := map[string]reflect.Type{}
	if keyed, ok := reflect.TypeAssert[Keyed](reflect.Zero(t)); ok && t.Kind() == reflect.Map {
		for _, key := range keyed.Keys() {
			fields[key] = t.Elem()
		}
	}
	if t.Kind() != reflect.Struct {
		return fields
	}
	for field := range t.Fields() {
		switch key, options, _ := strings.Cut(field.Tag.Get("yaml"), ","); {
		case strings.Contains(options, "inline"):
			maps.Copy(fields, fieldsOf(field.Type))
		case key != "" && key != "-":
			fields[key] = field.Type
		}
	}
	return fields
}

// explain words a decoding error without the names of Go types.
func explain(err error, node *yaml.Node, t reflect.Type, name string) string {
	if loadErr, ok := errors.AsType[*yaml.LoadError](err); ok && loadErr.Unwrap() != nil {
		err = loadErr.Unwrap()
	}
	if text := err.Error(); !strings.Contains(text, "cannot construct") && !strings.Contains(text, "cannot unmarshal") {
		return name + ": " + text
	}
	wanted := "a single value"
	switch {
	case t.Kind() == reflect.Slice:
		wanted = "a list, as in [a, b] or with a - before each item"
	case node.Kind == yaml.SequenceNode && reflect.PointerTo(t).Implements(reflect.TypeFor[yaml.Unmarshaler]()):
		// It takes a single value as well as keys.
	case t.Kind() == reflect.Map || len(fieldsOf(t)) > 0:
		wanted = "keys with values, as in {key: value}"
	case t.Kind() == reflect.Bool:
		wanted = "true or false"
	case node.Kind == yaml.ScalarNode && t.Kind() != reflect.String:
		wanted = "a number, with no unit or thousands mark"
	}
	return name + " must be " + wanted
}

// List is a list of words that may also be written as one word.
type List[Word ~string] []Word

// UnmarshalYAML takes a scalar or a sequence.
func (l *List[Word]) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		*l = List[Word]{Word(node.Value)}
		return nil
	}
	return node.Decode((*[]Word)(l))
}
