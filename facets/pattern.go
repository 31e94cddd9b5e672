package facets

import "strings"

// Pattern is a value of the entity or group parameter: a key in which * stands
// for any text. \* is a star, and backslashes directly before a star are
// doubled; any other backslash is itself.
type Pattern struct {
	parts []string // the text between wildcards
}

// ParsePattern reads a pattern; every text is one.
func ParsePattern(text string) Pattern {
	var pattern Pattern
	part := ""
	for {
		before, after, found := strings.Cut(text, "*")
		if !found {
			pattern.parts = append(pattern.parts, part+text)
			return pattern
		}
		backslashes := len(before) - len(strings.TrimRight(before, `\`))
		part += before[:len(before)-(backslashes+1)/2]
		if backslashes%2 == 1 {
			part += "*"
		} else {
			pattern.parts, part = append(pattern.parts, part), ""
		}
		text = after
	}
}

// Literal returns the text of the pattern that matches key and nothing else.
func Literal(key string) string {
	parts := strings.Split(key, "*")
	for i, part := range parts[:len(parts)-1] {
		parts[i] += part[len(strings.TrimRight(part, `\`)):]
	}
	return strings.Join(parts, `\*`)
}

// Key returns the one key that p matches, or false if p has a wildcard.
func (p Pattern) Key() (string, bool) { return p.parts[0], len(p.parts) == 1 }

// Matches compares byte for byte.
func (p Pattern) Matches(key string) bool {
	rest, found := strings.CutPrefix(key, p.parts[0])
	if !found || len(p.parts) == 1 {
		return found && rest == ""
	}
	for _, part := range p.parts[1 : len(p.parts)-1] {
		_, rest, found = strings.Cut(rest, part)
		if !found {
			return false
		}
	}
	return strings.HasSuffix(rest, p.parts[len(p.parts)-1])
}
