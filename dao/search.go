package dao

import (
	"context"
	"iter"
	"slices"
	"strings"

	"kpiserver/internal/text/names"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// nameIndex holds folded names and keys as one text, a line for each object,
// which is far quicker to search than the objects are.
type nameIndex struct {
	text string
	ends []int32 // of the lines
}

func (x nameIndex) bytes() int64 { return int64(len(x.text) + 4*len(x.ends)) }

func newNameIndex(count int, nameAndKey func(i int) (name, key string)) nameIndex {
	var text strings.Builder
	ends := make([]int32, count)
	for i := range ends {
		name, key := nameAndKey(i)
		text.WriteString(suggest.Fold(name))
		if key != name {
			text.WriteString(" " + suggest.Fold(key))
		}
		text.WriteByte('\n')
		ends[i] = int32(text.Len())
	}
	return nameIndex{text: text.String(), ends: ends}
}

// find yields, in ascending order, the lines that hold every word of the query.
func (x nameIndex) find(query string) iter.Seq[int] {
	words := strings.Fields(suggest.Fold(query))
	return func(yield func(int) bool) {
		for line, start := 0, 0; line < len(x.ends) && len(words) > 0; {
			last := line // no line before this one has all words
			for _, word := range words {
				at := strings.Index(x.text[start:], word)
				if at < 0 {
					return
				}
				at += start
				if at >= int(x.ends[last]) {
					skipped, _ := slices.BinarySearch(x.ends[last:], int32(at)+1)
					last += skipped
					start = int(x.ends[last-1])
				}
			}
			if last == line {
				if !yield(line) {
					return
				}
				last = line + 1
				start = int(x.ends[line])
			}
			line = last
		}
	}
}

// find searches a list, which key must name within the dataset's generation.
func find[T any](ctx context.Context, d *Dataset, key []string, list []T, nameAndKey names.Naming[T], query string) (iter.Seq[T], error) {
	index, err := related(ctx, d, key, func(context.Context, *Dataset) (nameIndex, error) {
		return newNameIndex(len(list), func(i int) (string, string) { return nameAndKey(list[i]) }), nil
	})
	if err != nil {
		return nil, err
	}
	if len(index.ends) != len(list) { // it was made from a later list
		index = newNameIndex(len(list), func(i int) (string, string) { return nameAndKey(list[i]) })
	}
	return func(yield func(T) bool) {
		for line := range index.find(query) {
			if !yield(list[line]) {
				return
			}
		}
	}, nil
}

// FindEntities yields the source's entities whose name or key holds every word
// of the query, whatever the case and accents, in the order of their names.
func (d *Dataset) FindEntities(ctx context.Context, query string) (iter.Seq[kpi.Entity], error) {
	return find(ctx, d, []string{"entity names"}, d.Entities(), entityName, query)
}

// FindGroups is like [Dataset.FindEntities] for the groups of a classification.
func (d *Dataset) FindGroups(ctx context.Context, classification, query string) (iter.Seq[kpi.Group], error) {
	groups, err := d.AllGroups(ctx, classification)
	if err != nil {
		return nil, err
	}
	key := []string{"group names", classification}
	if d.IsDimension(classification) {
		key = append(key, d.storedKey())
	}
	return find(ctx, d, key, groups, groupName, query)
}

// FindMembers is like [Dataset.FindEntities] for one of [Dataset.Pools], or for
// the whole roster as a pool with no group.
func (d *Dataset) FindMembers(ctx context.Context, pool Pool, query string) (iter.Seq[Series], error) {
	key := []string{"member names", d.storedKey(), pool.Classification, pool.Key}
	return find(ctx, d, key, pool.Members, seriesName, query)
}
