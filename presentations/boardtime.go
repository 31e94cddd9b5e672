package presentations

import (
	"cmp"
	"slices"

	"kpiserver/facets"
	"kpiserver/kpi"
	"kpiserver/model"
)

// boardRange makes the links that change a board's range.
type boardRange struct {
	board     model.Board
	followers []model.Shown  // the tiles that take an end of it
	open      facets.Request // the board's own URL without a range
}

// boardTimeControls returns nil if no tile follows the board's range. Where that has made all fail, it offers the way back.
func boardTimeControls(board model.Board, followers []model.Shown) *model.TimeControls {
	b := boardRange{board: board, followers: followers, open: board.Asked}
	b.open.From, b.open.To = facets.Moment{}, facets.Moment{}
	if b.open.Every.Unit < kpi.Day && b.open.Window <= 1 && b.open.Smooth <= 1 { // which suits only a short range
		b.open.Every = kpi.Period{}
	}
	if len(followers) == 0 {
		if usual := b.usual(); !usual.Current {
			return &model.TimeControls{Presets: working([]model.Choice{usual})}
		}
		return nil
	}
	whole := b.asOneChart()
	chart := timeControls(whole)
	c := &model.TimeControls{
		Period: chart.Period, InputType: chart.InputType, From: chart.From, To: chart.To,
		Form: board.FormTo(b.open), Presets: b.presets(whole),
	}
	if whole.Request.Style == facets.Scorecard {
		return c
	}
	if chart.Earlier != "" {
		c.Earlier = b.shifted(whole, -1)
	}
	if chart.Later != "" {
		c.Later = b.shifted(whole, 1)
	}
	return c
}

// asOneChart is the model of the tile with the coarsest measurements, over the range of all that follow the board alike.
func (b boardRange) asOneChart() *model.Model {
	standsApart := func(t model.Shown) bool {
		return t.Tile.Sets("from") || t.Tile.Sets("to") || t.Model.Request.Style == facets.Scorecard
	}
	alike := slices.DeleteFunc(slices.Clone(b.followers), standsApart)
	if len(alike) == 0 {
		alike = b.followers
	}
	whole := *slices.MaxFunc(alike, func(x, y model.Shown) int {
		return cmp.Compare(x.Model.Metric.Cadence.Length(), y.Model.Metric.Cadence.Length())
	}).Model
	for _, t := range alike {
		if t.Model.Metric.Dates == whole.Metric.Dates && !t.Model.Range.Empty() {
			whole.Range = t.Model.Range.Hull(whole.Range)
		}
	}
	return &whole
}

// usual is the range that the board has unless its URL gives one.
func (b boardRange) usual() model.Choice {
	asked, defaults := b.board.Asked, b.board.Defaults
	c := model.Choice{Label: "All", URL: b.board.LinkTo(b.open), Current: asked.From.IsZero() && asked.To.IsZero()}
	hasDefault := func(t model.Shown) bool { return t.Model.Metric.DefaultFrom != "" }
	if !defaults.From.IsZero() || !defaults.To.IsZero() || slices.ContainsFunc(b.followers, hasDefault) {
		c.Label = "Usual"
	} else if !c.Current {
		c.URL = b.link(b.open, func(m *model.Model) kpi.Range { return m.Range.Hull(m.Outline.Extent) })
	}
	return c
}

func (b boardRange) presets(whole *model.Model) []model.Choice {
	usual, asked := b.usual(), b.board.Asked
	if !slices.ContainsFunc(b.followers, func(t model.Shown) bool { return !t.Tile.Sets("from") }) {
		return working([]model.Choice{usual})
	}
	var choices []model.Choice
	for _, p := range suitablePresets(whole) {
		endsWithData := asked.To.IsZero() || asked.To.String() == presetAnchor(whole)+p.round
		choices = append(choices, model.Choice{Label: p.label, URL: b.ending(whole, p), Current: endsWithData && p.isOf(whole, asked.From)})
	}
	if usual.Label != "All" {
		choices = append(choices, b.all())
	}
	return working(append(choices, usual))
}

// ending is the link to a preset. A URL cannot take off the end that the board's defaults give, so it names another.
func (b boardRange) ending(whole *model.Model, p preset) string {
	asked := b.open
	if asked.Set("from", p.from(whole)) != nil {
		return ""
	}
	if !b.board.Defaults.To.IsZero() && asked.Set("to", presetAnchor(whole)+p.round) != nil {
		return ""
	}
	return b.link(asked, func(m *model.Model) kpi.Range {
		end := m.Newest.To
		if whole.Metric.RunsToNow() || m.Newest.Empty() {
			end = m.Now
		}
		return kpi.Range{From: end - p.period.Length(), To: end}
	})
}

// all spells out the range of all rows. It has no URL unless the extent of each tile is known, as that of a table is.
func (b boardRange) all() model.Choice {
	first := b.followers[0].Model
	extent := first.Outline.Extent
	for _, t := range b.followers {
		if t.Model.Outline.Extent.Empty() {
			return model.Choice{}
		}
		extent = extent.Hull(t.Model.Outline.Extent)
	}
	asked := b.open
	asked.From = facets.MomentOn(first.Calendar().Wall(extent.From))
	if !b.board.Defaults.To.IsZero() {
		asked.To = facets.MomentOn(first.Calendar().Wall(extent.To - 1))
	}
	current := asked.From.String() == b.board.Asked.From.String() && asked.To.String() == b.board.Asked.To.String()
	return model.Choice{Label: "All", URL: b.link(asked, func(*model.Model) kpi.Range { return extent }), Current: current}
}

func (b boardRange) shifted(whole *model.Model, direction int) string {
	moved := shiftedRange(whole, direction)
	if moved.Empty() {
		return ""
	}
	written, asked := whole.URL().Range(moved).Request(), b.board.Asked
	asked.From, asked.To = written.From, written.To
	return b.link(asked, func(*model.Model) kpi.Range { return moved })
}

// link is empty if the new range, with the end that a tile has of its own, runs backwards or holds too much.
func (b boardRange) link(asked facets.Request, rangeOf func(*model.Model) kpi.Range) string {
	for _, t := range b.followers {
		within := rangeOf(t.Model)
		if t.Tile.Sets("from") {
			within.From = t.Model.Range.From
		}
		if t.Tile.Sets("to") {
			within.To = t.Model.Range.To
		}
		url := t.Model.URL()
		if !t.Tile.Sets("every") {
			url = url.Change(func(r *facets.Request) { r.Every = cmp.Or(asked.Every, b.board.Defaults.Every) })
		}
		runsBackwards := within.Empty() && (t.Tile.Sets("from") || t.Tile.Sets("to"))
		if runsBackwards || url.LinkOver(within.Length()) == "" {
			return ""
		}
	}
	return b.board.LinkTo(asked)
}
