package scratch

import (
	"context"
	"fmt"
	"math/bits"
	"os"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

const (
	chunkBytes     = 1 << 20 // of rows that wait in memory, of all tables together
	blocksPerChunk = 64      // at most; a power of two
	rowsPerBlock   = 256     // at least, on average
)

// filedRows is those of a fed table that are in the file, or on their way.
type filedRows struct {
	codec  codec
	blocks []block // rows of one time are in the order in which they came
	rows   int64

	waiting []byte     // rows that are not yet in a block
	ends    []int      // of each row in waiting
	times   []kpi.Time // of each row in waiting
}

// block is a piece of the file with rows that are near in time, in no order.
type block struct {
	extent kpi.Range
	offset int64
	length int
}

// rowWriter writes the rows of fed tables to a file, a chunk at a time. It cuts
// each chunk into blocks by time, so that a range is read from few blocks even
// if the rows came in no order.
type rowWriter struct {
	file    *os.File
	size    int64
	tables  []*filedRows // those with waiting rows
	waiting int          // their bytes

	// These are kept for their memory.
	blockOfRow []uint8
	chunk      []byte
}

func (w *rowWriter) add(ctx context.Context, fed *fedTable, row *dao.Row) error {
	table := &fed.filed
	before := len(table.waiting)
	waiting, err := table.codec.appendRow(table.waiting, row)
	if err != nil {
		return feed.Refusal(fed.Metrics[0], string(row.Entity), row.Time, err)
	}
	if before == 0 {
		w.tables = append(w.tables, table)
	}
	table.waiting = waiting
	table.ends = append(table.ends, len(waiting))
	table.times = append(table.times, row.Time)
	table.rows++
	w.waiting += len(waiting) - before
	if w.waiting < chunkBytes {
		return nil
	}
	return w.flush(ctx, table)
}

// flush writes all waiting rows. Only active, which may be nil, keeps its memory for more.
func (w *rowWriter) flush(ctx context.Context, active *filedRows) error {
	for _, table := range w.tables {
		if err := w.writeChunk(table); err != nil {
			return fmt.Errorf("keeping the rows in a temporary file (TMPDIR says where): %w", err)
		}
		if table == active {
			table.waiting, table.ends, table.times = table.waiting[:0], table.ends[:0], table.times[:0]
		} else {
			table.waiting, table.ends, table.times = nil, nil, nil
		}
	}
	w.tables, w.waiting = w.tables[:0], 0
	return ctx.Err()
}

// writeChunk is a stable counting sort of the table's waiting rows by their block.
func (w *rowWriter) writeChunk(table *filedRows) error {
	blocks := w.assignBlocks(table)
	var next [blocksPerChunk]int // where in the chunk each block's next row goes
	filled := 0
	for i, b := range blocks {
		if b.length == 0 {
			continue
		}
		b.offset = w.size + int64(filled)
		table.blocks = append(table.blocks, b)
		next[i] = filled
		filled += b.length
	}
	w.chunk = slices.Grow(w.chunk[:0], filled)[:filled]
	start := 0
	for row, end := range table.ends {
		place := &next[w.blockOfRow[row]]
		*place += copy(w.chunk[*place:], table.waiting[start:end])
		start = end
	}
	w.size += int64(filled)
	_, err := w.file.Write(w.chunk)
	return err
}

// assignBlocks fills blockOfRow, and returns the extent and length of each block.
func (w *rowWriter) assignBlocks(table *filedRows) []block {
	bounds := table.blockBounds()
	blocks := make([]block, len(bounds))
	for i := range blocks {
		blocks[i].extent = kpi.Range{From: kpi.MaxTime, To: kpi.MinTime}
	}
	w.blockOfRow = slices.Grow(w.blockOfRow[:0], len(table.times))[:len(table.times)]
	searchAll(bounds, table.times, w.blockOfRow)
	start := 0
	for row, end := range table.ends {
		t, b := table.times[row], &blocks[w.blockOfRow[row]]
		b.extent = kpi.Range{From: min(b.extent.From, t), To: max(b.extent.To, t+1)}
		b.length += end - start
		start = end
	}
	return blocks
}

// blockBounds returns a power of two of ascending times that share the waiting rows
// out about evenly. They are quantiles of a sample, so a stray time in 1900 does no harm.
func (t *filedRows) blockBounds() []kpi.Time {
	const samplesPerBlock = 4
	wanted := min(max(len(t.ends)/rowsPerBlock, 1), blocksPerChunk)
	bounds := make([]kpi.Time, 1<<(bits.Len(uint(wanted))-1))
	sample := make([]kpi.Time, samplesPerBlock*len(bounds))
	for i := range sample {
		sample[i] = t.times[i*len(t.times)/len(sample)]
	}
	slices.Sort(sample)
	for i := range bounds {
		bounds[i] = sample[i*samplesPerBlock]
	}
	return bounds
}

// searchAll finds, for each time, the index of the last bound that is not after it,
// or else 0. The binary searches advance together and without a branch, as the
// times of an unsorted file cannot be predicted.
func searchAll(bounds, times []kpi.Time, found []uint8) {
	clear(found)
	for step := uint8(len(bounds) / 2); step > 0; step /= 2 {
		for i, t := range times {
			isBefore := uint8((t - bounds[found[i]+step]) >> 63) // all ones, or 0
			found[i] += step &^ isBefore
		}
	}
}
