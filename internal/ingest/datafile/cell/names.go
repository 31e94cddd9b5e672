package cell

import (
	"strings"
	"unicode/utf8"

	"kpiserver/kpi"
)

const monthNames = `january february march april may june july august september october november december
januar februar märz april mai juni juli august september oktober november dezember
jänner feber maerz april mai juni juli august september oktober november desember
janvier février mars avril mai juin juillet août septembre octobre novembre décembre
enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro
januari februari maart april mei juni juli augustus september oktober november december
januari februari marts april maj juni juli augusti september oktober november december
jan feb mrz apr mai jun jul aug sep okt nov dez
jan feb mrt apr mei jun jul aug sep okt nov dec
styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień
stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia
ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık
tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu marraskuu joulukuu
январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь
января февраля марта апреля мая июня июля августа сентября октября ноября декабря`

var months = indexMonths()

// indexMonths lists each name and its first three and four letters. Where two
// languages share a short form, the one listed first has it.
func indexMonths() map[string]int {
	index := map[string]int{}
	for language := range strings.Lines(monthNames) {
		for i, name := range strings.Fields(Fold(language)) {
			letters := []rune(name)
			for _, length := range []int{3, 4, len(letters)} {
				if short := string(letters[:min(length, len(letters))]); index[short] == 0 {
					index[short] = i + 1
				}
			}
		}
	}
	delete(index, "jui") // juin or juillet
	return index
}

var weekdays = Words(`monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
	montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so
	lundi mardi mercredi jeudi vendredi samedi dimanche lun mer jeu ven sam dim
	lunes martes miércoles jueves viernes sábado domingo mié jue vie sáb dom
	lunedì martedì mercoledì giovedì venerdì sabato domenica
	maandag dinsdag woensdag donderdag vrijdag zaterdag zondag ma wo vr za zo`)

// IsWeekday reports whether text names a day of the week.
func IsWeekday(text string) bool {
	return utf8.RuneCountInString(text) > 2 && weekdays[Fold(strings.TrimSuffix(text, "."))]
}

var (
	fillers      = Words("t at of de del st nd rd th er um à uhr г 年 月 日 년 월 일")
	quarterWords = Words("q qtr quarter quartal trimestre trim k kv")
	weekWords    = Words("w wk week kw cw woche semaine semana")
)

// zoneOffset knows the abbreviations that mean one thing the world over.
func zoneOffset(name string) (kpi.Time, bool) {
	hours, ok := zoneHours[name]
	return kpi.Time(hours) * kpi.OneHour, ok
}

var zoneHours = map[string]int{
	"z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3,
	"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10,
	"jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
}
