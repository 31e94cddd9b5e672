package words

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"kpiserver/kpi"
)

// Title makes a heading of a key: "Net generation" of net_generation, "Page views" of PageViews.
// Acronyms, formulas and units such as GDP, PT08.S1(CO) and kWh stay as they are.
func Title(key string) string {
	parts := wordsOf(key)
	if len(parts) == 0 {
		return key
	}
	title := strings.Join(parts, " ")
	if !takesCapital.MatchString(title) || isListed(lowerCaseUnits, parts[0]) {
		return title
	}
	letter, size := utf8.DecodeRuneInString(title)
	return string(unicode.ToTitle(letter)) + title[size:]
}

// MetricTitle is the name that a metric was given, or else the [Title] of its key.
// A file of times and a column called "value" says what it holds by its own name.
func MetricTitle(metric kpi.Metric) string {
	if !metric.Unnamed {
		return metric.Name
	}
	if metric.StandIn && isListed("value values", strings.ToLower(metric.Key)) {
		return cmp.Or(FileTitle(metric), Title(metric.Key))
	}
	return Title(metric.Key)
}

// FileTitle is the [Title] of the first file that holds a metric, or empty if none does.
func FileTitle(metric kpi.Metric) string {
	return Title(extensions.ReplaceAllString(metric.Files, ""))
}

// TargetTitles takes the names of the metrics that are a target's bounds, and
// the target itself. A name that is just the key becomes its [Title].
func TargetTitles(names, keys kpi.Target) kpi.Target {
	if names.MinMetric == keys.MinMetric {
		names.MinMetric = Title(keys.MinMetric)
	}
	if names.MaxMetric == keys.MaxMetric {
		names.MaxMetric = Title(keys.MaxMetric)
	}
	return names
}

// Phrase is [Title] for the middle of a sentence: "ship country" of ShipCountry. Words
// lose their capitals only if they end in a known noun, as other languages need them.
func Phrase(key string) string {
	phrase := strings.Join(wordsOf(key), " ")
	if !isCountable(lastWord(phrase)) {
		return cmp.Or(phrase, key)
	}
	return letters.ReplaceAllStringFunc(phrase, func(word string) string {
		if capitalised.MatchString(word) {
			return strings.ToLower(word)
		}
		return word
	})
}

const (
	// spellings are how these words are written, where a key has them in lower case.
	spellings = `API ARPU ARR AWS CO2 CPU CSAT CTR DAU DNS EBITDA EC2 EUR GB GBP GDP GPU GWh HTTP ID IP KPI kW kWh MAU MB MRR ` +
		`MW MWh NO2 NPS PM10 PM25 ROI SKU SLA SO2 SQL TB TWh UK URL USA USD UTC VAT YoY YTD`
	lowerCaseUnits = `cm ft kg km lb lbs mg ml mm mph ms ppb ppm µg μg µs μs`
	// shortWords are those of two letters that are no part of a symbol, as the Gi of GiB is.
	shortWords = `as at by id in is no of on or to up vs`
)

var (
	// takesCapital is not true of symbols such as pH and p95, nor of a letter alone.
	takesCapital = regexp.MustCompile(`^(\p{Ll}{3}|\p{Ll}{2}($|[- ])|[a-z][- ]\p{Ll}{2})`)
	// joinedWords are keys such as page-views and disk.free.
	joinedWords = regexp.MustCompile(`^\p{Ll}{2,}([-.]\p{Ll}{2,})+$`)
	capitalised = regexp.MustCompile(`^\p{Lu}\p{Ll}{2}`)
	extensions  = regexp.MustCompile(`\.\w+(\.gz)?(, .*)?$`) // and the names of further files
	letters     = regexp.MustCompile(`\pL+`)
)

func isListed(list, word string) bool {
	for listed := range strings.FieldsSeq(list) {
		if listed == word {
			return true
		}
	}
	return false
}

// wordsOf splits a key. One with spaces was written for people, so its capitals are taken as meant.
func wordsOf(key string) []string {
	text := strings.ReplaceAll(key, "_", " ")
	if strings.Contains(key, " ") {
		return strings.Fields(text)
	}
	if joinedWords.MatchString(key) {
		text = strings.NewReplacer("-", " ", ".", " ").Replace(key)
	}
	var parts []string
	for field := range strings.FieldsSeq(text) {
		for i, part := range humps(field) {
			if lower := strings.ToLower(part); i > 0 && (capitalised.MatchString(part) || isShortWord(part)) {
				part = lower
			}
			parts = append(parts, spelled(part))
		}
	}
	return parts
}

func isShortWord(text string) bool {
	lower := strings.ToLower(text)
	return isListed(shortWords, lower) && text[1:] == lower[1:]
}

func spelled(word string) string {
	for spelling := range strings.FieldsSeq(spellings) {
		if strings.EqualFold(word, spelling) && word == strings.ToLower(word) {
			return spelling
		}
	}
	return word
}

// humps splits camelCase before each capital that ends or starts a word.
func humps(text string) (parts []string) {
	start := 0
	for i, letter := range text {
		if unicode.IsUpper(letter) && isBoundary(text[start:i], text[i:]) {
			parts = append(parts, text[start:i])
			start = i
		}
	}
	return append(parts, text[start:])
}

var (
	endsWord    = regexp.MustCompile(`\pL\p{Ll}{2}$`)
	endsSymbols = regexp.MustCompile(`[\pL\d]{2}$`)
)

// isBoundary is false within kWh, mmHg, iPhone and McDonald.
func isBoundary(before, after string) bool {
	if endsWord.MatchString(before) || isShortWord(before) {
		return true
	}
	return capitalised.MatchString(after) && endsSymbols.MatchString(before) && before != "Mc"
}
