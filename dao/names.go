package dao

import (
	"bytes"
	"cmp"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// sortByName orders items as a reader expects, whatever the database: "Zürich"
// before "Zwolle", and "host 9" before "host 10". Keys settle ties.
func sortByName[T any](items []T, nameAndKey func(T) (name, key string)) {
	if len(items) < 2 {
		return
	}
	type ranked struct {
		rank []byte
		key  string
		item *T
	}
	collator, buffer := collate.New(language.Und, collate.Numeric), new(collate.Buffer)
	unsorted, order := slices.Clone(items), make([]ranked, len(items))
	for i := range unsorted {
		name, key := nameAndKey(unsorted[i])
		order[i] = ranked{rank: collator.KeyFromString(buffer, name), key: key, item: &unsorted[i]}
	}
	slices.SortFunc(order, func(a, b ranked) int {
		if byName := bytes.Compare(a.rank, b.rank); byName != 0 {
			return byName
		}
		return cmp.Compare(a.key, b.key)
	})
	for i, next := range order {
		items[i] = *next.item
	}
}

// SortSeries puts series in the order of their names, as the DAO returns them.
func SortSeries(series []Series) {
	sortByName(series, func(s Series) (string, string) { return s.Name, s.Key })
}
