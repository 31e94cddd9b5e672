package query

import (
	"context"

	"kpiserver/internal/query/arrange"
	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/query/pivot"
	"kpiserver/kpi"
)

// listContenders lists only the series that can be within the limit, and counts the rest
// as cut. It goes by slots, as naming all customers takes ten times as long as adding them up.
// It lists none unless all parts are split by one dimension of one cached table.
func (l *line) listContenders(ctx context.Context) error {
	q := l.analysis.question
	times := []kpi.Range{l.analysis.Range}
	if q.Steps.As.IsChange() {
		times = append(times, l.spans.EarlierRange)
	}
	tables, err := l.sharingSlots(ctx, times)
	if err != nil || tables == nil {
		return err
	}
	grids := make([]pivot.Grid, len(tables))
	for i, t := range tables {
		grids[i], err = t.run(ctx, t.plan, t.answer.Buckets)
		if err != nil {
			return err
		}
		t.grid = &grids[i]
	}
	all := pivot.Occupied(grids...)
	if len(all) <= q.Limit {
		return nil
	}
	slots := arrange.Contenders(all, q.Order, l.valueOfSlot(grids), q.Limit)
	tables[0].sortByName(slots)
	l.series, l.cut = tables[0].seriesOf(slots), len(all)-len(slots)
	return nil
}

// sharingSlots returns the query of each part for each time in turn, or nil if their slots differ.
func (l *line) sharingSlots(ctx context.Context, times []kpi.Range) (tables []*tableQuery, err error) {
	var shared *columns.Dictionary
	for _, time := range times {
		for _, p := range l.parts {
			r := p.over([]kpi.Range{time})
			if p.lone || len(r.layers) != 1 || !p.known.data.InTable() {
				return nil, nil
			}
			r.answer, err = p.ask(ctx, p.question, r.layers[0].Bounds, frame{unlisted: true})
			if err != nil {
				return nil, err
			}
			t := r.answer.table
			if len(t.axes) != 1 || t.axes[0].dimension == "" || t.rows.Stream != nil {
				return nil, nil
			}
			own := t.rows.Dictionaries[t.axes[0].column]
			if shared != nil && own != shared {
				return nil, nil
			}
			shared, tables = own, append(tables, t)
		}
	}
	return tables, nil
}

// valueOfSlot takes the grids of the parts, and then for a change those of the earlier time.
func (l *line) valueOfSlot(grids []pivot.Grid) func(slot uint32) float64 {
	operands := make([]float64, len(l.parts))
	over := func(grids []pivot.Grid, slot uint32) kpi.Aggregate {
		for i := range operands {
			operands[i] = grids[i].At(0, slot).Value
		}
		if l.formula == nil {
			return kpi.Aggregate{Value: operands[0]}
		}
		return kpi.Aggregate{Value: l.formula.Value(operands)}
	}
	as, explains := l.analysis.question.Steps.As, l.explainsChange()
	if !as.IsChange() {
		return func(slot uint32) float64 { return over(grids, slot).Value }
	}
	return func(slot uint32) float64 {
		current, earlier := over(grids, slot), over(grids[len(operands):], slot)
		if explains {
			derive.ZeroIfOneIsMissing(&current, &earlier)
		}
		return derive.Compare(current.Value, earlier.Value, false).Shown(current.Value, as)
	}
}
