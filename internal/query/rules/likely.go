package rules

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"kpiserver/facets"
	"kpiserver/kpi"
)

// The words in a metric's name that say whether it adds up, from the strongest to the weakest.
//
//nolint:misspell // the words are in several languages
var (
	// A ratio or a level never adds up, whatever it is of: "sales per store", "stock value".
	levelWords = wordsOf(`per avg average mean median min minimum max maximum std stddev percentile p50 p90 p95 p99
		rate ratio percent percentage pct fraction index score rating rank probability
		temperature temp humidity pressure speed latency utilization utilisation age
		balance level stock instock inventory onhand headcount population reading odometer capacity limit
		cumulative cum running ytd mtd qtd lifetime mrr arr dau wau mau active unique
		durchschnitt mittelwert satz quote anteil prozent temperatur bestand saldo zahlerstand kontostand
		taux moyenne pourcentage solde tasa promedio porcentaje temperatura`)
	// A wait is judged by its usual length, in whatever unit: "first reply time in minutes".
	waitWords = wordsOf("reply response resolution wait waiting handle handling lead cycle delivery shipping processing turnaround")
	timeWords = wordsOf("time duration second minute hour day")
	// These make an amount of what would be a price: "total price", "discount amount".
	amountWords = wordsOf("amount amt subtotal betrag montant importe importo bedrag")
	wholeWords  = wordsOf("total extended sum gesamt summe totale totaal")
	priceWords  = wordsOf(`price unitprice listprice unitcost msrp discount share margin markup
		preis einzelpreis stuckpreis rabatt prix remise precio descuento prezzo sconto preco prijs`)
	flowWords = wordsOf(`sale sold revenue turnover income earning profit loss cost cogs expense expenditure spend spending
		freight shipping tax vat fee tip commission refund refunded payment payout debit credit deposit withdrawal donation
		quantity qty units count volume order booking purchase transaction ticket shipment delivery signup registration
		visit visitor view pageview click impression session download install request error call incident
		conversions leads hires joiners leavers resignation termination cancellation ebit ebitda salaries wages payroll
		attendance admission breach birth death passenger trip ride
		rain rainfall precipitation precip prcp snowfall consumption production generation emission energy
		umsatz absatz mwst erlos gewinn kosten einnahmen ausgaben menge anzahl stuck verbrauch niederschlag regen besucher
		vente recette quantite cout consommation pluie venta ingreso cantidad coste costo gasto consumo lluvia
		vendite ricavi quantita venda receita quantidade omzet aantal`)
	// These add up over events, but may be levels in a regular series.
	eventWords = wordsOf(`value net gross paid charge charged billed due item piece point hour minute spent
		distance km mile weight byte reply reopen netto brutto wert stunden valor`)

	flowUnits  = wordsOf("wh kwh mwh gwh twh kj mj kcal pcs")
	moneyUnits = wordsOf("usd eur gbp jpy cny chf cad aud nzd sek nok dkk pln czk huf inr brl mxn zar kr")
)

// LikelySubject is what a reader would first want of a metric that has no rule
// set: facets.Sum if its name and unit say that it adds up, else facets.Average.
// events says that it belongs to a table of rows, such as orders.
func LikelySubject(metric kpi.Metric, events bool) facets.Subject {
	if metric.CountsRows || metric.EmptyIsZero || addsUp(metric, events) {
		return facets.Sum
	}
	return facets.Average
}

func addsUp(metric kpi.Metric, events bool) bool {
	name := metric.Key + " " + metric.Name
	words := splitWords(name)
	unit := strings.ToLower(metric.Unit)
	switch {
	case strings.ContainsAny(unit, "%‰°/") || strings.ContainsAny(name, "%‰°"):
		return false
	case levelWords.hasAny(words) || isPerUnit(words) || waitWords.hasAny(words) && timeWords.hasAny(words):
		return false
	case amountWords.hasAny(words):
		return true
	case priceWords.hasAny(words):
		return wholeWords.hasAny(words)
	case flowWords.hasAny(words) || flowUnits.hasAny(words) || flowUnits[unit]:
		return true
	}
	isMoney := moneyUnits[unit] || moneyUnits.hasAny(words) || strings.ContainsFunc(unit, isCurrencySign)
	return events && (isMoney || wholeWords.hasAny(words) || eventWords.hasAny(words))
}

// isPerUnit tells "unit cost" from "unit sales".
func isPerUnit(words []string) bool {
	at := slices.Index(words, "unit")
	return at >= 0 && at+1 < len(words) && slices.Contains([]string{"cost", "amount", "value", "profit"}, words[at+1])
}

func isCurrencySign(r rune) bool { return unicode.Is(unicode.Sc, r) }

// The names of totals, with their words run together.
var (
	totalNames = wordsOf(`total totals subtotal subtotals grandtotal overalltotal nationaltotal worldtotal globaltotal
		companytotal grouptotal totalgeneral totaloverall sum overall all combined bothsexes
		world worldwide wholeworld global europeanunion euroarea eurozone oecd oecdtotal oecdmembers
		gesamt insgesamt summe gesamtsumme gesamtergebnis alle welt totale totaux totaal ensemble tous monde todos mundo
		итого всего 合计 合計 总计`)
	// These make a total after "all" or "total".
	wholes = wordsOf(`regions countries states areas markets stores sites locations branches departments teams
		products items categories types groups segments sectors industries channels sources customers
		ages persons people sexes genders causes users devices entities`)
	unionOfStates = regexp.MustCompile(`^(eu|ea|euro area|european union) ?\d\d( |$)`)
)

// LooksLikeTotal reports whether the name of an entity or a group suggests that
// it is the total of the others.
func LooksLikeTotal(name string) bool {
	words := strings.FieldsFunc(fold(name), isSeparator)
	switch {
	case totalNames[strings.Join(words, "")]:
		return true
	case len(words) == 0:
		return false
	case words[0] == "all" || words[0] == "total":
		return len(words) == 2 && wholes[words[1]] || words[0] == "total" && slices.Contains(words, "all")
	}
	return words[0][0] == 'e' && unionOfStates.MatchString(strings.Join(words, " "))
}

type wordSet map[string]bool

func wordsOf(list string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// hasAny reports whether the set has one of the words, or its singular.
func (s wordSet) hasAny(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool {
		stem, endsInIes := strings.CutSuffix(word, "ies")
		return s[word] || s[strings.TrimSuffix(word, "s")] || s[strings.TrimSuffix(word, "es")] || endsInIes && s[stem+"y"]
	})
}

var camelHump = regexp.MustCompile(`(\p{Ll}{2})(\p{Lu})`) // two letters, so that kWh stays whole

// splitWords gives the words of "UnitPrice" or "unit_price", folded.
func splitWords(name string) []string {
	return strings.FieldsFunc(fold(camelHump.ReplaceAllString(name, "$1 $2")), isSeparator)
}

func isSeparator(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// fold gives text in lower case and without accents.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text))
}
