package pivot

import (
	"context"
	"encoding/binary"
	"math"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/track"
)

// RunTracked is Run for what a tracker works out. The rows must reach back to each member's
// one before the tracker's range. A member is an entity or, if rows name none, a combination of labels.
func RunTracked(ctx context.Context, rows columns.Rows, plan Plan, tracker *track.Tracker) (Grid, error) {
	pass := trackedPass{tracker: tracker, plan: plan, metric: rows.Metric, columns: memberColumns(rows), members: map[string]*track.Member{}}
	pass.grid = Grid{buckets: make([][]Cell, tracker.Buckets.Len()), empty: Cell{Value: math.NaN()}, carries: true}
	router := newRouter(rows, plan)
	for slice, err := range rows.All() {
		if err != nil {
			return Grid{}, err
		}
		for from := 0; from < slice.Len(); from += chunkRows {
			part := chunk{slice: slice, from: from, length: min(chunkRows, slice.Len()-from)}
			layers, err := router.route(part)
			if err != nil {
				return Grid{}, err
			}
			pass.add(part, layers)
			if len(pass.members)*valuesPerMember+router.slots()*len(pass.grid.buckets) > plan.MostHeld {
				return Grid{}, ErrTooManyHeld
			}
		}
		if ctx.Err() != nil {
			return Grid{}, context.Cause(ctx)
		}
	}
	return pass.finish(), nil
}

type trackedPass struct {
	tracker *track.Tracker
	plan    Plan
	metric  int
	columns int // the first so many tell members apart
	members map[string]*track.Member
	order   []*track.Member // so that they are always added up alike
	grid    Grid            // with only the counts, until the end

	key   []byte
	slots []uint32
}

// add also gives the tracker the rows that count in no slot, as they are a member's readings all the same.
func (p *trackedPass) add(rows chunk, layers [][]uint32) {
	above, below := p.plan.Filter.Above.Or(math.Inf(-1)), p.plan.Filter.Below.Or(math.Inf(1))
	for i := range rows.length {
		row := rows.from + i
		value, t := rows.slice.Values[p.metric].At(row), rows.slice.Time(row)
		if wanted := value > above && value < below; !wanted {
			continue
		}
		p.slots = p.slots[:0]
		for _, layer := range layers {
			if layer[i] != 0 {
				p.slots = append(p.slots, layer[i])
			}
		}
		p.tracker.Add(p.member(rows.slice, row), p.slots, t, value, rows.slice.Weights.At(row))
		if !p.tracker.Range.Contains(t) {
			continue
		}
		cells := &p.grid.buckets[p.tracker.Buckets.Index(t)]
		for _, slot := range p.slots {
			*cells = grown(*cells, int(slot)+1)
			(*cells)[slot].Count++
		}
	}
}

func (p *trackedPass) member(slice *columns.Slice, row int) *track.Member {
	p.key = p.key[:0]
	for column := range p.columns {
		p.key = binary.LittleEndian.AppendUint32(p.key, slice.Labels[column].At(row))
	}
	member := p.members[string(p.key)]
	if member == nil {
		member = &track.Member{}
		p.members[string(p.key)] = member
		p.order = append(p.order, member)
	}
	return member
}

func (p *trackedPass) finish() Grid {
	for _, member := range p.order {
		p.tracker.End(member)
	}
	for bucket, cells := range p.grid.buckets {
		cells = grown(cells, p.tracker.Slots())
		for slot := range cells {
			cells[slot].Value = p.tracker.Value(uint32(slot), bucket)
		}
		p.grid.buckets[bucket] = cells
	}
	return p.grid
}
