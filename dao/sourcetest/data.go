package sourcetest

import (
	"fmt"
	"math"
	"strings"
	"time"

	"kpiserver/kpi"
)

// Data is what a source under test must hold. Every metric has measurements,
// and no setting but Key and Dates.
type Data struct {
	Metrics      []kpi.Metric
	Entities     []kpi.Entity
	Members      []Member // classifications are defined in this order
	Measurements []kpi.Measurement
}

// Member puts an entity in a group.
type Member struct {
	Group  kpi.Group
	Entity string
}

// Sink takes Data piece by piece.
type Sink interface {
	Metric(metric kpi.Metric) error
	Entity(entity kpi.Entity) error
	Member(group kpi.Group, entity string) error
	Measurement(measurement kpi.Measurement) error
}

// Send gives sink all of d, objects first, and stops at its first error.
func (d Data) Send(sink Sink) error {
	if err := sendAll(d.Metrics, sink.Metric); err != nil {
		return err
	}
	if err := sendAll(d.Entities, sink.Entity); err != nil {
		return err
	}
	if err := sendAll(d.Members, func(m Member) error { return sink.Member(m.Group, m.Entity) }); err != nil {
		return err
	}
	return sendAll(d.Measurements, sink.Measurement)
}

func sendAll[T any](items []T, send func(T) error) error {
	for _, item := range items {
		if err := send(item); err != nil {
			return err
		}
	}
	return nil
}

// awkwardKeys differ only in ways that some collation ignores, or mean
// something in SQL, a URL or a spreadsheet.
func awkwardKeys() []string {
	return []string{"zurich", "Zurich", "Zürich", "Zu\u0308rich", "zurich ", " zurich", "Zürich, 東京", "🙂", "🙃", "ß", "ss",
		"O'Hare", `say "hi"`, `back\slash`, "100%", "a_b", "a/b.png", "=1+1", "<b>", "?", ":metric", "$1", "/* c */ --", "{a,b}",
		"NULL", "7", "07", "7.0", "1e3", "line\nbreak", strings.Repeat("é", 256)}
}

// crowd is more entities than one query takes.
const crowd = 2000

func at(year int, month time.Month, day int) kpi.Time {
	return kpi.TimeOf(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}

// Fixture returns the data of the suite.
func Fixture() Data {
	data := Data{
		Metrics:  []kpi.Metric{{Key: "instants"}, {Key: "dates", Dates: true}, {Key: "shared"}, {Key: "keys"}, {Key: "crowd"}},
		Entities: []kpi.Entity{{Key: "a", Name: "Ångström Hall"}, {Key: "b"}, {Key: "idle", Name: "Has no measurements"}},
	}
	add := func(metric, entity string, t kpi.Time, value, weight float64) {
		data.Measurements = append(data.Measurements, kpi.Measurement{Metric: metric, Entity: entity, Time: t, Value: value, Weight: weight})
	}
	day := at(2020, time.March, 15)
	instants := []kpi.Time{day + 1, kpi.MaxTime, at(2300, time.January, 1), day, day - 1, day + kpi.OneSecond, day + kpi.OneSecond/2,
		day + 14*kpi.OneHour, day + kpi.OneDay, 0, -1, at(1582, time.October, 10), at(1900, time.March, 1), at(2000, time.February, 29), kpi.MinTime}
	values := []float64{0.1, -2.5, 0, 1e300, -math.MaxFloat64, 1e-300, 1 << 53, 1.0 / 3, 0.30000000000000004}
	for i, t := range instants {
		add("instants", "a", t, values[i%len(values)], 1)
		if t%kpi.OneDay == 0 {
			add("dates", "a", t, float64(i), 1)
		}
	}
	add("instants", "b", day, 7, 1)
	add("dates", "b", kpi.MaxTime.Floor(kpi.OneDay), 8, 1)
	for i, value := range []float64{5, 3, 5, 9, 1, 5} {
		add("shared", "a", day, value, []float64{1, 0, 2.5}[i%3])
		add("shared", "b", day+kpi.Time(i/2), value, 20)
	}
	for i, key := range awkwardKeys() {
		data.Metrics = append(data.Metrics, kpi.Metric{Key: key})
		data.Entities = append(data.Entities, kpi.Entity{Key: key, Name: fmt.Sprint(i, " ", key)})
		data.Members = append(data.Members, Member{kpi.Group{Classification: "zone", Key: key}, key})
		add("keys", key, day+kpi.Time(i)*kpi.OneHour, float64(i), 1)
		add(key, "a", day-kpi.Time(i)*kpi.OneHour, float64(i), 1)
	}
	for i := range crowd {
		key := fmt.Sprint("host", i)
		data.Entities = append(data.Entities, kpi.Entity{Key: key})
		add("crowd", key, day+kpi.Time(i)*kpi.OneSecond, float64(i), 1)
	}
	north := kpi.Group{Classification: "area", Key: "north", Name: "The North"}
	data.Members = append(data.Members, Member{north, "a"}, Member{north, "idle"},
		Member{kpi.Group{Classification: "area", Key: "south"}, "a"}, Member{kpi.Group{Classification: "Area", Key: "north"}, "b"})
	return data
}
