package review

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"kpiserver/facets"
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

// mostClusters is how many buckets can each have a bar for every group.
const mostClusters = 18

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
		isNameless := t.headerOf(b) == "" // such entities are often pairs of groups
		if slices.ContainsFunc(shown, repeats) || isNameless && len(shown) > 0 {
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
		isOfRows := t.outline.Events || t.data.IsDimension(b.Classification)
		return b.Groups < 2 || b.Identifier && isOfRows && t.outline.Rows < fewestRowsEach*float64(b.Groups)
	})
	for _, wanted := range wantedRankings {
		i := slices.IndexFunc(all, func(b model.Breakdown) bool {
			return !b.Identifier && b.Groups > model.FewGroups && wanted.MatchString(t.headerOf(b))
		})
		if i > few {
			large := all[i]
			return slices.Insert(slices.Delete(all, i, i+1), few, large)
		} else if i >= 0 {
			break
		}
	}
	return all
}

// wantedRankings match the names of classifications whose top ten a review asks for, the likeliest first.
var wantedRankings = []*regexp.Regexp{
	regexp.MustCompile(`(?i)(country|state|province)([ _]?name)?$`),
	regexp.MustCompile(`(?i)(product|customer|client|account)([ _]?name)?$`),
	regexp.MustCompile(``),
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
	r.Title = t.title + " over time"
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
	ranking.Sort, ranking.Limit, ranking.Title = "", limitOf(ranked), t.title+" by "+t.nameOf(b)
	if t.yearOnYear && t.recent.Length() <= oneYear+kpi.OneDay && t.hasYearBefore() {
		ranking.Compare = t.comparison()
	}
	course := t.split(t.course(), b.Classification)
	course.Title = ranking.Title
	adds := ranked.Additive() && !ranked.Overlap
	switch count := len(ranked.Series); {
	case t.recent.Length() < 3*course.Every.Length(), adds && isDwarfed(ranked.firsts()):
		return []tile{{request: ranking, span: 1}}, nil
	case adds && isFirst && count <= mostStacked && t.addsUp:
		course.Style, course.Sort = facets.Bars, facets.ByValueDescending
		course.Every = cmp.Or(t.planner.Asked.Every, t.calendar.FinestPeriod(t.recent, t.every, mostClusters))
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

func (t *topic) nameOf(b model.Breakdown) string { return words.Thing(cmp.Or(t.headerOf(b), "series")) }

// limitOf keeps a ranking to its top, and to the series that have a value. It is 0 for all.
func limitOf(ranked trial) int {
	switch count := len(ranked.firsts()); {
	case count > mostRanked:
		return topRanked
	case count < len(ranked.Series):
		return count
	}
	return 0
}

// isDwarfed reports whether the first value would flatten the others on a shared scale.
func isDwarfed(descending []float64) bool { return descending[0] > 20*math.Abs(descending[1]) }

// eachForItself shows series that have no whole: the highest, the course of a few, and the lowest.
func (t *topic) eachForItself() ([]tile, error) {
	classification := t.apartBy.Classification
	ranking := t.overall(t.split(t.view(facets.Rank), classification))
	ranking.Sort, ranking.Limit = facets.ByValueDescending, 2*topRanked+1
	ranked, err := t.try(ranking)
	count := len(ranked.firsts())
	if err != nil || count == 0 {
		return nil, err
	}
	ranking.Sort, ranking.Limit, ranking.Title = "", limitOf(ranked), t.title+" by "+t.nameOf(t.apartBy)
	course := t.split(t.course(), classification)
	course.Sort, course.Style, course.Title = facets.ByValueDescending, facets.Panels, t.title+" over time"
	if count <= mostLines {
		course.Style = facets.Line
	}
	if shown := min(count, mostPanels); shown < len(ranked.Series) {
		course = keptTo(course, classification, ranked.Series[:shown])
		course.Title = t.title + " over time, where it is highest"
	}
	if count <= 2*topRanked {
		return []tile{{request: ranking, span: 1}, {request: course, span: 2}}, nil
	}
	lowest := ranking
	lowest.Sort, lowest.Title = facets.ByValue, ranking.Title+": the lowest"
	ranking.Title += ": the highest"
	return []tile{{request: ranking, span: 1}, {request: lowest, span: 1}, {request: course, span: 2}}, nil
}

// keptTo narrows a view to some of its series.
func keptTo(r facets.Request, classification string, series []model.Series) facets.Request {
	var filters []string
	for _, s := range series {
		filters = append(filters, filterOf(classification, s.Key))
	}
	slices.Sort(filters)
	if classification == "" {
		r.Entity = filters
	} else {
		r.Group = slices.Concat(r.Group, filters)
	}
	return r
}
