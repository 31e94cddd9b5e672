package datafile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"kpiserver/internal/ingest/datafile/cell"
)

// Headers are only hints: what the cells hold, and how they repeat, comes first.
//
//nolint:misspell // the words are in several languages
var (
	dateWords = cell.Words(`date datetime timestamp time ts dt ds t epoch unix unixtime utc when period periode periodo
		datum zeit zeitpunkt zeitstempel zeitraum fecha data dato päivä tarih horodatage horodate tijdstip дата 日期 日付 时间 날짜`)
	stampWords    = cell.Words("date datum timestamp datetime epoch ts")
	clockWords    = cell.Words("time clock hhmm hrmn zeit uhrzeit heure hora ora orario tijd tid klokke czas время 時刻 时间")
	notClockWords = cell.Words("duration dauer durée duración elapsed length pace lap avg average total moving sunrise sunset spent")
	durationWords = cell.Words(`duration dauer durée duración durata duração duur elapsed length pace lap moving spent talk talktime
		hold holdtime wait waiting waittime handle handling aht wrap wrapup queue downtime uptime runtime playtime overtime idle
		delay latency lag worked billable asleep laufzeit wartezeit arbeitszeit gesprächszeit ausfallzeit fahrzeit`)
	// Columns with these words may hold durations or times of day, and with the next ones only times of day.
	amountWords = cell.Words(`avg average mean median total hours hrs minutes mins seconds secs response resolution processing cycle lead
		travel sleep watch screen session setup repair outage break`)
	instantWords = cell.Words(`start started begin end ended stop stopped finish finished from to until at in out open opened close closed
		arrival arrived departure departed sunrise sunset moonrise moonset local utc gmt clock day created of
		order sale purchase transaction event log sample observation reading beginn ende von bis uhrzeit`)
	spanWords      = cell.Words("on in to per") // after "time"
	looseHourWords = cell.Words("hours hrs h he hourend hourbeginning stunden heures horas ore")
	utcWords       = cell.Words("utc gmt")
	editedWords    = cell.Words("update updated modified edited revised published exported retrieved birth founded stand")
	partWords      = map[cell.Form]cell.Set{
		cell.Year:    cell.Words("year yr yyyy yy fy fiscalyear calendaryear isoyear jahr année an año anno ano jaar år rok vuosi yıl год 年 年份"),
		cell.Quarter: cell.Words("quarter qtr quartal trimestre kwartaal kvartal"),
		cell.Month:   cell.Words("month mon mo mm mnth monat mois mes mese maand månad måned miesiąc kuukausi ay месяц 月 月份"),
		cell.Week:    cell.Words("week wk isoweek weekofyear woche kw kalenderwoche semaine semana settimana vecka uge"),
		cell.Day:     cell.Words("day dd dy da dayofmonth tag jour día giorno dag dzień gün день 日"),
		cell.YearDay: cell.Words("doy dayofyear yday yearday jday julianday day"),
		cell.Hour:    cell.Words("hour hr hh hourending hourofday stunde heure hora ora uur godzina час"),
		cell.Minute:  cell.Words("minute min mn mi mm minuto minuut"),
		cell.Second:  cell.Words("second sec ss sekunde seconde segundo"),
	}
	halfWords      = cell.Words("half halfyear semester halbjahr semestre")
	seasonWords    = cell.Words("season saison temporada stagione fiscal financial geschäftsjahr schuljahr")
	edgeWords      = cell.Words("end ending ended start starting beginning")
	statisticWords = cell.Words("max maximum mx avg average mean median")
	zoneWords      = cell.Words("timezone tz tzid tzname utcoffset gmtoffset tzoffset timezoneoffset timezonename zeitzone fuseauhoraire zonahoraria")
	calendarWords  = cell.Words("weekday dayofweek dow wochentag decimaldate decimalyear datedecimal yearfraction timezone tz utcoffset")

	entityWords = cell.Words(`entity station site location place city town country nation host hostname server node instance
		device sensor meter machine plant store shop branch office team product sku item symbol ticker stock company firm
		customer client user employee person patient account project school hospital airport building room vehicle
		standort ort stadt land filiale gerät anlage produkt artikel kunde messstelle pays ville magasin produit capteur commune
		país ciudad estación tienda producto municipio paese città stazione negozio prodotto cidade estação loja produto stad winkel`)
	groupWords = cell.Words(`region state province county district continent area zone territory geo group category class segment
		department dept division sector channel brand sex gender name series
		bundesland kanton kreis gruppe kategorie abteilung département groupe catégorie provincia estado grupo categoría regione regio`)
	nameWords   = cell.Words("name title label nom nombre nome naam bezeichnung libellé")
	codeWords   = cell.Words("id code key uuid guid iso iso2 iso3 fips zip zipcode postcode plz sku wban wbanno código codice")
	numberWords = cell.Words("no nr nbr num number nummer")
	serialWords = cell.Words("order invoice serial ticket receipt transaction record row line part phone")
	rowWords    = cell.Words("index idx row rownames rowid no nr n unnamed unnamed0 x")
	metricWords = cell.Words(`metric metrics variable indicator datatype parameter param measure measurement element kpi field
		pollutant analyte kennzahl indikator messgröße merkmal indicateur paramètre mesure indicador parámetro métrica indicatore variabile`)
	seriesWords  = cell.Words("series seriesname name")
	regionWords  = cell.Words("region state province county district continent group category")
	noGroupWords = cell.Words("- -- ? n/a #n/a null nan")
	truthWords   = cell.Words("true false yes no wahr falsch")
	kindWords    = cell.Words("type kind key attribute quantity statistic typ art tipo")
	typeWords    = cell.Words("type kind typ tipo tier band variant version ward shift")
	valueWords   = cell.Words(`value values val obsvalue datavalue reading result measurement observation
		wert messwert valeur valor valore waarde värde verdi wartość значение 值 値`)
	unitWords = cell.Words("unit units uom unitofmeasure unitmeasure einheit unité unidad unità unidade eenheid currency währung")
	// Columns with these words are in the unit of what is measured, and with the next ones in none.
	quantityWords = cell.Words("min minimum max maximum avg average mean median value lower upper low high sd std stdev percentile")
	unitlessWords = cell.Words("count n number index aqi percent pct percentage ratio share rank score hour days qty quantity")
	remarkWords   = cell.Words(`note notes comment comments remark remarks description source status flag flags attributes quality qc
		footnote footnotes url weekday holiday season weather conditions events freq frequency
		bemerkung kommentar notiz quelle commentaire remarque comentario observaciones`)
	// Columns with these words are free text, and with the next ones unless their cells repeat.
	noteWords = cell.Words(`note notes comment comments remark remarks footnote footnotes
		bemerkung kommentar notiz commentaire remarque comentario observaciones`)
	proseWords = cell.Words(`description summary subject title message body text memo details narrative reference feedback url link
		address street beschreibung betreff verwendungszweck buchungstext libellé descripción concepto`)
	eventWords = cell.Words(`order orderid ordernumber orderno invoice invoiceid invoicenumber invoiceno ticket ticketid issue case incident
		receipt transaction payment charge booking shipment event bestellung auftrag rechnung commande facture pedido factura`)
	flagWords       = cell.Words("flag flags qc attributes")
	coordinateWords = cell.Words("latitude longitude latitud breitengrad längengrad easting northing")
	latitudeWords   = cell.Words("lat latitude latitud breite breitengrad")
	longitudeWords  = cell.Words("lon long lng longitude longitud längengrad")
	heightWords     = cell.Words("elevation elev altitude alt höhe altitud")

	totalWords = cell.Words(`total totals subtotal grand sum average avg mean median min max minimum maximum overall annual
		summe gesamt insgesamt gesamtsumme gesamtergebnis mittelwert durchschnitt totale totaux totaal somme suma moyenne promedio итого 合计 合計`)
	sumWords    = cell.Words("total totals subtotal grand sum summe gesamt insgesamt gesamtsumme gesamtergebnis totale totaux totaal итого 合计 合計")
	footerWords = cell.Words(`source sources note notes count rows records generated exported created printed downloaded updated last
		copyright page end quelle stand hinweis anzahl fuente nota fonte bron`)
)

// name is a header as folded words, without what it has in brackets.
type name []string

var (
	bracketed = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]`)
	camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

func nameOf(header string) name {
	spaced := camelHump.ReplaceAllString(bracketed.ReplaceAllString(header, " "), "$1 $2")
	return strings.FieldsFunc(cell.Fold(spaced), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// is reports whether the whole name is one of the words.
func (n name) is(words cell.Set) bool { return words[strings.Join(n, "")] }

// has reports whether the name, or any word of it, is one of the words.
func (n name) has(words cell.Set) bool {
	return n.is(words) || slices.ContainsFunc(n, func(word string) bool { return words[word] })
}

func (n name) startsWith(words cell.Set) bool { return len(n) > 0 && words[n[0]] }

func (n name) endsWith(words cell.Set) bool { return len(n) > 0 && words[n[len(n)-1]] }

// isTime reports whether the whole name means a time or a part of one.
func (n name) isTime() bool {
	for _, words := range partWords {
		if n.is(words) && !n.is(partWords[cell.Minute]) {
			return true
		}
	}
	return n.is(dateWords)
}

// hintsTime reports whether some word of the name does.
func (n name) hintsTime() bool {
	joined := strings.Join(n, "")
	long := slices.DeleteFunc(slices.Clone(n), func(word string) bool { return len(word) <= 2 }) // not the mm of rain_mm
	return n.isTime() || n.endsWith(stampWords) || long.has(dateWords) ||
		long.has(partWords[cell.Year]) || long.has(partWords[cell.Month]) || long.has(partWords[cell.Week]) ||
		len(n) > 1 && n[len(n)-1] == "at" || strings.HasSuffix(joined, "date") || strings.HasSuffix(joined, "datum") ||
		strings.HasPrefix(joined, "yyyy") || joined == "yearmonth" || joined == "yearweek" || joined == "created"
}

// isCode reports whether the name is that of an identifier: "id", "StoreNo", "stationid".
func (n name) isCode() bool {
	if n.is(codeWords) || n.endsWith(codeWords) || len(n) == 2 && (n[0] == "id" || n[0] == "code") {
		return true
	}
	joined := strings.Join(n, "")
	for _, ending := range []string{"id", "code", "no", "nr", "nbr", "num", "number", "nummer"} {
		if before, found := strings.CutSuffix(joined, ending); found && (entityWords[before] || entityWords[strings.TrimSuffix(before, "s")] || groupWords[before]) {
			return true
		}
	}
	return len(n) > 1 && n.endsWith(numberWords) && (n.startsWith(serialWords) || entityWords[n[len(n)-2]])
}

// isSerial reports whether the name is that of an event's number, though it may not say so: "Order", "INVOICENUMBER".
func (n name) isSerial() bool { return n.is(eventWords) }

// entityRank is 2 for a name that says entity, 1 for one that might, and else 0.
func (n name) entityRank() int {
	switch {
	case n.has(entityWords) && !n.endsWith(kindWords) && (n.has(nameWords) || !n.endsWith(groupWords)):
		return 2
	case n.has(entityWords) || n.has(groupWords) || n.has(nameWords) || n.isCode():
		return 1
	}
	return 0
}

// unitIn gives the unit of "Rain (mm)" or "[°C]".
func unitIn(header string) string {
	for _, match := range bracketed.FindAllStringSubmatch(header, -1) {
		if unit := cell.Trim(match[1]); cell.IsUnit(unit) {
			return unit
		}
	}
	return ""
}
