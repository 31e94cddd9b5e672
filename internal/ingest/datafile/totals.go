package datafile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
)

// warnOfTotals names the entities and groups that sums of all would count twice.
func (e *emitter) warnOfTotals() {
	e.warnOfTotalEntities()
	classifications := e.memberships
	if e.tables != nil {
		classifications = slices.Concat(classifications, e.tables.dimensions)
	}
	for _, c := range classifications {
		if len(c.totals) == 0 || len(c.byText) == len(c.totals) {
			continue
		}
		var filters []string
		for _, key := range c.totals {
			filters = append(filters, rules.OneGroup(c.title(), key).String())
		}
		e.warn("%s in %s %s", quoteAll(c.totals), c.title(), totalAdvice(filters))
	}
}

func (e *emitter) warnOfTotalEntities() {
	if len(e.orderedEntities) < 2 {
		return
	}
	all := 0.0
	for _, one := range e.orderedEntities {
		all += one.sum
	}
	var keys, filters []string
	proof := ""
	for _, one := range e.orderedEntities {
		isSum := one.sum != 0 && math.Abs(all-2*one.sum) <= 1e-6*math.Abs(one.sum)
		// Small numbers and few entities add up by chance.
		isBeyondChance := len(e.orderedEntities) > 3 && math.Abs(one.sum) > 10_000 && !e.events
		if !rules.LooksLikeTotal(one.key) && (!isSum || !isBeyondChance) {
			continue
		}
		keys = append(keys, one.key)
		filters = append(filters, facets.Literal(one.key))
		if isSum {
			proof = ". The values of " + strconv.Quote(one.key) + " equal the sum of the others"
		}
	}
	if len(keys) > 0 {
		e.warn("%s %s%s", quoteAll(keys), totalAdvice(filters), proof)
	}
}

func totalAdvice(filters []string) string {
	const most = 5
	verb := "looks like a total"
	if len(filters) > 1 {
		verb = "look like totals"
	}
	return verb + ", which a sum of all would count twice; add without=" +
		strings.Join(filters[:min(len(filters), most)], "&without=") + " to such URLs"
}

func quoteAll(keys []string) string {
	var quoted []string
	for _, key := range keys {
		quoted = append(quoted, strconv.Quote(clip(key)))
	}
	return list(quoted)
}
