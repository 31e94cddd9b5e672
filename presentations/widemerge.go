package presentations

import (
	"math"

	"kpiserver/kpi"
	"kpiserver/model"
)

// A wide table needs all series side by side, but they arrive one after the
// other. So the range is read in windows of time. Sizes count measurements.
// A window claims no memory of its own: its blocks are the cache's, or were
// admitted when they were read.
const (
	smallestWindow  = 1 << 18
	largestWindow   = 1 << 20
	windowOverflow  = 1 << 22 // a window that turns out larger is given up and shortened
	windowPerSeries = 256     // fewer would make many queries for little
)

func wideMeasurements(m *model.Model, emit func(*model.Row) bool) error {
	size := float64(min(max(len(m.Series)*windowPerSeries, smallestWindow), largestWindow))
	length := float64(m.Range.Length()) * size / max(m.Raw.Estimate, 1)
	row := &model.Row{Cells: make([]kpi.Aggregate, len(m.Series))}
	for rest := m.Range; !rest.Empty(); {
		window := rest
		if length < float64(rest.Length()) {
			window.To = window.From + max(kpi.Time(length), 1)
		}
		columns, count, err := readWindow(m, window)
		if err != nil {
			return err
		}
		length = float64(window.Length()) * min(size/float64(count+1), 8)
		if columns == nil {
			continue
		}
		for nextRow(columns, row) {
			if !emit(row) {
				return nil
			}
		}
		rest.From = window.To
	}
	return nil
}

// column is the measurements of one series that are not in a row yet.
type column struct {
	blocks []kpi.Block
	next   int // in blocks[0]
}

// readWindow returns no columns if the window overflows.
func readWindow(m *model.Model, window kpi.Range) (columns []column, count int, err error) {
	columns = make([]column, len(m.Series))
	for run, err := range m.Raw.Read(len(m.Series), window) {
		if err != nil {
			return nil, count, err
		}
		if count += run.Block.Len(); count > windowOverflow && window.Length() > 1 {
			return nil, count, nil
		}
		columns[run.Series].blocks = append(columns[run.Series].blocks, run.Block)
	}
	return columns, count, nil
}

// nextRow takes one measurement from each column that has one at the earliest
// time left. Measurements of a series that share a time so take a row each.
func nextRow(columns []column, row *model.Row) bool {
	row.Time = math.MaxInt64
	for i := range columns {
		if c := &columns[i]; len(c.blocks) > 0 {
			row.Time = min(row.Time, c.blocks[0].Times[c.next])
		}
	}
	for i := range columns {
		c := &columns[i]
		if len(c.blocks) == 0 || c.blocks[0].Times[c.next] != row.Time {
			row.Cells[i].Value = math.NaN()
			continue
		}
		row.Cells[i].Value = c.blocks[0].Values[c.next]
		if c.next++; c.next == c.blocks[0].Len() {
			c.blocks, c.next = c.blocks[1:], 0
		}
	}
	return row.Time != math.MaxInt64
}
