package inspect

import (
	"regexp"
	"strings"
)

const entityWords = `entity|station|host|server|sensor|device|site|location|store|shop|machine|meter|node|room|city|country|symbol|ticker|branch|plant`

// What names and types tend to mean. A name is matched as its words; see wordsOf.
var (
	identifierName = regexp.MustCompile(`\b(id|uuid|guid|key|code|no|nr|pk|fk|sk|zip|sku|index|seq)$|^id\b|(item|host|user|group|row|object|device|sensor|station|node|site)id$`)
	genericName    = regexp.MustCompile(`^(id|key|code|name|uuid|title|label|description)$`)
	secretName     = regexp.MustCompile(`passw|passphrase|\bpass\b|pwd|secret|token|psk|hash|\bsalt\b|credential|snmp|\bpin\b|(private|api) ?key`)
	labelName      = regexp.MustCompile(`(name|title|label|alias)$`)
	codeName       = regexp.MustCompile(`\b(key|code|slug|id)$`)
	remarkName     = regexp.MustCompile(`\b(status|flags?|quality|conditions?|direction|currency|attributes)\b`)
	proseName      = regexp.MustCompile(`\b(description|comments?|notes?|message|error|url|email|phone|address|path|query)\b`)

	timeName      = regexp.MustCompile(`time|date|stamp|clock|epoch|\b(ts|t|dt|at|on|day|hour|week|month|year|yr|when|start|period|created|recorded|updated)\b`)
	monthName     = regexp.MustCompile(`\b(month|period|date|ym|yyyymm|yearmonth)( id| key)?$`)
	yearName      = regexp.MustCompile(`\b(year|yr)\b`)
	plainTimeName = regexp.MustCompile(`^(date ?time|time ?stamp|time|date|ts|clock|day)$|\b(start|measured|recorded|observed)\b`)
	asideTimeName = regexp.MustCompile(`\b(created?|inserted|imported|loaded|updated?|modified|changed|deleted|last|end|ended|until|due|expires?|birth|min ?time|max ?time)\b`)

	entityName      = regexp.MustCompile(`\b(` + entityWords + `)`)
	wholeEntityName = regexp.MustCompile(`^(` + entityWords + `)( num| number)?$`)
	metricName      = regexp.MustCompile(`\b(metric|variable|param|parameter|element|data ?type|indicator|measure|measurement|kpi|quantity|pollutant|counter|signal)s?\b`)
	kindName        = regexp.MustCompile(`\b(type|kind)$|^(name|key|field|item|channel|series)$`)
	valueName       = regexp.MustCompile(`^((metric|measure|measurement|measured|sensor|obs|data|kpi|num|numeric) )?(value|val|reading|mean|state)$`)
	unitName        = regexp.MustCompile(`^(units?|uom|unit of measure(ment)?)$`)
	groupName       = regexp.MustCompile(`\b(region|state|country|continent|zone|area|group|team|department|category|class|type|kind)$`)

	// Numbers that are not worth a chart.
	fixtureName = regexp.MustCompile(`^(lat|latitude|lon|lng|long|longitude|ns|year|quarter|month|week|day|weekday|hour|minute|second|version|interval|us units)$`)
	summaryName = regexp.MustCompile(`\b(min|max|sum|avg|count)\b`)

	opaqueType      = regexp.MustCompile(`blob|bytea|binary|json|xml|geometry|geography|\bpoint|polygon|vector|\[\]|^bit$|^time( |$)`)
	ownTimeType     = regexp.MustCompile(`^(date|datetime|timestamp)\b`)
	zonelessType    = regexp.MustCompile(`without time zone`)
	plainNumberType = regexp.MustCompile(`int|real|float|double|dec|num`)
	numberType      = regexp.MustCompile(`^(bool|money|interval)`) // whose text is no plain number

	monthText   = regexp.MustCompile(`^(1[7-9]|2[01])\d\d[-/](0[1-9]|1[0-2])$`)
	monthNumber = regexp.MustCompile(`^(19|20)\d\d(0[1-9]|1[0-2])$`)

	wordStart = regexp.MustCompile(`(\p{Ll}|\d)(\p{Lu})`)
	wordBreak = regexp.MustCompile(`[^\pL\pN]+`)
	trimmings = regexp.MustCompile(`^(dim|tbl) | ?id$| (key|code|name|info|list)$`)
)

// wordsOf turns stationID and STATION_ID into "station id".
func wordsOf(name string) string {
	return strings.TrimSpace(strings.ToLower(wordBreak.ReplaceAllString(wordStart.ReplaceAllString(name, "$1 $2"), " ")))
}

func (c *column) words() string { return wordsOf(c.name) }

// stem is the same for cities, city_id and CityCode.
func stem(name string) string {
	words := trimmings.ReplaceAllString(wordsOf(name), "")
	if singular, found := strings.CutSuffix(words, "ies"); found {
		return singular + "y"
	}
	return strings.TrimRight(words, "es")
}
