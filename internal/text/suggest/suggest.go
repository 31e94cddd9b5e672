// Package suggest finds what someone probably meant to type.
package suggest

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Fold drops letter case, accents and the spaces at both ends.
func Fold(text string) string {
	text = strings.ToLower(strings.TrimSpace(text))
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(text))
}

// Nearest returns the first of the candidates that are most like typed, or
// false if none is near.
func Nearest(typed string, candidates iter.Seq[string]) (string, bool) {
	const longestCompared = 200 // bounds the work that a long typo causes
	typed = Fold(typed)
	near := max(2, utf8.RuneCountInString(typed)/3)
	best, bestDistance := "", near+2
	for candidate := range candidates {
		folded, distance := Fold(candidate), near+2
		if gap := len(folded) - len(typed); len(typed) <= longestCompared && max(gap, -gap) <= 2*near {
			if edits := levenshtein.ComputeDistance(typed, folded); edits <= near && edits < len(typed) {
				distance = edits
			}
		}
		if min(len(typed), len(folded)) >= 3 && (strings.Contains(folded, typed) || strings.HasPrefix(typed, folded)) {
			distance = min(distance, near+1)
		}
		if distance < bestDistance {
			best, bestDistance = candidate, distance
		}
	}
	return best, bestDistance < near+2
}

// Hint is ` Did you mean "x"?` for the nearest candidate, or else empty.
func Hint[Name ~string](typed Name, candidates []Name) string {
	names := make([]string, len(candidates))
	for i, candidate := range candidates {
		names[i] = string(candidate)
	}
	if nearest, found := Nearest(string(typed), slices.Values(names)); found {
		return fmt.Sprintf(" Did you mean %q?", nearest)
	}
	return ""
}

// List joins names for a message. Of very many it gives the first dozen, and says how many more there are.
func List[Name ~string](names []Name) string {
	const mostInFull, dozen = 30, 12
	most := len(names)
	if most > mostInFull {
		most = dozen
	}
	shown := make([]string, most)
	for i := range shown {
		shown[i] = string(names[i])
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(names)-most)
	}
	return strings.Join(shown, ", ")
}
