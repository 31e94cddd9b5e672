package pivot

import (
	"context"
	"errors"
	"iter"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// SlotRun is consecutive rows of one slot.
type SlotRun struct {
	Slot  uint32
	Block kpi.Block
	Codes [][]uint32 // of the rows, in each column that was asked for
}

// rowsPerPass bounds what is held to put rows in the order of their slots.
const rowsPerPass = 1 << 19

var errStopped = errors.New("the reader has stopped")

// BySlot yields the rows that count in a plan, slot by slot, each in ascending time.
// The plan must give a row one slot at most, from 1 to slots. An error ends it.
func BySlot(ctx context.Context, rows columns.Rows, plan Plan, slots int, labels []int) iter.Seq2[SlotRun, error] {
	return func(yield func(SlotRun, error) bool) {
		l := lister{rows: rows, plan: plan, labels: labels, emit: func(run SlotRun) bool { return yield(run, nil) }}
		err := l.list(ctx, uint32(slots))
		if err != nil && !errors.Is(err, errStopped) {
			yield(SlotRun{}, err)
		}
	}
}

type lister struct {
	rows   columns.Rows
	plan   Plan
	labels []int
	emit   func(SlotRun) bool
}

// list makes a pass for each batch of slots. The first of a batch is handed on as it
// is read, so it can be of any size.
func (l *lister) list(ctx context.Context, slots uint32) error {
	counts := make([]int, slots+1)
	if slots > 1 {
		err := l.walk(ctx, func(_ chunk, routed []uint32) error {
			for _, slot := range routed {
				counts[slot]++
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	for first := uint32(1); first <= slots; {
		end := first + 1
		for held := 0; end <= slots && held+counts[end] <= rowsPerPass; end++ {
			held += counts[end]
		}
		if err := l.pass(ctx, first, end); err != nil {
			return err
		}
		first = end
	}
	return nil
}

// pass emits the slots from first up to end.
func (l *lister) pass(ctx context.Context, first, end uint32) error {
	runs := make([]SlotRun, end-first)
	err := l.walk(ctx, func(rows chunk, routed []uint32) error {
		for i, slot := range routed {
			if slot >= first && slot < end {
				l.add(&runs[slot-first], rows.slice, rows.from+i)
			}
		}
		if runs[0].Block.Len() < chunkRows {
			return nil
		}
		return l.flush(&runs[0], first)
	})
	for i := 0; i < len(runs) && err == nil; i++ {
		err = l.flush(&runs[i], first+uint32(i))
	}
	return err
}

func (l *lister) add(run *SlotRun, slice *columns.Slice, row int) {
	run.Block.Append(slice.Time(row), slice.Values[l.rows.Metric].At(row), slice.Weights.At(row))
	run.Codes = grown(run.Codes, len(l.labels))
	for i, column := range l.labels {
		run.Codes[i] = append(run.Codes[i], slice.Labels[column].At(row))
	}
}

func (l *lister) flush(run *SlotRun, slot uint32) error {
	full := *run
	*run = SlotRun{}
	full.Slot = slot
	if full.Block.Len() > 0 && !l.emit(full) {
		return errStopped
	}
	return nil
}

// walk hands use each chunk with the slots of its rows.
func (l *lister) walk(ctx context.Context, use func(chunk, []uint32) error) error {
	router := newRouter(l.rows, l.plan)
	for slice, err := range l.rows.All() {
		if err != nil {
			return err
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for from := 0; from < slice.Len(); from += chunkRows {
			rows := chunk{slice: slice, from: from, length: min(chunkRows, slice.Len()-from)}
			layers, err := router.route(rows)
			if err != nil {
				return err
			}
			if err := use(rows, layers[0]); err != nil {
				return err
			}
		}
	}
	return nil
}
