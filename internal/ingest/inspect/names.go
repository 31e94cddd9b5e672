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

	// These judge numbers that could be times, in a column that timeName does not match.
	measuredName = regexp.MustCompile(`^(taken|measured|observed|sampled|captured|collected|logged|occurred|happened)\b`)
	eventName    = regexp.MustCompile(measuredName.String() + `|\b(seen|reported|polled|scraped|fetched|posted|placed|opened|closed|` +
		`started|finished|ended|inserted|modified|synced|utc|unix|moment|instant)\b`)
	calendarName = regexp.MustCompile(`\b(dates?|days?|calendar)$`)
	quantityName = regexp.MustCompile(`(bytes|octets|amount|balance|price|revenue|phone)$`)
	notTimeName  = regexp.MustCompile(`phone|bytes|octets|\b(tel|mobile|cell|fax|msisdn|contact|caller|callee|` +
		`number|num|serial|ref|reference|account|customer|user|order|invoice|ticket|barcode|ean|upc|gtin|isbn|imei|ssn|ip|ipv4|addr|` +
		`hash|crc|checksum|seed|version|build|born|dob)$|\b(size|bits|packets|rx|tx|used|free|written|transferred|memory|mem|disk|traffic|` +
		`capacity|quota|offset|count|counter|total|sum|amount|value|cents|cost|sales|salary|income|budget|profit|cap|gdp|usd|eur|` +
		`volume|population|views|energy|odometer)\b`)

	// These judge a column of the type TIME. Of downtime_start and start_delay, the last word tells.
	timeOfDayName = regexp.MustCompile(`^(time|t|ts|hour|tod|slot|(local|utc|event|obs|reading|log|order) time)$|\bof day$|` +
		`(\b(at|from|to|until|in|out)|\b(start|begin|end|finish|stop|open|clos|arriv|depart|schedul|creat|updat|record|measur|observ)(s|e|es|ed|ing|al|ure)?|` +
		`clock|sunrise|sunset|alarm|cutoff|deadline|checkin|checkout|bed|wake)( ?time)?$`)
	durationName = regexp.MustCompile(`duration|elapsed|latency|(down|up|run|over|idle|lead|cycle|air|play) ?time|` +
		`\b(dur|wait|waiting|waited|delay|lag|lap|pace|length|spent|taken|took|worked|hours|outage|idle|pause|break|talk|hold|handle|handling|` +
		`response|processing|travel|sleep|slept|total|avg|average|mttr|mtbf)\b`)

	entityName      = regexp.MustCompile(`\b(` + entityWords + `)`)
	wholeEntityName = regexp.MustCompile(`^(` + entityWords + `)( num| number)?$`)
	metricName      = regexp.MustCompile(`\b(metric|variable|param|parameter|element|data ?type|indicator|measure|measurement|kpi|quantity|pollutant|counter|signal)s?\b`)
	kindName        = regexp.MustCompile(`\b(type|kind)$|^(name|key|field|item|channel|series)$`)
	valueName       = regexp.MustCompile(`^((metric|measure|measurement|measured|sensor|obs|data|kpi|num|numeric) )?(value|val|reading|mean|state)$`)
	unitName        = regexp.MustCompile(`^(units?|uom|unit of measure(ment)?)$`)
	groupName       = regexp.MustCompile(`\b(region|state|country|continent|zone|area|group|team|department|category|class|type|kind)$`)

	// Numbers that are not worth a chart.
	fixtureName = regexp.MustCompile(`^(lat|latitude|lon|lng|long|longitude|ns|year|quarter|month|week|day|weekday|hour|minute|second|version|interval|us units)$`)
	phoneName   = regexp.MustCompile(`(phone|\b(tel|mobile|cell|fax|msisdn))( ?(number|num|\d))?$`)
	contactName = regexp.MustCompile(`\b(extension|ext|post(al)? ?code|zip ?code|postal|plz|ssn|ip|reports ?to|(created|updated|modified|approved) by)$`)
	summaryName = regexp.MustCompile(`\b(min|max|sum|avg|count)\b`)

	opaqueType      = regexp.MustCompile(`blob|bytea|binary|json|xml|geometry|geography|\bpoint|polygon|vector|\[\]|^bit$|^time with time zone`)
	clockType       = regexp.MustCompile(`^time( without time zone)?$`)
	ownTimeType     = regexp.MustCompile(`^(date|datetime|timestamp)\b`)
	zonelessType    = regexp.MustCompile(`without time zone`)
	plainNumberType = regexp.MustCompile(`int|real|float|double|dec|num`)
	textType        = regexp.MustCompile(`char|text|clob`)
	numberType      = regexp.MustCompile(`^(bool|money|interval)`) // whose text is no plain number

	clockText   = regexp.MustCompile(`^(-?)(\d+):[0-5]\d:[0-5]\d(\.\d+)?$`)
	phoneText   = regexp.MustCompile(`^\+?\d{7,}(\.0)?$`)
	zeroText    = regexp.MustCompile(`^0(\.0*)?$`)
	moneyText   = regexp.MustCompile(`\.\d\d$`)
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
