package store

import (
	"cmp"
	"container/heap"
	"errors"
	"fmt"
	"io"
	"slices"

	"kpiserver/kpi"
)

// reading is what a measurement says.
type reading struct {
	value, weight float64
	labels        string // as kpi_labels holds them; empty if it has none
}

// record is a measurement with numbers in place of its keys.
type record struct {
	metric, entity uint32
	time           kpi.Time
	reading
}

func (r record) sameSeries(other record) bool {
	return r.metric == other.metric && r.entity == other.entity
}

const (
	defaultRunLength = 1 << 19  // takes 24 MB, and as much again for sorting
	runLabelsBytes   = 64 << 20 // also ends a run
)

// sorter puts any number of records in the order of the primary key, in
// bounded memory. Records that share a time stay in the order they came in.
//
// In that order they are the fastest to insert, can be numbered and compared
// with what is stored as they pass, and need no staging table, which not every
// engine could join with the measurements.
type sorter struct {
	metrics, entities *keyNumbers
	runLength         int

	held, spare []record
	labelsBytes int // of held
	spill       spillFile
}

func (s *sorter) add(r record) error {
	if len(s.held) == cap(s.held) { // doubling leaves less garbage than append would
		s.held = append(make([]record, 0, min(max(2*len(s.held), 1024), s.runLength)), s.held...)
	}
	s.held = append(s.held, r)
	s.labelsBytes += len(r.labels)
	if len(s.held) < s.runLength && s.labelsBytes < runLabelsBytes {
		return nil
	}
	return s.spillHeld()
}

func (s *sorter) spillHeld() error {
	s.sortHeld()
	if err := s.spill.writeRun(s.held); err != nil {
		return fmt.Errorf("sorting the measurements (TMPDIR says where): %w", err)
	}
	s.held, s.labelsBytes = s.held[:0], 0
	return nil
}

func (s *sorter) sortHeld() {
	s.spare = slices.Grow(s.spare[:0], len(s.held))[:len(s.held)]
	entityRanks, metricRanks := s.entities.rank(), s.metrics.rank()
	distribute(s.spare, s.held, len(entityRanks), func(r *record) uint32 { return entityRanks[r.entity] })
	distribute(s.held, s.spare, len(metricRanks), func(r *record) uint32 { return metricRanks[r.metric] })
	byTime := func(a, b record) int { return cmp.Compare(a.time, b.time) }
	for rest := s.held; len(rest) > 0; {
		series := rest[:prefixLength(rest, record.sameSeries)]
		if !slices.IsSortedFunc(series, byTime) {
			slices.SortStableFunc(series, byTime)
		}
		rest = rest[len(series):]
	}
}

// distribute is a stable counting sort by a rank that is below ranks.
func distribute(to, from []record, ranks int, rank func(*record) uint32) {
	starts := make([]int, ranks+1)
	for i := range from {
		starts[rank(&from[i])+1]++
	}
	for i := range ranks {
		starts[i+1] += starts[i]
	}
	for i := range from {
		place := &starts[rank(&from[i])]
		to[*place] = from[i]
		*place++
	}
}

// prefixLength counts the records at the start that are like the first.
func prefixLength(records []record, alike func(a, b record) bool) int {
	length := 1
	for length < len(records) && alike(records[0], records[length]) {
		length++
	}
	return length
}

// each calls use for every record, in order.
func (s *sorter) each(use func(record) error) error {
	if len(s.spill.runs) > 0 {
		return s.merge(use)
	}
	s.sortHeld()
	s.spare = nil
	for _, r := range s.held {
		if err := use(r); err != nil {
			return err
		}
	}
	return nil
}

func (s *sorter) merge(use func(record) error) error {
	if len(s.held) > 0 {
		if err := s.spillHeld(); err != nil {
			return err
		}
	}
	s.held, s.spare = nil, nil
	runs := &runHeap{runs: s.spill.runs, metricRanks: s.metrics.rank(), entityRanks: s.entities.rank()}
	for _, run := range runs.runs {
		if err := run.advance(); err != nil {
			return err
		}
	}
	for heap.Init(runs); runs.Len() > 0; {
		first := runs.runs[0]
		if err := use(first.head); err != nil {
			return err
		}
		switch err := first.advance(); {
		case err == nil:
			heap.Fix(runs, 0)
		case errors.Is(err, io.EOF):
			heap.Pop(runs)
		default:
			return err
		}
	}
	return nil
}

func (s *sorter) close() error { return s.spill.close() }

// runHeap orders runs by their next record, and then by age.
type runHeap struct {
	runs                     []*run
	metricRanks, entityRanks []uint32
}

func (h *runHeap) Len() int      { return len(h.runs) }
func (h *runHeap) Swap(i, j int) { h.runs[i], h.runs[j] = h.runs[j], h.runs[i] }

func (h *runHeap) Less(i, j int) bool {
	a, b := h.runs[i], h.runs[j]
	switch {
	case a.head.metric != b.head.metric:
		return h.metricRanks[a.head.metric] < h.metricRanks[b.head.metric]
	case a.head.entity != b.head.entity:
		return h.entityRanks[a.head.entity] < h.entityRanks[b.head.entity]
	case a.head.time != b.head.time:
		return a.head.time < b.head.time
	}
	return a.number < b.number
}

func (h *runHeap) Push(item any) {
	if added, ok := item.(*run); ok {
		h.runs = append(h.runs, added)
	}
}

func (h *runHeap) Pop() any {
	last := h.runs[len(h.runs)-1]
	h.runs = h.runs[:len(h.runs)-1]
	return last
}
