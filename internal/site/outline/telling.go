package outline

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"kpiserver/kpi"
	"kpiserver/model"
)

var (
	identifierName = regexp.MustCompile(`(?i:(^|[^\pL])(id|key|uuid|guid|no|nr|num|number|code|zip|postcode|sku|ref))\.?$|\p{Ll}(Id|ID|Key|No|Number|Code)$`)
	// These are what businesses report by: first what was sold, then where and to whom.
	// A ship mode or a currency has as few groups, and says less.
	categoryName = regexp.MustCompile(`(?i)categor|kategor|genre|department`)
	reportedName = regexp.MustCompile(`(?i)division|region|territor|market|channel|segment|status|type|team|store|branch`)
)

// isIdentifier reports whether groups are numbers or codes. A few numbers may be
// classes, such as priorities, unless the classification's name says otherwise.
func isIdentifier(classification string, count int, some []kpi.Group) bool {
	codes := 0
	for _, group := range some {
		if isCode(group.Name) {
			codes++
		}
	}
	mostlyCodes := 2*codes > len(some)
	return mostlyCodes && (count > model.FewGroups || identifierName.MatchString(classification))
}

// isCode is true of "10024" and "CA-2019-152156", and not of "Store 12".
func isCode(name string) bool {
	return strings.ContainsFunc(name, unicode.IsDigit) && !strings.Contains(name, " ")
}

// FitsPicture reports whether a breakdown can be followed over time: its groups have
// names, and are so few that the largest still say most.
func FitsPicture(b model.Breakdown) bool {
	return !b.Identifier && b.Groups <= 3*model.FewGroups
}

// sortByTelling puts first the breakdowns that businesses report by, then the others by
// their size, then identifiers. Equals keep the order of their source.
func sortByTelling(breakdowns []model.Breakdown) {
	slices.SortStableFunc(breakdowns, func(a, b model.Breakdown) int {
		return cmp.Or(cmp.Compare(class(a), class(b)), cmp.Compare(max(a.Groups, model.FewGroups), max(b.Groups, model.FewGroups)))
	})
}

func class(b model.Breakdown) int {
	const category, reported, named, identifier, constant = 0, 1, 2, 3, 4
	switch {
	case b.Groups < 2:
		return constant
	case b.Identifier:
		return identifier
	case FitsPicture(b) && categoryName.MatchString(b.Classification):
		return category
	case b.Groups > model.FewGroups:
		return named
	case b.Classification == "" || reportedName.MatchString(b.Classification):
		return reported
	}
	return named
}
