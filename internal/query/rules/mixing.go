package rules

import (
	"regexp"
	"slices"
	"strings"

	"kpiserver/kpi"
)

var (
	currencyWords = wordsOf("currency ccy wahrung devise moneda valuta")
	// These are whole names of a column, run together, since a "business unit" is no unit.
	unitNames   = wordsOf("unit uom unitofmeasure unitofmeasurement unitmeasure measure einheit unite unidad")
	actualWords = wordsOf("actual ist real realised realized")
	planWords   = wordsOf("budget plan planned forecast target soll prognose")
	// A statement of accounts has a line of each.
	topLineWords   = wordsOf("revenue sales turnover umsatz umsatzerlose")
	lowerLineWords = wordsOf("profit ebit ebitda cogs expenses costs opex gewinn ergebnis rohertrag")

	// countryGroup has the continents, and the groups that statistical offices list beside countries.
	countryGroup = regexp.MustCompile(`\b(income|dividend|ida|ibrd|oecd|countries|small states|situations|arab world|european union|euro area|` +
		`asia|europe|oceania|sub-saharan|middle east|(north|south|latin|central) america)\b|^(eu|ea) ?\d\d|^africa\b|^americas$`)
)

// SetsUnit reports whether a classification says what a metric's values are in, so that its groups must not be pooled.
func SetsUnit(classification string, metric kpi.Metric) bool {
	words := splitWords(classification)
	switch {
	case metric.CountsRows:
		return false
	case currencyWords.hasAny(words):
		return metric.Unit == "" && !countWords.hasAny(wordsOfName(metric)) && !moneyUnits.hasAny(wordsOfName(metric))
	}
	return unitNames.hasAny([]string{strings.Join(words, "")}) && !incomeWords.hasAny(wordsOfName(metric))
}

// ActualAmong finds what happened among groups that also hold what was planned.
func ActualAmong(groups []kpi.Group) (actual kpi.Group, found bool) {
	isOneOf := func(set wordSet) func(kpi.Group) bool {
		return func(group kpi.Group) bool { return set.hasAny(splitWords(group.Name)) }
	}
	i := slices.IndexFunc(groups, isOneOf(actualWords))
	if i < 0 || !slices.ContainsFunc(groups, isOneOf(planWords)) {
		return kpi.Group{}, false
	}
	return groups[i], true
}

// AreLinesOfAccounts reports whether groups are such as revenue, costs and profit, which have no total and no mean.
func AreLinesOfAccounts(groups []kpi.Group) bool {
	hasTop, hasLower := false, false
	for _, group := range groups {
		words := splitWords(group.Name)
		isLower := lowerLineWords.hasAny(words) && !slices.Contains(words, "non") && !slices.Contains(words, "for") // as in "non-profit"
		hasLower = hasLower || isLower
		hasTop = hasTop || !isLower && topLineWords.hasAny(words)
	}
	return hasTop && hasLower
}

// LooksLikeCountryGroup reports whether a name is that of several countries, short of the world.
func LooksLikeCountryGroup(name string) bool { return countryGroup.MatchString(fold(name)) }
