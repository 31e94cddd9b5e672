package presentations

import (
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// BoardControls links a board's page to the same board with another range, comparison or filter.
// The tiles' models must have their outlines. A link that would make one of them fail is left out.
func BoardControls(board model.Board, tiles []model.Shown) *model.BoardControls {
	c := &model.BoardControls{
		Compare: boardComparePicker(board, tiles), Narrow: boardFilterLists(board, tiles), Filters: boardFilterChoices(board, tiles),
	}
	followers := slices.DeleteFunc(slices.Clone(tiles), func(t model.Shown) bool { return t.Tile.Sets("from") && t.Tile.Sets("to") })
	c.Time = boardTimeControls(board, followers)
	for _, t := range tiles {
		if t.Tile.Sets("from") || t.Tile.Sets("to") {
			c.OwnRanges++
		}
	}
	return c
}

// boardComparePicker offers the shifts that fit the buckets of each tile that would take them.
func boardComparePicker(board model.Board, tiles []model.Shown) *model.Picker {
	followers := slices.DeleteFunc(slices.Clone(tiles), func(t model.Shown) bool { return t.Model.Rolled == nil || t.Tile.Sets("compare") })
	if len(followers) == 0 && board.Asked.Compare.IsZero() {
		return nil
	}
	shifts := []facets.Shift{board.Defaults.Compare}
	usual := []facets.Shift{{Previous: true}, {By: kpi.One(kpi.Week)}, {By: kpi.One(kpi.Month)}, {By: kpi.One(kpi.Year)}}
	for _, shift := range usual {
		fails := func(t model.Shown) bool { return !takesShift(t.Model, shift) }
		if !slices.Contains(shifts, shift) && !slices.ContainsFunc(followers, fails) {
			shifts = append(shifts, shift)
		}
	}
	if !slices.Contains(shifts, board.Request.Compare) {
		shifts = append(shifts, board.Request.Compare)
	}
	unsetLabel := "Nothing"
	if slices.ContainsFunc(tiles, comparesByItself) {
		unsetLabel = "Each tile’s own"
	}
	p := model.Picker{Name: "compare", Label: "Compare with"}
	for _, shift := range shifts {
		asked, label := board.Asked, unsetLabel
		asked.Compare = shift
		if shift == board.Defaults.Compare {
			asked.Compare = facets.Shift{}
		}
		if !shift.IsZero() {
			label = words.Capital(shiftWords(shift, kpi.One(kpi.All)))
		}
		p.Choices = append(p.Choices, model.Choice{Label: label, URL: board.LinkTo(asked), Current: shift == board.Request.Compare})
	}
	return new(settled(p))
}

func comparesByItself(t model.Shown) bool {
	r := t.Tile.Request
	if !t.Tile.Sets("compare") {
		r.Compare = facets.Shift{}
	}
	return !model.StepsOf(r).Compare.IsZero()
}

func takesShift(m *model.Model, shift facets.Shift) bool {
	steps := m.Rolled.Steps
	steps.Compare = shift
	if m.Request.Style == facets.Scorecard {
		return steps.CheckScorecard() == nil
	}
	return steps.Check(m.Request.Subject, m.Rolled.Every, m.Metric.Dates) == nil
}
