package query

import (
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// counted returns the classification that the parameter of names, which is empty for
// the entities. It refuses to count what the metric lacks.
func counted(data *dao.Dataset, of string) (string, error) {
	known := data.Classifications()
	switch {
	case of == "" || of == data.EntityName():
		return "", nil
	case slices.Contains(known, of):
		return of, nil
	case len(known) == 0:
		return "", facets.NotFoundf("of", "There is no classification %q: this metric has none. Leave the parameter of out, to count its entities.", of)
	}
	return "", facets.NotFoundf("of", "There is no classification %q.%s The classifications are %s. Leave the parameter of out to count entities.",
		of, suggest.Hint(of, known), suggest.List(known))
}

// countedGroups gives for each entity its groups in the classification that is counted.
func (a *Answer) countedGroups(ctx context.Context) (map[string][]uint32, error) {
	pools, err := a.data.Pools(ctx, a.of)
	var groups []Series
	for _, pool := range pools {
		if pool.Key != dao.NoGroup {
			groups = append(groups, Series{Members: pool.Members})
		}
	}
	return placesOfMembers(groups), err
}

type emitter = func([]kpi.Aggregate) bool

// countingGroups wraps the two ends of a roll-up, so that its values count groups in place of entities.
func (a *Answer) countingGroups(ctx context.Context, buckets kpi.Buckets, input runs, emit emitter) (runs, emitter, error) {
	groupsOf, err := a.countedGroups(ctx)
	type sighting struct {
		bucket int
		group  uint32
	}
	seen := map[int]map[sighting]bool{} // by series, of which two are open at most
	watched := func(yield func(dao.Run, error) bool) {
		for run, err := range input {
			series, _ := slices.BinarySearch(a.members.ends, run.Index+1)
			if seen[series] == nil {
				seen[series] = map[sighting]bool{}
			}
			for times := run.Block.Times; len(times) > 0; {
				bucket := buckets.Index(times[0])
				for _, group := range groupsOf[a.members.all[run.Index].Key] {
					seen[series][sighting{bucket, group}] = true
				}
				later, _ := slices.BinarySearch(times, buckets.At(bucket).To)
				times = times[later:]
			}
			if !yield(run, err) {
				return
			}
		}
	}
	next := 0
	recounted := func(aggregates []kpi.Aggregate) bool {
		for i := range aggregates {
			aggregates[i].Value = 0
		}
		for one := range seen[next] {
			aggregates[one.bucket].Value++
		}
		delete(seen, next)
		next++
		return emit(aggregates)
	}
	return watched, recounted, err
}
