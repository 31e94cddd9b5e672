package pivot

import (
	"encoding/binary"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/exact"
	"kpiserver/kpi"
)

// lasts joins the last values of each member in each slot. All of a member's rows
// at its last time count, as the stock of each product does for a warehouse. A
// member is an entity or, if rows name none, a combination of labels. It takes no summaries.
type lasts struct {
	cells
	mean    bool
	columns int // the first so many tell members apart
	index   map[string]int
	list    []last
	key     []byte
}

type last struct {
	slot  uint32
	time  kpi.Time
	total exact.Total
}

func newLasts(cells cells, rows columns.Rows, mean bool) *lasts {
	return &lasts{cells: cells, mean: mean, columns: memberColumns(rows), index: map[string]int{}}
}

// memberColumns is how many of the first columns tell members apart.
func memberColumns(rows columns.Rows) int {
	if rows.OneEntity {
		return len(rows.Dictionaries)
	}
	return columns.EntityColumn + 1
}

// valuesPerMember is what the state of one weighs against a held value.
const valuesPerMember = 10

func (l *lasts) held() int { return valuesPerMember * len(l.list) }

func (l *lasts) add(rows chunk, slots []uint32, slotCount int) {
	l.count(rows, slots, slotCount)
	values := l.buffers.unpack(&rows.slice.Values[l.metric], rows)
	for i, slot := range slots {
		if slot == 0 {
			continue
		}
		row := rows.from + i
		member := l.member(rows.slice, row, slot)
		if t := rows.slice.Time(row); t != member.time {
			*member = last{slot: slot, time: t}
		}
		weight := 1.0
		if l.mean {
			weight = rows.slice.Weights.At(row)
		}
		member.total.Add(values[i:i+1], []float64{weight})
	}
}

func (l *lasts) member(slice *columns.Slice, row int, slot uint32) *last {
	l.key = binary.LittleEndian.AppendUint32(l.key[:0], slot)
	for column := range l.columns {
		l.key = binary.LittleEndian.AppendUint32(l.key, slice.Labels[column].At(row))
	}
	at, known := l.index[string(l.key)]
	if !known {
		at = len(l.list)
		l.index[string(l.key)] = at
		l.list = append(l.list, last{slot: slot})
	}
	return &l.list[at]
}

func (l *lasts) flush() []Cell {
	totals := make([]exact.Total, len(l.open))
	for _, member := range l.list {
		totals[member.slot].AddSum(exact.Of(member.total.Value()), member.total.Weight())
	}
	for slot := range totals {
		l.open[slot].Value = sumOrMean(&totals[slot], l.mean)
	}
	clear(l.index)
	l.list = l.list[:0]
	return l.take()
}
