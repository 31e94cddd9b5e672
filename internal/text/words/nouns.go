package words

import (
	"fmt"
	"slices"
	"strings"
)

// Spaced makes words of a column's name: "ship country" of "ship_country".
func Spaced(name string) string {
	if spaced := strings.TrimSpace(strings.ReplaceAll(name, "_", " ")); spaced != "" {
		return spaced
	}
	return name
}

// countable are nouns that often end the name of a classification, and that take a regular plural.
const countable = ` account agent album artist author booking branch brand buyer campaign carrier case category channel city class ` +
	`client code company contact country county course currency customer day deal department device district driver employee ` +
	`genre group guest host id invoice issue item key kind label language lead location machine manager market member merchant ` +
	`method mode model name number order owner page partner patient payment plan player priority product project reason region ` +
	`rep room segment seller server service session shipment shipper shop site sku source state station status store student ` +
	`subscriber supplier tag team territory ticket track transaction type user vendor visitor warehouse zone `

// Several names more than one of a classification's groups: "customers", "Order IDs".
// A name may be in any language, so one that is not known gives "Kunde values".
func Several(name string) string {
	noun := name[strings.LastIndexAny(name, " -/")+1:]
	lower := strings.ToLower(noun)
	switch {
	case noun == "" || !slices.Contains(strings.Fields(countable), lower):
		return name + " values"
	case strings.HasSuffix(lower, "s") || strings.HasSuffix(lower, "ch"):
		return name + "es"
	case strings.HasSuffix(noun, "y") && lower != "day" && lower != "key":
		return strings.TrimSuffix(name, "y") + "ies"
	}
	return name + "s"
}

// Showing says how many of all series are shown as themselves, and how many more as one.
func Showing(own, pooled, all int) string {
	text := fmt.Sprintf("Showing %s of %s series", Count(own), Count(all))
	switch {
	case pooled == 0:
		return text
	case own == 0:
		return fmt.Sprintf("Showing %s of %s series, pooled", Count(pooled), Count(all))
	case own+pooled == all:
		return text + "; the rest are pooled"
	}
	return fmt.Sprintf("%s; %s more pooled", text, Count(pooled))
}
