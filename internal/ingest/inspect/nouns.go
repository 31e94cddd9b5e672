package inspect

import (
	"cmp"
	"regexp"
	"strings"
)

const (
	eventWords = `order|invoice|payment|transaction|ticket|booking|reservation|rental|purchase|refund|return|shipment|delivery|` +
		`subscription|receipt|charge|expense|donation|claim|loan|incident|issue|case|task|deal|opportunity|lead|quote|appointment|` +
		`trip|signup|registration|enrollment|payout|transfer|creditmemo|bill|review|call`
	customerWords = `customer|cust|client|user|account|member|buyer|patient|student|guest|subscriber|partner|requester|donor|tenant`
	staffWords    = `employee|staff|agent|rep|salesperson|assignee|owner|manager|supplier|supp|vendor|seller|shipper|carrier`
	partyWords    = customerWords + `|` + staffWords + `|person|contact|company|organi[sz]ation|store|shop|branch|office|warehouse`
	productWords  = `product|item|article|part|sku|variant`
	placeWords    = `address|city|state|province|county|country|nation|region|territory|location|geography|continent`
)

// What the names in a business's schema tend to mean. A table is matched by its noun, and a column by its term.
var (
	eventNoun        = regexp.MustCompile(`(\b|sales)(` + eventWords + `)( ?header)?$`)
	tradeNoun        = regexp.MustCompile(`\b(` + eventWords + `|sale|fact|revenue|ledger|posting)s?\b`)
	figureNoun       = regexp.MustCompile(`\b(case|return|call|charge|transfer|trip|incident|lead|signup|registration)$`) // also a daily figure
	lineNoun         = regexp.MustCompile(`(\b|order|invoice|line|sales)(line|item|detail|position)$`)
	periodicNoun     = regexp.MustCompile(`\b(hourly|daily|weekly|monthly|yearly|per|by|snapshot)\b`)
	stockNoun        = regexp.MustCompile(`\b(stock|inventory|snapshot|holding|balance|price|pricelist)\b`)
	spendingNoun     = regexp.MustCompile(`\b(purchase|purchasing|expense|refund|return|creditmemo|cart|basket|quote|supplier|vendor)\b`)
	copyNoun         = regexp.MustCompile(`\b(aggregated|grid|backup|bak|tmp|temp|idx|replica)\b`)
	housekeepingNoun = regexp.MustCompile(`^(django|ar internal|ir|active storage|flyway|alembic|knex|celery|oauth2?|cron)\b|` +
		`actionscheduler|databasechangelog|\b(migration|cache|token|password reset|(failed|delayed) job)$`)
	calendarNoun = regexp.MustCompile(`^(d )?(date|day|calendar|time|period)$`)
	customerNoun = regexp.MustCompile(`\b(` + customerWords + `)$`)
	staffNoun    = regexp.MustCompile(`\b(` + staffWords + `)$`)
	partyNoun    = regexp.MustCompile(`\b(` + partyWords + `)$`)
	productNoun  = regexp.MustCompile(`\b(` + productWords + `)$`)
	placeNoun    = regexp.MustCompile(`\b(` + placeWords + `)$`)

	instrumentTerm = regexp.MustCompile(`\b(station|host|server|sensor|device|machine|meter|node|room|symbol|ticker|plant|probe|interface)`)
	tradeTerm      = regexp.MustCompile(`(amount|price|revenue|\b(qty|quantity|sales|fee|cost|profit|subtotal|freight))$`)

	keySuffix   = regexp.MustCompile(` (id|key|code|no|nr|num|number|sk|fk|uid|uuid)$|^(id|fk) `)
	gluedSuffix = regexp.MustCompile(`(` + eventWords + `|` + partyWords + `|` + productWords + `|` + placeWords +
		`|line|date|category|type|status)(id|key|number|code|no)$`)
	tableAffix = regexp.MustCompile(`^(dim|tbl|lkp) | (dim|dimension|lookup|dataset|table|entity|master)$`)
)

// readNames works out the table's noun, and its columns' terms and referents.
func (t *table) readNames() {
	t.noun = singular(tableAffix.ReplaceAllString(wordsOf(t.name), ""))
	t.columnPrefix = sharedPrefix(t.columns)
	for _, c := range t.columns {
		c.term = strings.TrimPrefix(c.words(), t.columnPrefix+" ")
		if keySuffix.MatchString(c.term) {
			c.referent = keySuffix.ReplaceAllString(c.term, "")
		} else {
			c.referent = gluedSuffix.ReplaceAllString(c.term, "$1")
		}
	}
}

// sharedPrefix returns a short word that starts the name of every column, or nothing.
func sharedPrefix(columns []*column) string {
	const longest = 3
	prefix, _, _ := strings.Cut(columns[0].words(), " ")
	for _, c := range columns {
		if len(prefix) > longest || !strings.HasPrefix(c.words(), prefix+" ") {
			return ""
		}
	}
	return prefix
}

func (c *column) isNamedAsKey() bool { return c.referent != c.term }

func singular(words string) string {
	switch {
	case words == "people":
		return "person"
	case strings.HasSuffix(words, "ies"):
		return strings.TrimSuffix(words, "ies") + "y"
	case hasSuffix(words, "sses", "tuses", "xes", "ches", "shes"):
		return strings.TrimSuffix(words, "es")
	case hasSuffix(words, "ss", "tus"):
		return words
	}
	return strings.TrimSuffix(words, "s")
}

func plural(words string) string {
	switch {
	case hasSuffix(words, "s", "x", "ch", "sh"):
		return words + "es"
	case hasSuffix(words, "y") && !hasSuffix(words, "ay", "ey", "oy"):
		return strings.TrimSuffix(words, "y") + "ies"
	}
	return words + "s"
}

func hasSuffix(text string, suffixes ...string) bool {
	for _, suffix := range suffixes {
		if strings.HasSuffix(text, suffix) {
			return true
		}
	}
	return false
}

// endsWith is true if the last words of phrase are those of end.
func endsWith(phrase, end string) bool { return strings.HasSuffix(" "+phrase, " "+end) }

// snake turns words into a name for a URL.
func snake(words string) string { return cmp.Or(strings.ReplaceAll(words, " ", "_"), "unnamed") }
