package review

import (
	"cmp"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/site/outline"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// The most series that each kind of view takes before it is hard to read from across a room.
const (
	mostLines   = 3
	mostStacked = 5
	mostPanels  = 6
	mostRanked  = 12
	topRanked   = 10
)

// tiles shows the topic over time, and by so many of its classifications.
func (t *topic) tiles(breakdowns int) ([]tile, error) {
	if t.apart {
		return t.eachForItself()
	}
	tiles, err := t.overTime(breakdowns > 2)
	if err != nil {
		return nil, err
	}
	var shown []model.Breakdown
	for _, b := range t.breakdowns() {
		repeats := func(other model.Breakdown) bool {
			return slices.Contains(b.Settles, other.Classification) && b.Groups <= other.Groups
		}
		if len(shown) == breakdowns || b.Identifier && len(shown) > 1 {
			break
		}
		if slices.ContainsFunc(shown, repeats) {
			continue
		}
		views, err := t.brokenDown(b, len(shown) == 0 && breakdowns > 2)
		if err != nil && !isProblem(err) {
			return nil, err
		}
		if len(views) > 0 {
			tiles, shown = append(tiles, views...), append(shown, b)
		}
	}
	return tiles, nil
}

// breakdowns lists the most telling first. After three of few groups comes one of many, for a top ten.
func (t *topic) breakdowns() []model.Breakdown {
	const few, fewestRowsEach = 3, 5
	all := slices.DeleteFunc(slices.Clone(t.outline.Breakdowns), func(b model.Breakdown) bool {
		return b.Groups < 2 || b.Identifier && t.outline.Events && t.outline.Rows < fewestRowsEach*float64(b.Groups)
	})
	isLarge := func(b model.Breakdown) bool { return !b.Identifier && !outline.FitsPicture(b) }
	if i := slices.IndexFunc(all, isLarge); i > few {
		large := all[i]
		all = slices.Insert(slices.Delete(all, i, i+1), few, large)
	}
	return all
}

// course is the view of the recent past, in the board's own bucket size if it has one.
func (t *topic) course() facets.Request {
	r := t.view(facets.Line)
	if !t.isStock {
		r.Every = cmp.Or(t.planner.Asked.Every, r.Every)
	}
	if t.skipsYears() || t.isSparse {
		r.Gaps = facets.ConnectGaps
	}
	if t.skipsYears() {
		_, r.To = t.latestFigures()
	}
	return r
}

// overTime shows the recent past against a year earlier, and on request the long run if there is much more.
func (t *topic) overTime(withLongRun bool) ([]tile, error) {
	r := t.pooled(t.course())
	if t.addsUp {
		r.Style = facets.Bars
	}
	if t.yearOnYear && r.Every.Length() <= kpi.One(kpi.Year).Length() {
		r.Compare = t.comparison()
	}
	views := []facets.Request{r}
	if withLongRun && t.history.Length() > 5*t.recent.Length()/2 && !t.isStock {
		r.From, r.Every, r.Compare, r.Title = t.from, t.everyOver(t.history), facets.Shift{}, t.title+" over the years"
		views = append(views, r)
	}
	var tiles []tile
	for _, view := range views {
		found, err := t.try(view)
		if err != nil && !isProblem(err) {
			return nil, err
		}
		if found.values() > 1 {
			tiles = append(tiles, tile{request: view, span: 2 - len(tiles)})
		}
	}
	return tiles, nil
}

// brokenDown ranks the groups of a classification, or follows them over time if they are few. It gives no tile for fewer than two.
func (t *topic) brokenDown(b model.Breakdown, isFirst bool) ([]tile, error) {
	ranking := t.overall(t.split(t.view(facets.Rank), b.Classification))
	ranking.Sort, ranking.Limit = facets.ByValueDescending, mostRanked+1
	ranked, err := t.try(ranking)
	groups := len(ranked.firsts())
	if err != nil || groups < 2 {
		return nil, err
	}
	ranking.Sort, ranking.Limit, ranking.Title = "", 0, t.title+" by "+t.nameOf(b, ranked)
	if len(ranked.Series) > mostRanked {
		ranking.Limit = topRanked
	}
	if t.yearOnYear && t.recent.Length() <= oneYear+kpi.OneDay && t.hasYearBefore() {
		ranking.Compare = t.comparison()
	}
	course := t.split(t.course(), b.Classification)
	course.Title = ranking.Title
	adds := ranked.Additive() && !ranked.Overlap
	switch count := len(ranked.Series); {
	case t.recent.Length() < 3*course.Every.Length():
		return []tile{{request: ranking, span: 1}}, nil
	case adds && isFirst && count <= mostStacked && t.addsUp:
		course.Style, course.Sort = facets.Bars, facets.ByValueDescending
	case adds && isFirst && count <= mostStacked:
		course.Style, course.Sort = facets.Area, facets.ByValueDescending
	case adds || t.outline.Events || count > mostPanels:
		return []tile{{request: ranking, span: 1}}, nil
	case count > mostLines:
		course.Style = facets.Panels
	}
	return []tile{{request: course, span: 2}}, nil
}

// hasYearBefore reports whether the data holds all of the year before the recent past, give or take a quiet start.
func (t *topic) hasYearBefore() bool {
	const quiet = 12 * kpi.OneDay
	return t.start <= t.recent.From-oneYear+quiet
}

func (t *topic) nameOf(b model.Breakdown, found trial) string {
	return words.Thing(cmp.Or(b.Classification, found.EntityName, t.metric.EntityColumn, "entity"))
}

// eachForItself shows entities that have no whole: the highest, the course of a few, and the lowest.
func (t *topic) eachForItself() ([]tile, error) {
	ranking := t.overall(t.split(t.view(facets.Rank), ""))
	ranked, err := t.try(ranking)
	if err != nil {
		return nil, err
	}
	count := len(ranked.firsts())
	course := t.split(t.course(), "")
	course.Sort, course.Style = facets.ByValueDescending, facets.Panels
	course.Title = t.title + " over time"
	if count <= mostLines {
		course.Style = facets.Line
	}
	if len(ranked.Series) > mostPanels {
		course.Entity = highest(ranked, mostPanels)
	}
	ranking.Title = t.title + " by " + t.nameOf(model.Breakdown{}, ranked)
	if len(ranked.Series) <= mostRanked {
		return []tile{{request: ranking, span: 1}, {request: course, span: 2}}, nil
	}
	ranking.Limit = topRanked
	lowest := ranking
	lowest.Sort, lowest.Title, ranking.Title = facets.ByValue, ranking.Title+": the lowest", ranking.Title+": the highest"
	tiles := []tile{{request: ranking, span: 1}, {request: course, span: 2}}
	if count > 2*topRanked {
		tiles = append(tiles, tile{request: lowest, span: 1})
	}
	return tiles, nil
}

// highest names the series with the largest first values, as filters.
func highest(ranked trial, count int) []string {
	places := make([]int, len(ranked.columns))
	for i := range places {
		places[i] = i
	}
	value := func(i int) float64 { return ranked.columns[i].Aggregates[0].Value }
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(value(b), value(a)) }) // which puts NaN last
	var keys []string
	for _, i := range places[:min(count, len(ranked.firsts()))] {
		keys = append(keys, facets.Literal(ranked.Series[i].Key))
	}
	slices.Sort(keys)
	return keys
}
