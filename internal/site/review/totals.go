package review

import (
	"context"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// total is those entities, or groups of one dimension, that are totals of the others.
type total struct {
	classification string
	all            []string // as filters
	grand          string   // the filter for the one that stands for the whole; may be empty
}

// findTotals looks among the series that the board's filters leave.
func (t *topic) findTotals(ctx context.Context) error {
	likely, err := t.data.LikelyTotals(ctx)
	if err != nil {
		return err
	}
	const mostListed = 1000 // a longer list is of customers or devices
	for _, b := range t.outline.Breakdowns {
		isLikely := slices.ContainsFunc(likely, func(g kpi.Group) bool { return g.Classification == b.Classification })
		if !isLikely && (t.outline.Events || b.Classification != "" || b.Groups > mostListed) {
			continue
		}
		ranking := t.overall(by(t.view(facets.Rank), b.Classification))
		ranking.Sort, ranking.Limit = facets.ByValueDescending, mostListed
		ranked, err := t.try(ranking)
		if err != nil {
			return err
		}
		if found := t.totalAmong(ranked.Series, b.Classification, likely); len(found.all) > 0 && len(found.all) < len(ranked.Series) {
			t.totals = append(t.totals, found)
		}
	}
	return nil
}

// totalAmong takes series from the largest down.
func (t *topic) totalAmong(ranked []model.Series, classification string, likely []kpi.Group) total {
	found := total{classification: classification}
	ofCountries := areCountriesAndGroups(ranked)
	isLevel := !t.addsUp && !rules.IsStock(t.metric) // whose whole is not the largest
	for place, series := range ranked {
		isLikely := slices.ContainsFunc(likely, func(g kpi.Group) bool { return g.Classification == classification && g.Key == series.Key })
		isTotal := isLikely || isLevel && rules.LooksLikeTotal(series.Name)
		isGroup := rules.LooksLikeCountryGroup(series.Name)
		if !isTotal && (!isGroup || !ofCountries) {
			continue
		}
		filter := filterOf(classification, series.Key)
		found.all = append(found.all, filter)
		if isTotal && !isGroup && found.grand == "" && (place == 0 || isLevel) {
			found.grand = filter
		}
	}
	return found
}

// areCountriesAndGroups is false of a list of regions, in which none holds another.
func areCountriesAndGroups(all []model.Series) bool {
	const fewestCountries = 30
	groups := 0
	for _, series := range all {
		if rules.LooksLikeCountryGroup(series.Name) {
			groups++
		}
	}
	return groups > 1 && len(all)-groups >= max(fewestCountries, 2*groups)
}

// halfOfAll finds a series that is the sum of two or more others, and so their total whatever its name.
func halfOfAll(each trial) (series int, found bool) {
	const rounding = 0.001
	values, sum := each.firsts(), 0.0
	for _, value := range values {
		sum += value
	}
	series = slices.IndexFunc(each.columns, func(column model.Column) bool {
		return math.Abs(2*column.Aggregates[0].Value-sum) < rounding*math.Abs(sum)
	})
	return series, series >= 0 && len(values) > 2
}

// pooled counts nothing twice: it keeps to a grand total, and leaves out lesser ones.
func (t *topic) pooled(r facets.Request) facets.Request {
	for _, o := range t.totals {
		r = o.narrow(r, o.grand != "")
	}
	return r
}

// split makes a series of each group of a classification, apart from its totals.
func (t *topic) split(r facets.Request, classification string) facets.Request {
	for _, o := range t.totals {
		isSplit := o.classification == classification || o.classification == "" && !t.data.IsDimension(classification)
		r = o.narrow(r, o.grand != "" && !isSplit)
	}
	return by(r, classification)
}

func (o total) narrow(r facets.Request, toGrand bool) facets.Request {
	switch {
	case !toGrand:
		r.Without = slices.Concat(r.Without, o.all)
	case o.classification == "":
		r.Entity, r.Grouping = []string{o.grand}, facets.Entities
	default:
		r.Group = append(slices.Clip(r.Group), o.grand)
	}
	return r
}
