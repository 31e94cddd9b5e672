package feed

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
)

// AppendLabels writes a row's labels as the built-in schema holds them: as a
// JSON object with a text for each dimension.
func AppendLabels(out []byte, dimensions []string, labels [][]byte) []byte {
	out = append(out, '{')
	for i, dimension := range dimensions {
		if i > 0 {
			out = append(out, ',')
		}
		out = appendQuoted(out, dimension)
		out = append(out, ':')
		out = appendQuoted(out, labels[i])
	}
	return append(out, '}')
}

// JoinLabels joins two results of [AppendLabels] for different dimensions. The first may be empty text.
func JoinLabels(first, second string) string {
	if first == "" {
		return second
	}
	return first[:len(first)-1] + "," + second[1:]
}

func appendQuoted[Text string | []byte](out []byte, text Text) []byte {
	out = append(out, '"')
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"' || c == '\\':
			out = append(out, '\\', c)
		case c < ' ':
			out = fmt.Appendf(out, `\u%04x`, c)
		default:
			out = append(out, c)
		}
	}
	return append(out, '"')
}

// ParseLabels reads stored labels, whoever wrote them. Empty text has none. A
// number or a truth value is taken as it is spelt, and null as a blank.
func ParseLabels(stored []byte) (map[string]string, error) {
	if len(stored) == 0 {
		return nil, nil
	}
	var object map[string]json.RawMessage
	if json.Unmarshal(stored, &object) != nil {
		return nil, errors.New(`labels must be a JSON object, such as {"region": "West"}`)
	}
	labels := make(map[string]string, len(object))
	for dimension, value := range object {
		var label string
		if json.Unmarshal(value, &label) != nil {
			label = string(value)
		}
		labels[dimension] = label
	}
	return labels, nil
}

// ReadLabels is [ParseLabels] into one label for each of the dimensions. They may
// point into stored, and are all blank after an error. It allocates nothing for
// an object of texts without escapes.
func ReadLabels(stored []byte, dimensions []string, labels [][]byte) error {
	clear(labels)
	if len(stored) == 0 || readSimpleLabels(stored, dimensions, labels) {
		return nil
	}
	parsed, err := ParseLabels(stored)
	for i, dimension := range dimensions {
		labels[i] = []byte(parsed[dimension])
	}
	return err
}

// readSimpleLabels reports whether stored is an object of texts without escapes.
func readSimpleLabels(stored []byte, dimensions []string, labels [][]byte) bool {
	if bytes.IndexByte(stored, '\\') >= 0 || !utf8.Valid(stored) {
		return false
	}
	rest, before := stored, byte('{')
	for place := 0; string(rest) != "}"; place++ {
		name, afterName, hasName := cutQuoted(rest, before)
		label, afterLabel, hasLabel := cutQuoted(afterName, ':')
		if !hasName || !hasLabel {
			return false
		}
		if place >= len(dimensions) || dimensions[place] != string(name) {
			place = slices.IndexFunc(dimensions, func(dimension string) bool { return dimension == string(name) })
		}
		if place >= 0 {
			labels[place] = label
		}
		rest, before = afterLabel, ','
	}
	return before == ','
}

// cutQuoted reads the mark, any spaces, and a text in quotes.
func cutQuoted(in []byte, mark byte) (text, rest []byte, found bool) {
	if len(in) == 0 || in[0] != mark {
		return nil, nil, false
	}
	in = in[1:]
	for len(in) > 0 && in[0] == ' ' {
		in = in[1:]
	}
	if len(in) == 0 || in[0] != '"' {
		return nil, nil, false
	}
	return bytes.Cut(in[1:], []byte{'"'})
}
