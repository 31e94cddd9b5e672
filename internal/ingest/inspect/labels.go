package inspect

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// privateTerm is an address, a way to reach someone, free text or a machine's own code.
	privateTerm = regexp.MustCompile(`address|street|phone|e ?mail|zip|postal|postcode|comment|descr|` +
		`(first|last|middle|sur|given|family|nick) ?name|contact (name|title)|` +
		`\b(fax|tel|mobile|extension|url|uri|link|path|file|filename|image|photo|picture|avatar|home ?page|website|notes?|desc|subject|body|summary|` +
		`message|text|memo|remarks?|content|ip|user agent|slug|courtesy|salutation|prefix|suffix|ssn|iban|vat|passport|cc|card (number|no)|last ?4|login)\b`)
	classTerm = regexp.MustCompile(`(categ(ory)?|genre|channel|segment|region|department|brand|product ?line|family|team|queue|plan|tier)$`)
	groupTerm = regexp.MustCompile(`(country|nation|status|type|kind|priority|severity|method|mode|group|class|source|stage|industry|` +
		`territory|market|currency|rating|reason|gender|store|shop|branch|^state)$`)
	townTerm = regexp.MustCompile(`\b(city|town|state|province|county|district)$`)
	codeTerm = regexp.MustCompile(`(status|state|type|kind|priority|severity|category|channel|class|tier|stage|flag|region|method|mode|gender)$`)
	flagTerm = regexp.MustCompile(`^(is|has|can|was|use) `)

	fullNameTerm  = regexp.MustCompile(`^((full|display|company|english) ?)?name$`)
	firstNameTerm = regexp.MustCompile(`^(first|given) ?name$`)
	lastNameTerm  = regexp.MustCompile(`^(last|sur|family) ?name$`)
	otherNameTerm = regexp.MustCompile(`^(title|label|user ?name)$`)
	flagText      = regexp.MustCompile(`^[01]$`)
)

// fewRows is so few that a label need not repeat in them.
const fewRows = 20

// label returns the columns that name a row, to be joined by a space. It may be empty.
func (t *table) label() []*column {
	named := func(test func(term string) bool) *column {
		return t.first(func(c *column) bool {
			isText := !c.isEmpty() && !c.numeric && c.timeFormat == ""
			return isText && test(c.term) && c.filled*10 >= t.rows*9 && c != t.key() && !c.isReference()
		})
	}
	noun := strings.ReplaceAll(t.noun, " ", "")
	own := named(func(term string) bool {
		whose := strings.TrimSuffix(strings.TrimPrefix(strings.ReplaceAll(term, " ", ""), "english"), "name")
		return fullNameTerm.MatchString(term) || whose == noun || strings.HasSuffix(term, "name") && strings.HasSuffix(noun, whose)
	})
	if own != nil {
		return []*column{own}
	}
	if key := t.first(func(c *column) bool { return c.isInUniqueKey() && c.nameBeside() != nil }); key != nil {
		return []*column{key.nameBeside()}
	}
	first, last := named(firstNameTerm.MatchString), named(lastNameTerm.MatchString)
	if first != nil && last != nil {
		return []*column{first, last}
	}
	if last != nil {
		return []*column{last}
	}
	other := named(func(term string) bool {
		return otherNameTerm.MatchString(term) || term == t.noun+" description" || term == t.noun+" title"
	})
	if other != nil {
		return []*column{other}
	}
	return nil
}

// nameBeside returns customer_name for customer_id, or nil.
func (c *column) nameBeside() *column {
	if !c.isNamedAsKey() {
		return nil
	}
	return c.table.first(func(other *column) bool { return other.term == c.referent+" name" && !other.isEmpty() })
}

// isFlag is true of yes or no.
func (c *column) isFlag() bool {
	if c.isEmpty() || c.duration {
		return false
	}
	isBit := c.numeric && c.allMatch(flagText) && !amountTerm.MatchString(c.term)
	return strings.HasPrefix(c.typeName, "bool") || isBit && (flagTerm.MatchString(c.term) || c.table.rows > fewRows || c.typeName == "tinyint")
}

// isCode is true of whole numbers that stand for a class, as those of a status do.
func (c *column) isCode() bool {
	return c.numeric && !c.hasFractions() && codeTerm.MatchString(c.term)
}

// isRepeatingKey is true of a key such as customer_id, whose different values are worth counting.
func (c *column) isRepeatingKey() bool {
	if !c.isNamedAsKey() && !c.foreign || c.timeFormat != "" || c == c.table.key() || c.hasFractions() && c.numeric {
		return false
	}
	referent := c.referent
	if c.isEmpty() || privateTerm.MatchString(c.term) || c.isContactNumber() || clerkTerm.MatchString(referent) || positionTerm.MatchString(c.term) {
		return false
	}
	if endsWith(c.table.noun, referent) { // the row's own number, which may repeat for each tenant
		return !c.isInUniqueKey() && c.distinct < c.filled
	}
	return c.distinct < c.filled || customerNoun.MatchString(referent)
}

// isLabel is true of a column that sorts its table's rows into groups.
func (c *column) isLabel() bool {
	isCoded := c.isFlag() || c.isCode()
	if !isCoded && (!c.isText() || c.isProse()) || privateTerm.MatchString(c.term) || c == c.table.key() {
		return false
	}
	variety := c.variety()
	switch {
	case variety == 1 && !c.hasBlanks: // but the rows that were not read may differ
		return c.table.rows == countedRows && c.isTelling()
	case c.isTelling() && variety <= mostGroups, townTerm.MatchString(c.term):
		return true
	case labelName.MatchString(c.term) && variety > mostGroups/4:
		return partyNoun.MatchString(c.subject()) || productNoun.MatchString(c.subject())
	case c.table.rows <= fewRows:
		return variety < c.table.rows
	case customerNoun.MatchString(c.term): // of whom there may be too many to repeat often in the rows that were read
		return variety < c.filled
	}
	return variety*2 <= c.filled
}

// isTelling is true of the name of something that a business breaks its figures down by.
func isTelling(words string) bool {
	return classTerm.MatchString(words) || groupTerm.MatchString(words)
}

func (c *column) isTelling() bool {
	return isTelling(c.referent)
}

// isProse is true of sentences.
func (c *column) isProse() bool {
	const mostWords = 5 // on average
	words := 0
	for _, text := range c.samples {
		words += len(strings.Fields(text))
	}
	return words > mostWords*len(c.samples) || slices.ContainsFunc(c.samples, func(text string) bool { return strings.Contains(text, "@") })
}
