package demo

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/ingest/scratch"
	"kpiserver/kpi"
)

// collected keeps a feed's measurements and rows.
type collected struct {
	measurements []kpi.Measurement
	rows         []soldLine
}

type soldLine struct {
	time   kpi.Time
	sales  float64
	labels string
}

func (*collected) Metric(kpi.Metric) error        { return nil }
func (*collected) Entity(kpi.Entity) error        { return nil }
func (*collected) Member(kpi.Group, string) error { return nil }

func (c *collected) Measurement(m kpi.Measurement) error {
	c.measurements = append(c.measurements, m)
	return nil
}

func (c *collected) Table(table feed.Table) (feed.RowFunc, error) {
	if table.Metrics[0] == budgetKey {
		return func(*feed.Row) error { return nil }, nil
	}
	return func(row *feed.Row) error {
		c.rows = append(c.rows, soldLine{time: row.Time, sales: row.Values[0], labels: fmt.Sprintf("%q", row.Labels)})
		return nil
	}, nil
}

func collect(t *testing.T, now time.Time) collected {
	var c collected
	if err := Feed(now)(t.Context(), &c); err != nil {
		t.Fatal(err)
	}
	return c
}

func generate(t *testing.T, now time.Time) []kpi.Measurement { return collect(t, now).measurements }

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

func TestALaterStartOnTheSameDayOnlyAddsOrders(t *testing.T) {
	noon := time.Date(2028, time.February, 29, 12, 0, 0, 0, time.UTC)
	early, late := collect(t, noon).rows, collect(t, noon.Add(11*time.Hour)).rows
	if len(late) <= len(early) || !slices.Equal(early, late[:len(early)]) || early[len(early)-1].time > kpi.TimeOf(noon) {
		t.Errorf("the %d lines up to noon are not the first of the evening's %d", len(early), len(late))
	}
}

func TestTheShopGrowsAndHasSeasonsAndWeekdays(t *testing.T) {
	sales := map[string]float64{}
	for _, row := range collect(t, time.Date(2031, time.January, 1, 0, 0, 0, 0, time.UTC)).rows {
		for _, layout := range []string{"2006", "January", "Monday"} {
			sales[row.time.UTC().Format(layout)] += row.sales
		}
	}
	for _, pair := range [][2]string{{"2028", "2029"}, {"2029", "2030"}, {"July", "January"}, {"January", "December"}, {"Saturday", "Monday"}} {
		if ratio := sales[pair[1]] / sales[pair[0]]; !(ratio > 1.05 && ratio < 2) {
			t.Errorf("%s has %.2f times the sales of %s", pair[1], ratio, pair[0])
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		database, err := scratch.Load(b.Context(), Feed(time.Now()), scratch.Config{TableBytes: 1 << 30})
		if err != nil {
			b.Fatal(err)
		}
		if err := database.Close(); err != nil {
			b.Fatal(err)
		}
	}
}
