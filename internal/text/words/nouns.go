package words

import (
	"cmp"
	"fmt"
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
	`client code company contact continent country county course currency customer day deal department device district driver employee ` +
	`genre group guest host id invoice issue item key kind label language lead location machine manager market member merchant ` +
	`method mode model name number order owner page partner patient payment plan player priority product project reason region ` +
	`rep room segment seller server service session shipment shipper shop site sku source state station status store student ` +
	`subscriber supplier tag team territory ticket track transaction type user vendor visitor warehouse zone ` +
	`area building clinic division facility factory hospital hotel industry office org organisation organization plant ` +
	`province route school sector sensor town vehicle `

func lastWord(name string) string { return name[strings.LastIndexAny(name, " -/")+1:] }

func isCountable(noun string) bool { return isListed(countable, strings.ToLower(noun)) }

// Thing names what one value of a column stands for: "customer" of Customer, customer_id or CustomerName.
func Thing(column string) string {
	name := Phrase(column)
	thing := Phrase(strings.TrimRight(strings.TrimSuffix(name, lastWord(name)), " -/"))
	if isIdentifier(lastWord(name)) && isCountable(lastWord(thing)) {
		return thing
	}
	return name
}

func isIdentifier(noun string) bool {
	return isListed("code id key name number", strings.ToLower(noun))
}

// Things is the plural of [Thing]. It is empty if that is not known, or would be just "names" or "IDs".
func Things(column string) string {
	thing := Thing(column)
	if isIdentifier(thing) || !isCountable(lastWord(thing)) {
		return ""
	}
	return Several(thing)
}

// NotAllReported is for a value that pools fewer things than usual. things may be empty.
func NotAllReported(things string) string {
	if things == "" {
		return "Some data is missing"
	}
	return "Not all " + things + " reported"
}

// Several names more than one of a classification's groups: "customers", "Order IDs".
// A name may be in any language, so one that is not known gives "Kunde values".
func Several(name string) string {
	noun := lastWord(name)
	lower := strings.ToLower(noun)
	switch {
	case !isCountable(noun):
		return name + " values"
	case strings.HasSuffix(lower, "s") || strings.HasSuffix(lower, "ch"):
		return name + "es"
	case strings.HasSuffix(noun, "y") && lower != "day" && lower != "key":
		return strings.TrimSuffix(name, "y") + "ies"
	}
	return name + "s"
}

// Showing says how many of all series are shown as themselves, and how many more as one.
// things says what they are, such as "customers", and may be empty.
func Showing(own, pooled, all int, things string) string {
	things = cmp.Or(things, "series")
	text := fmt.Sprintf("Showing %s of %s %s", Count(own), Count(all), things)
	switch {
	case pooled == 0:
		return text
	case own == 0:
		return fmt.Sprintf("Showing %s of %s %s, pooled", Count(pooled), Count(all), things)
	case own+pooled == all:
		return text + "; the rest are pooled"
	}
	return fmt.Sprintf("%s; %s more pooled", text, Count(pooled))
}
