package dao

import (
	"bytes"
	"cmp"
	"slices"

	"kpiserver/kpi"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// naming gives what an object is sorted and searched by.
type naming[T any] = func(T) (name, key string)

func metricName(m kpi.Metric) (name, key string) { return m.Name, m.Key }
func entityName(e kpi.Entity) (name, key string) { return e.Name, e.Key }
func groupName(g kpi.Group) (name, key string)   { return g.Name, g.Key }
func seriesName(s Series) (name, key string)     { return s.Name, s.Key }

// sortByName orders items as a reader expects, whatever the database: "Zürich"
// before "Zwolle", and "host 9" before "host 10". Keys settle ties.
func sortByName[T any](items []T, nameAndKey naming[T]) {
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
	sortByName(series, seriesName)
}
