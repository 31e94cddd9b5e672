package acceptance

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"net/url"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"kpiserver/internal/test/seeded"
	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

// The reference below shares no code with the product. It names each
// measurement's bucket by what a clock in the zone shows, and adds exactly.

type question struct {
	metric, subject, grouping, every string
	zone                             *time.Location
	from, to, now                    time.Time
	above, percent                   float64
}

// clockChanges are days on which the zones' clocks moved, by half an hour or at midnight.
func clockChanges() map[string][]string {
	return map[string][]string{
		"Australia/Lord_Howe": {"2021-04-04", "2021-10-03"},
		"America/Santiago":    {"2021-04-04", "2021-09-05"},
		"Europe/Berlin":       {"2021-03-28", "2021-10-31"},
		"Asia/Kathmandu":      {"1986-01-01", "2021-01-01"},
		"UTC":                 {"1970-01-01", "2021-01-01"},
	}
}

func referenceData() servertest.Data {
	random := rand.New(rand.NewPCG(1, 2))
	data := scriptData(`metric mean target=-20..30
metric sum rollup=sum empty=zero target=0..
metric last rollup=last target=..0
metric stock rollup=last combine=sum target=5..6
group g x a b
group g y b c`)
	for _, metric := range data.Metrics {
		for i, entity := range []string{"a", "b", "c", "d"} {
			for _, day := range []string{"1970-01-01", "1986-01-01", "2021-01-01", "2021-03-28", "2021-04-04", "2021-09-05", "2021-10-03", "2021-10-31"}[i/2*3:] {
				for range 60 {
					at := must(time.Parse(time.DateOnly, day)).Add(time.Duration(random.IntN(400)-200) * 15 * time.Minute)
					data.Measurements = append(data.Measurements, kpi.Measurement{
						Metric: metric.Key, Entity: entity, Time: kpi.TimeOf(at),
						Value: math.Round(random.NormFloat64()*4000) / 100, Weight: float64(1 + random.IntN(5)),
					})
				}
			}
		}
	}
	slices.SortStableFunc(data.Measurements, func(a, b kpi.Measurement) int { return int(a.Time - b.Time) })
	return data
}

func drawQuestion(t *rapid.T) question {
	pick := func(label string, from ...string) string { return rapid.SampledFrom(from).Draw(t, label) }
	zone := pick("zone", "Australia/Lord_Howe", "America/Santiago", "Europe/Berlin", "Asia/Kathmandu", "UTC")
	change := must(time.Parse(time.DateOnly, pick("change", clockChanges()[zone]...)))
	near := func(label string, low, high int) time.Time {
		return change.Add(time.Duration(rapid.IntRange(low, high).Draw(t, label)) * 15 * time.Minute)
	}
	return question{
		metric:   pick("metric", "mean", "sum", "last", "stock"),
		subject:  pick("subject", "rollup", "average", "sum", "min", "max", "count", "median", "percentile", "compliance"),
		grouping: pick("grouping", "entities", "groups", "all"),
		every:    pick("every", "15m", "hour", "6h", "day", "week", "month", "quarter", "year", "all"),
		zone:     must(time.LoadLocation(zone)), from: near("from", -300, -1), to: near("to", 0, 300), now: near("now", -50, 900),
		above: rapid.SampledFrom([]float64{-1000, 0}).Draw(t, "above"), percent: float64(rapid.IntRange(0, 1000).Draw(t, "p")) / 10,
	}
}

func (q question) path() string {
	return fmt.Sprintf("/kpi/%s/%s/line/%s.json?%s", q.metric, q.subject, q.grouping, url.Values{
		"every": {q.every}, "tz": {q.zone.String()}, "above": {fmt.Sprint(q.above)}, "p": {fmt.Sprint(q.percent)},
		"from": {q.from.Format(time.RFC3339)}, "to": {q.to.Format(time.RFC3339)}, "now": {q.now.Format(time.RFC3339)},
	}.Encode())
}

func (q question) label(t time.Time) string {
	t = t.In(q.zone)
	year, week := t.ISOWeek()
	day := t.Format(time.DateOnly)
	switch q.every {
	case "15m":
		return fmt.Sprint(day, t.Hour(), t.Minute()/15)
	case "hour":
		return fmt.Sprint(day, t.Hour())
	case "6h":
		return fmt.Sprint(day, t.Hour()/6)
	case "day":
		return day
	case "week":
		return fmt.Sprint(year, week)
	case "month":
		return day[:7]
	case "quarter":
		return fmt.Sprint(t.Year(), (t.Month()-1)/3)
	}
	return day[:4]
}

// startsBucket also holds for an hour that the clock shows a second time from its start.
func (q question) startsBucket(t time.Time) bool {
	return q.label(t) != q.label(t.Add(-time.Second)) || q.every == "hour" && t.In(q.zone).Minute() == 0
}

// bounds walks in quarters of an hour, of which every offset here is a multiple.
func (q question) bounds() []time.Time {
	const step = 15 * time.Minute
	if q.every == "all" {
		return []time.Time{q.from, q.to}
	}
	start := q.from
	for !q.startsBucket(start) {
		start = start.Add(-step)
	}
	bounds := []time.Time{start}
	for t := q.from.Add(step); bounds[len(bounds)-1].Before(q.to); t = t.Add(step) {
		if q.startsBucket(t) {
			bounds = append(bounds, t)
		}
	}
	return bounds
}

func (q question) answer(data servertest.Data, members []string) []point {
	metric := data.Metrics[slices.IndexFunc(data.Metrics, func(m kpi.Metric) bool { return m.Key == q.metric })]
	pooled := slices.DeleteFunc(slices.Clone(data.Measurements), func(m kpi.Measurement) bool {
		return m.Metric != q.metric || !slices.Contains(members, m.Entity)
	})
	var points []point
	for bounds := q.bounds(); len(bounds) > 1; bounds = bounds[1:] {
		var used []kpi.Measurement
		expected, last := map[string]bool{}, map[string]kpi.Measurement{}
		for _, m := range pooled {
			if at := m.Time.UTC(); at.Before(bounds[1]) {
				expected[m.Entity] = true
				if !at.Before(bounds[0]) && !at.Before(q.from) && at.Before(q.to) && m.Value > q.above {
					used, last[m.Entity] = append(used, m), m
				}
			}
		}
		points = append(points, point{
			Time: bounds[0].In(q.zone).Format(time.RFC3339), Value: q.value(metric, used, last),
			Count: len(used), Reporting: len(last), Expected: len(expected),
			Partial: bounds[0].Before(q.from) || bounds[1].After(q.to) || bounds[1].After(q.now),
		})
	}
	return points
}

func (q question) value(metric kpi.Metric, used []kpi.Measurement, last map[string]kpi.Measurement) *float64 {
	subject := q.subject
	if subject == "rollup" {
		subject = map[string]string{"mean": "average", "sum": "sum", "last": "average", "stock": "sum"}[q.metric]
		if metric.Rollup == kpi.RuleLast {
			used = nil
			for _, m := range last {
				used = append(used, m)
			}
		}
	}
	if subject == "count" || len(used) == 0 && subject == "sum" && metric.EmptyIsZero {
		return new(float64(len(used)))
	} else if len(used) == 0 {
		return nil
	}
	var values []float64
	var sum, weighted, weights big.Rat
	met := 0.0
	for _, m := range used {
		values = append(values, m.Value)
		value, weight := new(big.Rat).SetFloat64(m.Value), new(big.Rat).SetFloat64(m.Weight)
		sum.Add(&sum, value)
		weights.Add(&weights, weight)
		weighted.Add(&weighted, value.Mul(value, weight))
		if m.Value >= metric.Target.Min.Or(-1e9) && m.Value <= metric.Target.Max.Or(1e9) {
			met++
		}
	}
	slices.Sort(values)
	ranked := func(percent float64) float64 {
		rank := percent / 100 * float64(len(values)-1)
		low, high := values[int(rank)], values[int(math.Ceil(rank))]
		return low + (high-low)*(rank-math.Floor(rank))
	}
	total, _ := sum.Float64()
	mean, _ := weighted.Quo(&weighted, &weights).Float64()
	return new(map[string]float64{
		"sum": total, "average": mean, "min": values[0], "max": values[len(values)-1],
		"median": ranked(50), "percentile": ranked(q.percent), "compliance": 100 * met / float64(len(values)),
	}[subject])
}

func TestEverySubjectAgreesWithAPlainReference(t *testing.T) {
	data := referenceData()
	server := servertest.StartWith(t, data)
	membersBy := map[string][][]string{
		"entities": {{"a"}, {"b"}, {"c"}, {"d"}}, "groups": {{"a", "b"}, {"b", "c"}, {"d"}}, "all": {{"a", "b", "c", "d"}},
	}
	seeded.Check(t, 300, func(rt *rapid.T) {
		q := drawQuestion(rt)
		got := fromJSON(t, server.OK(t, q.path()))
		if len(got.Series) != len(membersBy[q.grouping]) {
			rt.Fatalf("%s has %d series", q.path(), len(got.Series))
		}
		for i, members := range membersBy[q.grouping] {
			if want := q.answer(data, members); !slices.EqualFunc(want, got.Series[i].Points, samePoint) {
				rt.Fatalf("%s, series %d (-want +got):\n%s", q.path(), i, cmp.Diff(want, got.Series[i].Points))
			}
		}
	})
}

func samePoint(a, b point) bool {
	if a.Value != nil && b.Value != nil && math.Abs(*a.Value-*b.Value) < 1e-11 {
		a.Value = b.Value
	}
	return a == b
}
