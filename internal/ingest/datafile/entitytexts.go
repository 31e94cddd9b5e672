package datafile

import "kpiserver/internal/query/columns"

// entityTexts numbers the entity cells of rows, as they stand. Every row looks its
// own up among what may be very many, so that is done for a batch at a time.
type entityTexts struct {
	columns []*column
	set     *columns.KeySet
	queue   columns.KeyQueue
	text    []byte
	numbers []uint32
}

func newEntityTexts(l *layout) *entityTexts {
	return &entityTexts{columns: l.withRole(roleEntity), set: columns.NewKeySet()}
}

// number returns one for each row, all below count. They are valid until the next call.
func (t *entityTexts) number(rows []timedRow) []uint32 {
	for i := range rows {
		if len(t.columns) == 1 {
			t.queue.PushString(rows[i].Cell(t.columns[0].index))
			continue
		}
		t.text = appendCells(t.text[:0], &rows[i].Row, t.columns)
		t.queue.Push(t.text)
	}
	t.numbers = t.set.AddAll(t.numbers[:0], &t.queue)
	return t.numbers
}

func (t *entityTexts) count() int { return t.set.Len() }

// lengthened adds zeros to a list that is too short.
func lengthened[T any](list []T, length int) []T {
	return append(list, make([]T, max(length-len(list), 0))...)
}
