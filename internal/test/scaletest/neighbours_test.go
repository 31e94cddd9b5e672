package scaletest

import (
	"context"
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"kpiserver/dao"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
	"kpiserver/kpi"
)

func TestALargeRequestLeavesOthersBlocksCached(t *testing.T) {
	var data servertest.Data
	for i := range 40 {
		hourly(&data, "large", fmt.Sprint("e", i), 4000)
	}
	for i := range 4 {
		hourly(&data, "small", fmt.Sprint("e", i), 500)
	}
	source, noted := open(t, servertest.Import(t, testdb.SQLite(t), data.Feed))
	s := serve(t, source, settings{cacheBytes: 1e6}) // which holds a third of the large metric
	s.ok(t, "/kpi/small.png")
	for _, large := range []string{"/kpi/large.csv?layout=long", "/kpi/large.csv", "/kpi/large.png", "/kpi/large/median/rank/entities.png"} {
		s.ok(t, large)
		if ran := noted.during(func() { s.ok(t, "/kpi/small.csv") }); len(ran) > 0 {
			t.Errorf("after %s, a small request ran %v", large, ran)
		}
		if relationships, blocks := s.dao.CacheBytes(); relationships+blocks > 1e6 {
			t.Errorf("after %s, the caches hold %d bytes", large, relationships+blocks)
		}
	}
}

// stalling holds up one query about the metric slow, once it is told which.
// It cannot tell a version, so each refresh expires all that is cached.
type stalling struct {
	dao.Source
	query            atomic.Value
	stalled, release chan struct{}
}

func (s *stalling) wait(query, metric string) {
	if metric == "slow" && s.query.CompareAndSwap(query, "") {
		close(s.stalled)
		<-s.release
	}
}

func (s *stalling) Extents(ctx context.Context, metric string, entities []string) ([]dao.Extent, error) {
	s.wait("extents", metric)
	return s.Source.Extents(ctx, metric, entities)
}

func (s *stalling) Measurements(ctx context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	s.wait("measurements", selection.Metric)
	return s.Source.Measurements(ctx, selection, emit)
}

func (s server) awaitRefresh(t *testing.T) {
	t.Helper()
	generation := func() uint64 {
		data, err := s.dao.Begin().Dataset(t.Context(), "slow")
		check(t, err)
		return data.Generation()
	}
	for before := generation(); generation() == before; {
		time.Sleep(5 * time.Millisecond)
	}
}

func TestAfterRefreshASlowQueryHoldsUpOnlyThoseWhoNeedIt(t *testing.T) {
	var data servertest.Data
	for _, entity := range []string{"a", "b"} {
		hourly(&data, "slow", entity, 100)
		hourly(&data, "quick", entity, 100)
	}
	stored, _ := open(t, servertest.Import(t, testdb.SQLite(t), data.Feed))
	for query, others := range map[string][]string{
		"extents":      {"/kpi/quick.png", "/kpi.json"},
		"measurements": {"/kpi/quick.png", "/kpi.json", "/kpi/slow.png?entity=b"},
	} {
		source := &stalling{Source: stored, stalled: make(chan struct{}), release: make(chan struct{})}
		s := serve(t, source, settings{cacheBytes: 10e6, refresh: 200 * time.Millisecond})
		const needy = "/kpi/slow.csv?entity=a"
		want := s.ok(t, needy)
		s.awaitRefresh(t)
		source.query.Store(query)
		answered := make(chan struct{})
		go func() {
			defer close(answered)
			if got, err := s.get(needy); err != nil || got.Status != http.StatusOK || got.Body != want {
				t.Errorf("once %s has ended, the reply is %d %.200q, %v", query, got.Status, got.Body, err)
			}
		}()
		<-source.stalled
		for range 2 { // in the stalled query's generation, and in the next
			for _, path := range others {
				if got, err := s.get(path); err != nil || got.Status != http.StatusOK {
					t.Errorf("while %s is stalled, %s gives %d, %v", query, path, got.Status, err)
				}
			}
			s.awaitRefresh(t)
		}
		select {
		case <-answered:
			t.Errorf("the reply that needs %s did not wait for it", query)
		default:
		}
		close(source.release)
		<-answered
	}
}
