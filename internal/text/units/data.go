package units

import "strings"

// parseData reads bytes and bits, and their rates. The case of a symbol counts:
// "MB" is bytes, "Mb" is bits and "mb" could be either.
func parseData(text string) (Unit, bool) {
	if prefix, ok := strings.CutSuffix(text, "bps"); ok { // alone, it may be basis points
		unit, known := dataUnit(prefix, "bps")
		return unit, known && prefix != ""
	}
	amount, rate, ok := cutRate(text)
	if !ok {
		return Unit{}, false
	}
	if prefix, ok := strings.CutSuffix(amount, "B"); ok {
		return dataUnit(prefix, "B"+rate)
	}
	for _, noun := range []struct{ word, symbol string }{{"byte", "B"}, {"bit", "bit"}} {
		singular := strings.TrimSuffix(amount, "s")
		if at := len(singular) - len(noun.word); at >= 0 && strings.EqualFold(singular[at:], noun.word) {
			return dataUnit(singular[:at], noun.symbol+rate)
		}
	}
	if prefix, ok := strings.CutSuffix(amount, "b"); ok && prefix != "" && rate != "" { // alone, "Mb" is often meant as "MB"
		return dataUnit(prefix, "bit"+rate)
	}
	return Unit{}, false
}

// cutRate gives "GB" and "/s" for "GB/s" or "GB per second".
func cutRate(text string) (amount, rate string, ok bool) {
	amount, per, found := strings.Cut(strings.Replace(text, " per ", "/", 1), "/")
	if !found {
		return text, "", true
	}
	length, ok := timeScaleOf(strings.TrimSpace(per))
	return strings.TrimSpace(amount), "/" + length.symbol, ok
}

type prefix struct{ symbol, name string }

func dataUnit(written, symbol string) (Unit, bool) {
	if written == "K" {
		written = "k"
	}
	families := []struct {
		kind     kind
		factor   float64
		prefixes []prefix
	}{
		{decimalData, 1000, []prefix{{}, {"k", "kilo"}, {"M", "mega"}, {"G", "giga"}, {"T", "tera"}, {"P", "peta"}, {"E", "exa"}}},
		{binaryData, 1024, []prefix{{}, {"Ki", "kibi"}, {"Mi", "mebi"}, {"Gi", "gibi"}, {"Ti", "tebi"}, {"Pi", "pebi"}, {"Ei", "exbi"}}},
	}
	for _, family := range families {
		unit, size := Unit{kind: family.kind}, 1.0
		for _, p := range family.prefixes {
			next := scale{p.symbol + symbol, size}
			if written == p.symbol || strings.EqualFold(written, p.name) {
				unit.own = next
			}
			unit.scales = append(unit.scales, next)
			size *= family.factor
		}
		if unit.own != (scale{}) {
			return unit, true
		}
	}
	return Unit{}, false
}
