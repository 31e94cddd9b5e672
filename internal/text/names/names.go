// Package names orders things as a reader expects, whatever the database:
// "Zürich" before "Zwolle", and "host 9" before "host 10". Keys settle ties.
package names

import (
	"bytes"
	"cmp"
	"slices"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// Naming gives what an item is sorted and searched by.
type Naming[T any] = func(T) (name, key string)

func newCollator() *collate.Collator { return collate.New(language.Und, collate.Numeric) }

// Sort puts items in the order of their names.
func Sort[T any](items []T, nameAndKey Naming[T]) {
	if len(items) < 2 {
		return
	}
	type ranked struct {
		rank []byte
		key  string
		item *T
	}
	collator, buffer := newCollator(), new(collate.Buffer)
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

// Merge sorts a few more items, and returns them with those that are sorted already, in new memory.
func Merge[T any](sorted, added []T, nameAndKey Naming[T]) []T {
	Sort(added, nameAndKey)
	collator, buffer := newCollator(), new(collate.Buffer)
	compare := func(a, b T) int {
		aName, aKey := nameAndKey(a)
		bName, bKey := nameAndKey(b)
		buffer.Reset()
		byName := bytes.Compare(collator.KeyFromString(buffer, aName), collator.KeyFromString(buffer, bName))
		return cmp.Or(byName, cmp.Compare(aKey, bKey))
	}
	merged := make([]T, 0, len(sorted)+len(added))
	for _, item := range added {
		before, _ := slices.BinarySearchFunc(sorted, item, compare)
		merged = append(merged, sorted[:before]...)
		merged = append(merged, item)
		sorted = sorted[before:]
	}
	return append(merged, sorted...)
}
