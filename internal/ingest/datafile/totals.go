package datafile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"kpiserver/internal/query/rules"
)

// warnOfTotals names the entities and groups that sums of all would count twice.
func (e *emitter) warnOfTotals() {
	e.warnOfTotalEntities()
	classifications := e.roster.memberships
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
	if len(e.roster.keys) < 2 {
		return
	}
	all := 0.0
	for _, sum := range e.roster.sums {
		all += sum
	}
	var keys, filters []string
	proof := ""
	for id, key := range e.roster.keys {
		sum := e.roster.sums[id]
		isSum := sum != 0 && math.Abs(all-2*sum) <= 1e-6*math.Abs(sum)
		// Small numbers and few entities add up by chance.
		isBeyondChance := len(e.roster.keys) > 3 && math.Abs(sum) > 10_000
		if !rules.LooksLikeTotal(key) && (!isSum || !isBeyondChance) {
			continue
		}
		keys = append(keys, key)
		filters = append(filters, rules.OneGroup("", key).String())
		if isSum {
			proof = ". The values of " + strconv.Quote(key) + " equal the sum of the others"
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
