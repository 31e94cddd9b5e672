package servertest

import (
	"context"
	"errors"
	"testing"

	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/store"
	"kpiserver/kpi"
)

// Data is the content of a database. Metrics and entities that have no
// settings or names need not be listed.
type Data struct {
	Metrics      []kpi.Metric
	Entities     []kpi.Entity
	Members      []Member
	Measurements []kpi.Measurement
}

// Member puts an entity in a group.
type Member struct {
	kpi.Group
	Entity string
}

// Feed sends the data to a sink.
func (d Data) Feed(_ context.Context, sink feed.Sink) (err error) {
	metrics, entities := map[string]bool{}, map[string]bool{}
	addMetric := func(metric kpi.Metric) {
		if !metrics[metric.Key] {
			metrics[metric.Key], err = true, errors.Join(err, sink.Metric(metric))
		}
	}
	addEntity := func(entity kpi.Entity) {
		if !entities[entity.Key] {
			entities[entity.Key], err = true, errors.Join(err, sink.Entity(entity))
		}
	}
	for _, metric := range d.Metrics {
		addMetric(metric)
	}
	for _, entity := range d.Entities {
		addEntity(entity)
	}
	for _, member := range d.Members {
		addEntity(kpi.Entity{Key: member.Entity})
		err = errors.Join(err, sink.Member(member.Group, member.Entity))
	}
	for _, m := range d.Measurements {
		addMetric(kpi.Metric{Key: m.Metric})
		addEntity(kpi.Entity{Key: m.Entity})
		if err = errors.Join(err, sink.Measurement(m)); err != nil {
			break
		}
	}
	return err
}

// Import loads a feed into the database at url, and returns url.
func Import(t testing.TB, url string, source feed.Feed) string {
	t.Helper()
	database, err := store.Open(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	_, err = database.Import(t.Context(), source, store.ImportOptions{OnConflict: store.Replace})
	if err := errors.Join(err, database.Close()); err != nil {
		t.Fatal(err)
	}
	return url
}
