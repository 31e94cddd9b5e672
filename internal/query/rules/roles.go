package rules

import (
	"slices"

	"kpiserver/kpi"
)

//nolint:misspell // the words are in several languages
var (
	// These say what is there at a time: they add up over entities, and not over time.
	stockWords = wordsOf(`headcount employee staff fte subscriber member seats
		balance stock instock inventory onhand mrr arr bestand saldo kontostand solde`)
	// These are stocks too, but a country that stops reporting still has its people.
	populationWords = wordsOf("population pop inhabitant resident einwohner")
	recurringWords  = wordsOf("mrr arr")
	// These make a stock's word part of something else: "stock price", "population growth".
	notStockWords = wordsOf(`per avg average mean median min minimum max maximum rate ratio percent percentage pct share fraction
		index score price density growth change age new quote anteil prozent`)
	// These add up over time, and not over places: two gauges do not double the rain.
	depthWords = wordsOf(`rain rainfall precipitation precip prcp snow snowfall sunshine evaporation
		niederschlag regen pluie lluvia`)
	temperatureWords = wordsOf("temperature temp tmax tmin tavg tmean tobs dewpoint temperatur temperatura celsius fahrenheit")
	// These count things, whatever the money that was paid for them.
	countWords = wordsOf("quantity qty units count orders menge anzahl quantite cantidad")
	// These end the name of a table whose rows are parts of something.
	lineWords   = wordsOf("row line detail item position")
	incomeWords = wordsOf("sale revenue turnover income amount total umsatz betrag netto erlos vente venta ingreso omzet")
	resultWords = wordsOf("profit margin earning ebit ebitda gewinn ergebnis")
	// These describe another metric, or the row.
	asideWords = wordsOf(`target budget plan planned goal forecast quota soll ziel
		sd sdev std stddev stderr unc uncertainty ci flag attribute ndays nobs
		id lat latitude lon lng longitude elevation year month weekday`)
)

func wordsOfName(metric kpi.Metric) []string { return splitWords(metric.Key + " " + metric.Name) }

// IsStock reports whether a metric's name says that it is an amount at a time, as a population is.
func IsStock(metric kpi.Metric) bool {
	words := wordsOfName(metric)
	return (stockWords.hasAny(words) || populationWords.hasAny(words)) && !notStockWords.hasAny(words) && metric.Unit != "%"
}

// IsPopulation tells the stocks that are unknown where an entity has no measurement. Others are then gone, as a closed account's is.
func IsPopulation(metric kpi.Metric) bool { return populationWords.hasAny(wordsOfName(metric)) }

// IsDepth reports whether a metric's name says that it is an amount at a place, as rainfall is.
func IsDepth(metric kpi.Metric) bool { return depthWords.hasAny(wordsOfName(metric)) }

// IsTemperature goes by a name such as "Air temp" or "t_max", for a metric without a unit.
func IsTemperature(metric kpi.Metric) bool {
	words := wordsOfName(metric)
	return metric.Unit == "" && len(words) > 0 && (temperatureWords.hasAny(words) || words[0] == "t") && !addsUp(metric, false)
}

// Prominence is how much a review would want of a metric. Less is more.
type Prominence uint8

// The degrees of prominence.
const (
	Income   Prominence = iota
	Result              // also whatever its owner has given a target or a formula
	Amount              // anything else that adds up
	Level               // what does not
	RowCount            // of a file, or of orders' lines
	Aside               // a budget, an uncertainty
)

// ProminenceOf goes by a metric's name and settings. addsUp says that it opens on a total.
func ProminenceOf(metric kpi.Metric, addsUp bool) Prominence {
	words := splitWords(metric.Key)
	switch {
	case len(words) > 0 && asideWords.hasAny(words[len(words)-1:]), slices.Contains(words, "target"), slices.Contains(words, "budget"):
		return Aside
	case metric.CountsRows && len(words) > 0 && lineWords.hasAny(words[len(words)-1:]):
		return RowCount
	case addsUp && incomeWords.hasAny(words), recurringWords.hasAny(words) && IsStock(metric):
		return Income
	case addsUp && resultWords.hasAny(words), metric.Formula != "", !metric.Target.IsZero():
		return Result
	case addsUp:
		return Amount
	}
	return Level
}
