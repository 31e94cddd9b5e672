package demo

import (
	"errors"
	"slices"
	"testing"
	"time"

	"kpiserver/internal/ingest/feed"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/ingest/scratch"
	"kpiserver/kpi"
)

// collected keeps a feed's measurements.
type collected struct {
	measurements []kpi.Measurement
}

func (*collected) Metric(kpi.Metric) error        { return nil }
func (*collected) Entity(kpi.Entity) error        { return nil }
func (*collected) Member(kpi.Group, string) error { return nil }

func (c *collected) Measurement(m kpi.Measurement) error {
	c.measurements = append(c.measurements, m)
	return nil
}

func generate(t *testing.T, now time.Time) []kpi.Measurement {
	var c collected
	if err := Feed(now)(t.Context(), &c); err != nil {
		t.Fatal(err)
	}
	return c.measurements
}

func TestALaterStartOnTheSameDayOnlyAddsMeasurements(t *testing.T) {
	morning := time.Date(2028, time.February, 29, 3, 0, 0, 0, time.UTC)
	early, late := generate(t, morning), generate(t, morning.Add(20*time.Hour))
	added := len(late) - len(early)
	late = slices.DeleteFunc(late, func(m kpi.Measurement) bool { return m.Time > kpi.TimeOf(morning) })
	if added <= 0 || !slices.Equal(early, late) {
		t.Errorf("%d were added, and the %d before them are not the %d of the morning", added, len(late), len(early))
	}
}

func TestTheIncidentStandsOut(t *testing.T) {
	latencies := slices.DeleteFunc(generate(t, time.Date(2030, time.July, 1, 12, 0, 0, 0, time.UTC)), func(m kpi.Measurement) bool { return m.Metric != "latency" })
	if worst := slices.MaxFunc(latencies, func(a, b kpi.Measurement) int { return int(a.Value - b.Value) }); worst.Entity != "sao-paulo" {
		t.Errorf("the worst latency is %+v", worst)
	}
}

func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		database, err := scratch.Load(b.Context(), Feed(time.Now()), sqlsource.Config{})
		if err != nil {
			b.Fatal(err)
		}
		if err := database.Close(); err != nil {
			b.Fatal(err)
		}
	}
}

func (*collected) Table(feed.Table) (feed.RowFunc, error) { return nil, errors.ErrUnsupported }
