package query

import (
	"maps"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/words"
)

// pairs splits each of the first series by the second ones that its members are in.
func pairs(firsts, seconds []Series, most int) ([]Series, error) {
	placesOf := placesOfMembers(seconds)
	var all []Series
	for _, first := range firsts {
		shared := map[uint32][]dao.Series{}
		for _, member := range first.Members {
			for _, place := range placesOf[member.Key] {
				shared[place] = append(shared[place], member)
			}
		}
		for _, place := range slices.Sorted(maps.Keys(shared)) {
			pair := pairOf(first, seconds[place-1])
			pair.Members = shared[place]
			all = append(all, pair)
		}
		if len(all) > most {
			return nil, tooManyPairs(most)
		}
	}
	return all, nil
}

// placesOfMembers gives for each entity the series that it is in, counted from 1.
func placesOfMembers(series []Series) map[string][]uint32 {
	places := make(map[string][]uint32, len(series))
	for i, one := range series {
		for _, member := range one.Members {
			places[member.Key] = append(places[member.Key], uint32(i+1))
		}
	}
	return places
}

// overlap reports whether an entity is in several of the series.
func overlap(series []Series) bool {
	if !slices.ContainsFunc(series, func(s Series) bool { return len(s.Members) != 1 || s.Members[0].Key != s.Key }) {
		return false // each is an entity's own
	}
	seen := map[string]bool{}
	for _, one := range series {
		for _, member := range one.Members {
			if seen[member.Key] {
				return true
			}
			seen[member.Key] = true
		}
	}
	return false
}

func tooManyPairs(most int) error {
	return facets.Invalidf("then_by", "This gives more than %s pairs of groups, the most for one reply (limits.pairs). "+
		"Try a classification with fewer groups, a filter with the parameter group, or a shorter range.", words.Count(most))
}
