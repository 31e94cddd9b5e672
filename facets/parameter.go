package facets

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// Parameter is the declaration of one query parameter.
type Parameter struct {
	Name        string
	Description string
	Example     string
	JSONType    string   // of one value: string, integer, number or boolean
	Repeats     bool     // it can be given several times
	Enum        []string // all its values, if they are few
	Min, Max    kpi.Bound

	field int // in Request
}

// Parameters lists the declared parameters in canonical order.
func Parameters() []Parameter { return slices.Clone(declared()) }

var declared = sync.OnceValue(func() []Parameter {
	var parameters []Parameter
	for field := range reflect.TypeFor[Request]().Fields() {
		if field.Tag.Get("param") != "" {
			parameters = append(parameters, declare(field))
		}
	}
	return parameters
})

func declare(field reflect.StructField) Parameter {
	p := Parameter{
		Name: field.Tag.Get("param"), Description: field.Tag.Get("doc"), Example: field.Tag.Get("example"),
		JSONType: "string", Repeats: field.Type.Kind() == reflect.Slice, field: field.Index[0],
	}
	if enum := field.Tag.Get("enum"); enum != "" {
		p.Enum = strings.Split(enum, ",")
	}
	if err := errors.Join(p.Min.UnmarshalText([]byte(field.Tag.Get("min"))), p.Max.UnmarshalText([]byte(field.Tag.Get("max")))); err != nil {
		panic(fmt.Sprintf("the bounds in the tag of Request.%s: %v", field.Name, err))
	}
	switch field.Type {
	case reflect.TypeFor[int]():
		p.JSONType = "integer"
	case reflect.TypeFor[bool]():
		p.JSONType = "boolean"
	case reflect.TypeFor[kpi.Bound]():
		p.JSONType = "number"
	}
	return p
}

func lookUp(name string) (*Parameter, error) {
	parameters := declared()
	if i := slices.IndexFunc(parameters, func(p Parameter) bool { return p.Name == name }); i >= 0 {
		return &parameters[i], nil
	}
	names := []string{"type"}
	for _, p := range parameters {
		names = append(names, p.Name)
	}
	hint := suggest.Hint(name, names)
	if hint == "" {
		hint = " The parameters are " + strings.Join(names, ", ") + "."
	}
	return nil, Invalidf(name, "There is no parameter %q.%s", name, hint)
}

// Set replaces a parameter's values, which are given as a URL would after
// unescaping. No value, or an empty one, removes the parameter. On an error,
// which is a *Problem, r is unchanged.
func (r *Request) Set(name string, values ...string) error {
	p, err := lookUp(name)
	if err != nil {
		return err
	}
	values = slices.DeleteFunc(slices.Clone(values), func(value string) bool { return value == "" })
	slices.Sort(values)
	values = slices.Compact(values)
	field := reflect.ValueOf(r).Elem().Field(p.field)
	switch {
	case len(values) == 0:
		field.SetZero()
	case p.Repeats:
		field.Set(reflect.ValueOf(values))
	case len(values) > 1:
		return Invalidf(name, "%s is given twice, as %q and as %q. Keep one.", name, values[0], values[1])
	default:
		parsed := reflect.New(field.Type())
		if err := p.parse(parsed, values[0]); err != nil {
			return Invalidf(name, "%s=%s is %v. Try %s=%s.", name, values[0], err, name, p.Example)
		}
		field.Set(parsed.Elem())
	}
	return nil
}

// parse fills what pointer points to. Its error completes "the value is …".
func (p *Parameter) parse(pointer reflect.Value, text string) error {
	if p.Enum != nil && !slices.Contains(p.Enum, text) {
		return fmt.Errorf("not one of %s", strings.Join(p.Enum, ", "))
	}
	switch target := pointer.Interface().(type) {
	case *bool:
		return parseSwitch(target, text)
	case *int:
		number, err := strconv.ParseInt(text, 10, 32)
		if err != nil {
			return fmt.Errorf("not a whole number up to %d", math.MaxInt32)
		}
		*target = int(number)
		return p.checkBounds(float64(number))
	case *kpi.Bound:
		if err := target.UnmarshalText([]byte(text)); err != nil {
			return err
		}
		return p.checkBounds(target.Value)
	case *kpi.Period:
		return parseBucketSize(target, text)
	case encoding.TextUnmarshaler:
		return target.UnmarshalText([]byte(text))
	}
	pointer.Elem().SetString(text)
	return nil
}

func (p *Parameter) checkBounds(number float64) error {
	switch {
	case (kpi.Target{Min: p.Min, Max: p.Max}).Met(number):
		return nil
	case p.Max.Valid:
		return fmt.Errorf("not between %s and %s", p.Min, p.Max)
	}
	return fmt.Errorf("less than %s", p.Min)
}

func parseSwitch(on *bool, text string) error {
	switch strings.ToLower(text) {
	case "1", "true", "yes", "on":
		*on = true
	case "0", "false", "no", "off":
		*on = false
	default:
		return errors.New("neither 1 nor 0")
	}
	return nil
}

func parseBucketSize(period *kpi.Period, text string) error {
	if err := period.UnmarshalText([]byte(text)); err != nil {
		return err
	}
	if !period.Tiles() {
		return errors.New("not a multiple that divides a day or a year, as 15m, 6h and 6M do")
	}
	return nil
}

// Values returns the parameter's values in r as [Request.Set] takes them, and
// none if it was left out.
func (p *Parameter) Values(r *Request) []string {
	field := reflect.ValueOf(r).Elem().Field(p.field)
	if field.IsZero() {
		return nil
	}
	switch value := field.Addr().Interface().(type) {
	case *[]string:
		return *value
	case *bool:
		return []string{"1"}
	case *int:
		return []string{strconv.Itoa(*value)}
	case fmt.Stringer:
		return []string{value.String()}
	}
	return []string{field.String()}
}
