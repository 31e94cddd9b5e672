package arrange

import (
	"errors"
	"math"

	"kpiserver/internal/query/plan"
	"kpiserver/kpi"
)

// The sizes of a window, in measurements. A window claims no memory of its own:
// its blocks are the cache's, or were admitted when they were read.
const (
	smallestWindow  = 1 << 18
	largestWindow   = 1 << 20
	windowOverflow  = 1 << 22 // a window that turns out larger is given up and shortened
	windowPerSeries = 256     // fewer would make many queries for little
)

var errOverflow = errors.New("the window is too large")

// Measurements is several series that can be read over any part of a range.
type Measurements struct {
	Series   int
	Range    kpi.Range
	Estimate float64 // of their number, which can be far off
	// Read calls add for each run of measurements within a window, each series in
	// ascending time. It stops with add's first error.
	Read func(window kpi.Range, add func(series int, run kpi.Block) error) error
}

// SideBySide calls emit for each time at which a series has a measurement, until
// that returns false. It first puts each series' value, or NaN, in cells.
// Measurements of one series that share a time take a row each.
//
// Series arrive one after the other, so the range is read in windows of time.
func SideBySide(m Measurements, cells []kpi.Aggregate, emit func(kpi.Time) bool) error {
	size := min(max(m.Series*windowPerSeries, smallestWindow), largestWindow)
	step := float64(m.Range.Length()) / max(m.Estimate, 1)
	planner := plan.New(plan.Options{Ranges: []kpi.Range{m.Range}, Step: step, Size: float64(size)})
	for {
		window, more := planner.Next()
		if !more {
			return nil
		}
		columns, count, err := readWindow(m, window)
		if errors.Is(err, errOverflow) {
			planner.Retry(window)
			continue
		}
		if err != nil {
			return err
		}
		planner.Learn(window, count, size)
		for {
			time, more := nextRow(columns, cells)
			if !more {
				break
			}
			if !emit(time) {
				return nil
			}
		}
	}
}

// column is the measurements of one series that are not in a row yet.
type column struct {
	blocks []kpi.Block
	next   int // in blocks[0]
}

func readWindow(m Measurements, window plan.Batch) (columns []column, count int, err error) {
	columns = make([]column, m.Series)
	err = m.Read(window.Range, func(series int, run kpi.Block) error {
		count += run.Len()
		if count > windowOverflow && window.Splittable() {
			return errOverflow
		}
		columns[series].blocks = append(columns[series].blocks, run)
		return nil
	})
	return columns, count, err
}

// nextRow takes one measurement from each column that has one at the earliest time left.
func nextRow(columns []column, cells []kpi.Aggregate) (earliest kpi.Time, found bool) {
	earliest = math.MaxInt64
	for i := range columns {
		if c := &columns[i]; len(c.blocks) > 0 {
			earliest = min(earliest, c.blocks[0].Times[c.next])
		}
	}
	for i := range columns {
		c := &columns[i]
		if len(c.blocks) == 0 || c.blocks[0].Times[c.next] != earliest {
			cells[i].Value = math.NaN()
			continue
		}
		cells[i].Value = c.blocks[0].Values[c.next]
		c.next++
		if c.next == c.blocks[0].Len() {
			c.blocks, c.next = c.blocks[1:], 0
		}
	}
	return earliest, earliest != math.MaxInt64
}
