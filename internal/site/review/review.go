// Package review makes up the built-in board from whatever the data is: the headline numbers,
// and then each main metric over time and by its most telling classifications.
//
// It tries each view before it takes it, so no tile is empty, and it pools only what can be pooled.
package review

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site"
	"kpiserver/internal/site/board"
	"kpiserver/internal/site/outline"
	"kpiserver/internal/text/words"
	"kpiserver/model"
)

// Planner is for one reply.
type Planner struct {
	Visit site.Visit
	// Asked has the parameters of the board's URL, which the tiles will get.
	Asked facets.Request
	// Run runs the command of the handler table's row for a request.
	Run func(facets.Request) (*model.Model, error)
}

const (
	mostMetrics = 4
	// fewestMetrics is how many there must be before lesser ones are left out.
	fewestMetrics = 3
	mostTried     = 3 * mostMetrics
)

// IsOffered reports whether a handler table has the plainest views that a plan tries and takes.
func IsOffered(s model.Site) bool {
	for _, subject := range []facets.Subject{facets.Rollup, facets.Sum} {
		for _, t := range []facets.Type{facets.JSON, facets.HTML} {
			if !s.Offers(facets.Facets{Type: t, Subject: subject, Style: facets.Line, Grouping: facets.All}) {
				return false
			}
		}
	}
	return true
}

// Plan returns the board. Its error is a *facets.Problem if nothing can be shown. Where the
// range or the filters leave nothing, it has the usual tiles, which say so as any board's would.
func (p Planner) Plan(ctx context.Context) (board.Definition, error) {
	d, err := p.plan(ctx)
	if asked := p.Asked; isProblem(err) {
		p.Asked = facets.Request{Zone: asked.Zone, Now: asked.Now, Compare: asked.Compare}
		return p.plan(ctx)
	}
	return d, err
}

func (p Planner) plan(ctx context.Context) (board.Definition, error) {
	topics, err := p.mainTopics(ctx)
	if err != nil {
		return board.Definition{}, err
	}
	tiles, err := p.tilesOf(topics)
	if err != nil {
		return board.Definition{}, err
	}
	if len(tiles) == 0 {
		return board.Definition{}, facets.NotFoundf("", "There are no measurements to give an overview of.")
	}
	d := board.Definition{Key: board.OverviewKey, Title: titleOf(topics), Subtitle: reachOf(topics)}
	shared := facets.Request{From: topics[0].recentFrom, To: topics[0].to} // which the page shows as the board's range
	d.Defaults = shared.Query()
	for _, t := range fillRows(tiles[:min(len(tiles), p.Visit.Base.Limits.Tiles)]) {
		d.Tiles = append(d.Tiles, board.Tile{URL: p.tileURL(t.request, shared), Span: t.span})
	}
	return d, nil
}

// candidate is a metric of which nothing has been read.
type candidate struct {
	data       *dao.Dataset
	prominence rules.Prominence
}

func (p Planner) candidates(ctx context.Context) ([]candidate, error) {
	var all []candidate
	for _, metric := range p.Visit.Data.Metrics(ctx) {
		data, err := p.Visit.Data.Dataset(ctx, metric.Key)
		if err != nil {
			return nil, err
		}
		all = append(all, candidate{data: data, prominence: rules.ProminenceOf(metric, outline.AddsUp(data))})
	}
	slices.SortStableFunc(all, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.prominence, b.prominence), cmp.Compare(a.data.Metric.Place.Value, b.data.Metric.Place.Value))
	})
	if err := leadWithCount(ctx, all); err != nil {
		return nil, err
	}
	return all, nil
}

// leadWithCount moves the count of rows to the front where they are events with no amounts, as tickets are.
func leadWithCount(ctx context.Context, sorted []candidate) error {
	i := slices.IndexFunc(sorted, func(c candidate) bool { return c.prominence == rules.RowCount })
	if i <= 0 || sorted[0].prominence != rules.Level {
		return nil
	}
	o, err := outline.Of(ctx, sorted[0].data)
	if err != nil || !o.Events {
		return err
	}
	count := candidate{data: sorted[i].data, prominence: rules.Amount}
	copy(sorted[1:], sorted[:i])
	sorted[0] = count
	return nil
}

func (p Planner) mainTopics(ctx context.Context) ([]*topic, error) {
	candidates, err := p.candidates(ctx)
	if err != nil {
		return nil, err
	}
	var topics []*topic
	for _, c := range candidates[:min(len(candidates), mostTried)] {
		if len(topics) > 0 && isPassedOver(c.prominence, topics) {
			break
		}
		t, err := p.newTopic(ctx, c)
		if isProblem(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		worthless, err := t.addsNothingTo(topics)
		if err != nil && !isProblem(err) {
			return nil, err
		}
		if !worthless {
			topics = append(topics, t)
		}
	}
	return topics, nil
}

// addsNothingTo is true of a metric that has stopped, and of a total that has been taken
// under another name, as that of invoices is the total of their lines.
func (t *topic) addsNothingTo(taken []*topic) (bool, error) {
	const rounding = 1e-9
	isSame := func(other *topic) bool {
		return t.addsUp && math.Abs(other.whole-t.whole) <= rounding*math.Abs(t.whole)
	}
	if len(taken) == 0 || slices.ContainsFunc(taken, isSame) {
		return len(taken) > 0, nil
	}
	return t.hasStopped()
}

// isPassedOver keeps a mean discount from standing beside sales, profit and quantity.
func isPassedOver(next rules.Prominence, taken []*topic) bool {
	isLesser := next >= rules.Level && next > taken[0].prominence
	return len(taken) == mostMetrics || isLesser && len(taken) >= fewestMetrics || next >= rules.RowCount && isLesser
}

// isProblem is true where a view cannot be had of this data. Any other error ends the plan.
func isProblem(err error) bool {
	_, is := errors.AsType[*facets.Problem](err)
	return is
}

// titleOf names the file that all the metrics are from, if there is one.
func titleOf(topics []*topic) string {
	name := words.FileTitle(topics[0].data.Parts()[0].Metric)
	for _, t := range topics {
		if name == "" || words.FileTitle(t.data.Parts()[0].Metric) != name {
			return "Overview"
		}
	}
	return name + ": overview"
}

// reachOf says how far the data goes.
func reachOf(topics []*topic) string {
	newest := slices.MaxFunc(topics, func(a, b *topic) int { return cmp.Compare(a.history.To, b.history.To) })
	return "Data to " + newest.lastInWords()
}
