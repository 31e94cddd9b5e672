package handlers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/text/suggest"
)

// unsupported explains facets that no row has, and lists the nearest that one has.
func (t table) unsupported(r facets.Request, v facets.Vocabulary) error {
	problem := facets.NotFoundf("", "%s", cmp.Or(
		unknownWord("subject", r.Subject, v.Subjects),
		unknownWord("style", r.Style, v.Styles),
		unknownWord("grouping", r.Grouping, v.Groupings),
		fmt.Sprintf("There is no %s.", r.Facets),
	))
	var nearest []string
	r.Trace, r.Share = false, ""
	for _, f := range t.nearest(r.Facets, v) {
		r.Facets = f
		nearest = append(nearest, f.String())
		problem.Instead = append(problem.Instead, r.URL())
	}
	problem.Detail += " These would work: " + strings.Join(nearest, ", ") + "."
	return problem
}

func unknownWord[Word ~string](facet string, word Word, known []Word) string {
	if slices.Contains(known, word) {
		return ""
	}
	return fmt.Sprintf("There is no %s %q.%s Choose from %s.", facet, word, suggest.Hint(word, known), suggest.List(known))
}

// difference says which of the four facets differ, and how many.
func difference(a, b facets.Facets) (differs [4]bool, count int) {
	differs = [4]bool{a.Type != b.Type, a.Subject != b.Subject, a.Style != b.Style, a.Grouping != b.Grouping}
	for _, different := range differs {
		if different {
			count++
		}
	}
	return differs, count
}

// nearest returns a few offered combinations that differ from f in the fewest
// facets. It takes turns among the facets, so that each way out is shown.
func (t table) nearest(f facets.Facets, v facets.Vocabulary) []facets.Facets {
	const most = 6
	everything := writtenRow{Type: v.Types(), Subject: v.Subjects, Style: v.Styles, Grouping: v.Groupings}
	var rounds [most][]facets.Facets
	fewest, taken := 5, map[[4]bool]int{}
	for offered := range everything.combinations() {
		differs, count := difference(offered, f)
		if !t.offers(offered) || count > fewest {
			continue
		}
		if count < fewest {
			fewest, rounds = count, [most][]facets.Facets{}
		}
		if round := taken[differs]; round < most {
			rounds[round] = append(rounds[round], offered)
			taken[differs]++
		}
	}
	all := slices.Concat(rounds[:]...)
	return all[:min(len(all), most)]
}
