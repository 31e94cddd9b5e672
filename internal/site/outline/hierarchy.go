package outline

import (
	"context"

	"kpiserver/dao"
	"kpiserver/internal/query/columns"
	"kpiserver/model"
)

const (
	sampledRows = 1000
	// fewestRepeats is how many sampled rows must repeat a group before their agreeing means anything.
	fewestRepeats = 20
)

// addHierarchy finds from a sample of rows which dimensions lie within which.
// A table that is not in memory is not read for that.
func addHierarchy(ctx context.Context, data *dao.Dataset, o *model.Outline) error {
	dimensions := data.Dimensions()
	if len(dimensions) == 0 {
		return nil
	}
	labels, err := data.Labels(ctx, dimensions[0])
	if err != nil || !labels.Complete {
		return err
	}
	rows, err := data.Rows(ctx, dao.RowsRequest{Range: o.Extent})
	if err != nil {
		return err
	}
	sample := sampleCodes(rows)
	for i := range o.Breakdowns {
		finer := &o.Breakdowns[i]
		if finer.Classification != "" && !data.IsDimension(finer.Classification) {
			continue
		}
		for _, coarser := range dimensions {
			if coarser != finer.Classification && settles(sample[data.Column(finer.Classification)], sample[data.Column(coarser)]) {
				finer.Settles = append(finer.Settles, coarser)
			}
		}
	}
	return nil
}

// sampleCodes gives, for each column of labels, the codes of evenly spaced rows.
func sampleCodes(rows columns.Rows) [][]uint32 {
	sample := make([][]uint32, len(rows.Dictionaries))
	stride, row := rows.Len()/sampledRows+1, 0
	for _, slice := range rows.Held {
		for ; row < slice.Len(); row += stride {
			for column := range sample {
				sample[column] = append(sample[column], slice.Labels[column].At(row))
			}
		}
		row -= slice.Len()
	}
	return sample
}

// settles reports whether rows that share a group in one column always do in the other.
func settles(finer, coarser []uint32) bool {
	within := map[uint32]uint32{}
	for row, code := range finer {
		known, seen := within[code]
		if seen && known != coarser[row] {
			return false
		}
		within[code] = coarser[row]
	}
	return len(finer)-len(within) >= fewestRepeats
}
