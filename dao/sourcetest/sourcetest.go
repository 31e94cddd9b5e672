// Package sourcetest checks an implementation of [dao.Source] against its
// contract. Each answer is compared with one worked out from the data itself.
package sourcetest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"testing"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// Run checks a source that holds [Fixture] and nothing else.
func Run(t *testing.T, source dao.Source) {
	s := suite{source: source, data: Fixture()}
	t.Run("metrics", s.metrics)
	t.Run("entities", s.entities)
	t.Run("groups", s.groups)
	t.Run("members", s.members)
	t.Run("extents", s.extents)
	t.Run("newest times", s.newestTimes)
	t.Run("keys", s.keys)
	t.Run("ranges", s.ranges)
	t.Run("shared times", s.sharedTimes)
	t.Run("summaries", s.summaries)
	t.Run("emit fails", s.emitFails)
	t.Run("cancelled", s.cancelled)
	t.Run("concurrent", s.concurrent)
}

type suite struct {
	source dao.Source
	data   Data
}

// unknownKeys are in no source. Some match a known key in some collation, and
// some cannot be held by every database.
func unknownKeys() []string {
	return []string{"nothing", "A", "a ", "á", "KEYS", "keys ", "%", "007", "", "a\x00", "\xff", "' OR ''='"}
}

// same compares in any order, and reports the first few differences.
func same[T comparable](t *testing.T, call string, got []T, err error, want []T) {
	t.Helper()
	if err != nil {
		t.Errorf("%s: %v", call, err)
		return
	}
	surplus := map[T]int{}
	for _, item := range got {
		surplus[item]++
	}
	for _, item := range want {
		surplus[item]--
	}
	var differences []string
	for item, count := range surplus {
		if count > 0 {
			differences = append(differences, fmt.Sprintf("\n  surplus: %#v", item))
		} else if count < 0 {
			differences = append(differences, fmt.Sprintf("\n  missing: %#v", item))
		}
	}
	slices.Sort(differences)
	if len(differences) > 0 {
		t.Errorf("%s gives %d, want %d:%s", call, len(got), len(want), differences[:min(len(differences), 6)])
	}
}

func (s suite) metrics(t *testing.T) {
	got, err := s.source.Metrics(t.Context())
	for i, metric := range got {
		got[i] = kpi.Metric{Key: metric.Key, Dates: metric.Dates}
	}
	same(t, "Metrics", got, err, s.data.Metrics)
}

func (s suite) entities(t *testing.T) {
	got, err := s.source.Entities(t.Context())
	same(t, "Entities", got, err, s.data.Entities)
}

func (s suite) groups(t *testing.T) {
	var want []kpi.Group
	for _, member := range s.data.Members {
		if !slices.Contains(want, member.Group) {
			want = append(want, member.Group)
		}
	}
	got, err := s.source.Groups(t.Context())
	same(t, "Groups", got, err, want)
	if len(got) > 0 && got[0].Classification != want[0].Classification {
		t.Errorf("Groups starts with the classification %q, want %q", got[0].Classification, want[0].Classification)
	}
}

func (s suite) members(t *testing.T) {
	for _, classification := range append(unknownKeys(), "zone", "area", "Area", "AREA", "area ") {
		var want []dao.Membership
		for _, member := range s.data.Members {
			if member.Group.Classification == classification {
				want = append(want, dao.Membership{Group: member.Group.Key, Entity: member.Entity})
			}
		}
		got, err := s.source.Members(t.Context(), classification)
		same(t, fmt.Sprintf("Members(%q)", classification), got, err, want)
	}
}

func (s suite) entityKeys() []string {
	var keys []string
	for _, entity := range s.data.Entities {
		keys = append(keys, entity.Key)
	}
	return keys
}

func (s suite) metricKeys() []string {
	var keys []string
	for _, metric := range s.data.Metrics {
		keys = append(keys, metric.Key)
	}
	return keys
}

func (s suite) extents(t *testing.T) {
	for _, metric := range append(s.metricKeys(), unknownKeys()...) {
		s.checkExtents(t, metric, nil)
		s.checkExtents(t, metric, []string{"b", "idle", "Zurich", "a"})
	}
	for _, entity := range append(awkwardKeys(), unknownKeys()...) {
		s.checkExtents(t, "keys", []string{entity})
	}
	s.checkExtents(t, "instants", unknownKeys())
	s.checkExtents(t, "instants", []string{})
	s.checkExtents(t, "crowd", s.entityKeys()[:crowd])
}

func (s suite) checkExtents(t *testing.T, metric string, entities []string) {
	t.Helper()
	selection := dao.Selection{Metric: metric, Entities: entities, Range: allTime()}
	if entities == nil {
		selection.Entities = s.entityKeys()
	}
	extents := map[string]dao.Extent{}
	for _, m := range s.selected(selection) {
		extent := cmp.Or(extents[m.Entity], dao.Extent{Entity: m.Entity, First: m.Time, Last: m.Time})
		extents[m.Entity] = dao.Extent{Entity: m.Entity, First: min(extent.First, m.Time), Last: max(extent.Last, m.Time)}
	}
	got, err := s.source.Extents(t.Context(), metric, entities)
	same(t, fmt.Sprintf("Extents(%.40q, %.40q)", metric, entities[:min(len(entities), 4)]), got, err, slices.Collect(maps.Values(extents)))
}

func (s suite) newestTimes(t *testing.T) {
	check := func(metric, entity string, limit int) {
		var want []kpi.Time
		for _, m := range s.selected(dao.Selection{Metric: metric, Entities: []string{entity}, Range: allTime()}) {
			want = append(want, m.Time)
		}
		slices.Sort(want)
		got, err := s.source.NewestTimes(t.Context(), metric, entity, limit)
		same(t, fmt.Sprintf("NewestTimes(%.40q, %.40q, %d)", metric, entity, limit), got, err, want[max(len(want)-limit, 0):])
	}
	for _, metric := range []string{"instants", "dates", "shared"} {
		for _, limit := range []int{1, 5, 100} {
			check(metric, "a", limit)
			check(metric, "b", limit)
		}
	}
	for _, key := range append(awkwardKeys(), unknownKeys()...) {
		check("keys", key, 1)
		check(key, "a", 1)
	}
}
