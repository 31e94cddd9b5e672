package datafile

import (
	"math"
	"slices"

	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/query/columns"
)

// numberer gives rows that have the same cells in some columns the same small number.
// It does so for a batch at a time, ahead of a pass, which spares that its look-ups.
type numberer struct {
	columns []*column
	most    int // from so many texts on, it gives feed.NoNumber
	set     *columns.KeySet
	queue   columns.KeyQueue
	text    []byte
}

func newEntityNumberer(l *layout) *numberer {
	return &numberer{columns: l.withRole(roleEntity), most: math.MaxInt, set: columns.NewKeySet()}
}

func newLabelNumberer(c *column) *numberer {
	const most = 1 << 18 // a file may have millions of order numbers
	return &numberer{columns: []*column{c}, most: most, set: columns.NewKeySet()}
}

// appendNumbers appends one for each row.
func (n *numberer) appendNumbers(numbers []uint32, rows []timedRow) []uint32 {
	const fewTexts = 1 << 10 // stay in the processor's cache
	switch {
	case n.set.Len() >= n.most:
		return append(numbers, slices.Repeat([]uint32{feed.NoNumber}, len(rows))...)
	case len(n.columns) == 1 && n.set.Len() < fewTexts:
		for i := range rows {
			numbers = append(numbers, n.set.AddString(rows[i].Cell(n.columns[0].index)))
		}
		return numbers
	}
	for i := range rows {
		n.text = appendCells(n.text[:0], &rows[i].Row, n.columns)
		n.queue.Push(n.text)
	}
	return n.set.AddAll(numbers, &n.queue)
}

// lengthened adds zeros to a list that is too short.
func lengthened[T any](list []T, length int) []T {
	return append(list, make([]T, max(length-len(list), 0))...)
}
