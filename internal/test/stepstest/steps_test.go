package stepstest

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"kpiserver/internal/database"
	"kpiserver/internal/test/seeded"
	"kpiserver/internal/test/servertest"
	"kpiserver/internal/test/testdb"
)

type question struct {
	calendar
	metric, subject, every, split string
	asked                         span
	now                           time.Time
	compare, as, reset            string
	window, smooth, limit         int
	sort                          string
}

func (q question) shift() shift {
	name := q.compare
	if name == "previous" {
		name = q.every
	}
	if name == "1y" && q.every == "week" {
		name = "52w"
	}
	return map[string]shift{
		"day": {days: 1}, "week": {days: 7}, "7d": {days: 7}, "52w": {days: 364},
		"month": {months: 1}, "1M": {months: 1}, "quarter": {months: 3}, "year": {months: 12}, "1y": {months: 12},
	}[name]
}

func pick[T any](t *rapid.T, label string, from ...T) T {
	return rapid.SampledFrom(from).Draw(t, label)
}

// drawRange ends near a day that calendars find hard.
func (q *question) drawRange(t *rapid.T) {
	days := []string{"2020-02-29", "2020-03-29", "2020-03-31", "2020-10-25", "2020-11-01", "2020-12-31", "2021-01-03", "2021-02-28", "2021-03-30", "2021-04-20"}
	day, err := time.ParseInLocation(time.DateOnly, pick(t, "day", days...), q.zone)
	if err != nil {
		t.Fatal(err)
	}
	near := func(label string, day time.Time) time.Time { // never in an hour that is skipped or repeated
		return time.Date(day.Year(), day.Month(), day.Day(), pick(t, label, 0, 24, 24, 14, 5, 48), 0, 0, 0, q.zone)
	}
	longest := map[string]int{"hour": 2, "6h": 6, "day": 40, "week": 150, "month": 450, "quarter": 600, "year": 600}[q.every]
	q.asked = span{near("from", day.AddDate(0, 0, -3-rapid.IntRange(0, longest).Draw(t, "days"))), near("to", day)}
	q.now = pick(t, "now", day.AddDate(5, 0, 0), day.AddDate(5, 0, 0), near("hour", day.AddDate(0, 0, -1)))
}

func (q *question) drawSteps(t *rapid.T) {
	shifts := map[string][]string{"day": {"7d", "1M", "1y"}, "week": {"52w", "1y"}, "month": {"1M", "1y"}, "quarter": {"1y"}, "year": {"1y"}}[q.every]
	q.compare = pick(t, "compare", append(shifts, "", "previous")...)
	q.as = pick(t, "as", "", "running", "running", "index", "change", "percent_change", "share")
	addsUp := q.subject == "sum" || q.subject == "count" || q.metric == "profit" || q.metric == "meter"
	if q.as == "share" && !addsUp {
		q.as = ""
	}
	if q.compare == "" && strings.HasSuffix(q.as, "change") {
		q.compare = "previous"
	}
	if q.as == "running" {
		q.reset = pick(t, "reset", "", "year", "quarter", "month")
	} else {
		q.window = pick(t, "window", 0, 0, 1, 2, 12, 30)
	}
	if monthsIn(q.reset) < monthsIn(q.every) {
		q.reset = ""
	}
	q.smooth = pick(t, "smooth", 0, 0, 0, 2, 5)
}

func drawQuestion(t *rapid.T) question {
	zone, err := time.LoadLocation(pick(t, "zone", "UTC", "Europe/Berlin", "America/New_York", "Australia/Sydney", "Asia/Kolkata"))
	if err != nil {
		t.Fatal(err)
	}
	q := question{calendar: calendar{
		zone: zone, weekStart: time.Weekday(rapid.IntRange(0, 6).Draw(t, "week")), yearStart: time.Month(rapid.IntRange(1, 12).Draw(t, "year")),
	}}
	q.metric, q.subject = pick(t, "metric", "amount", "margin", "amount", "meter", "held", "stock", "ended", "profit", "mixed"), "rollup"
	if q.metric == "amount" || q.metric == "ended" {
		q.subject = pick(t, "subject", "sum", "average", "count", "min", "max", "median", "distinct")
	}
	q.every = pick(t, "every", "month", "day", "week", "quarter", "year", "hour", "6h")
	q.split = pick(t, "split", "groups.json?by=product", "all.json?", "entities.json?", "groups.json?by=shop&then_by=product")
	q.limit, q.sort = pick(t, "limit", 0, 2), pick(t, "sort", "name", "-value")
	q.drawRange(t)
	q.drawSteps(t)
	if first := q.bucket(q.asked.from, q.every); !first.to.Before(q.asked.to) && q.subject == "sum" && strings.HasSuffix(q.as, "change") {
		q.as = "" // only a table's rows are events, of which a group that has gone counts as 0 here
	}
	return q
}

func (q question) path() string {
	query := url.Values{
		"every": {q.every}, "tz": {q.zone.String()}, "of": {"product"}, "others": {"1"}, "sort": {q.sort},
		"week_start": {strings.ToLower(q.weekStart.String())}, "year_start": {strings.ToLower(q.yearStart.String())},
		"from": {q.asked.from.Format(time.RFC3339)}, "to": {q.asked.to.Format(time.RFC3339)}, "now": {q.now.Format(time.RFC3339)},
		"compare": {q.compare}, "as": {q.as}, "reset": {q.reset},
	}
	for name, number := range map[string]int{"window": q.window, "smooth": q.smooth, "limit": q.limit} {
		if number > 0 {
			query.Set(name, strconv.Itoa(number))
		}
	}
	return fmt.Sprintf("/kpi/%s/%s/line/%s&%s", q.metric, q.subject, q.split, query.Encode())
}

func (q question) keyOf(r row) string {
	switch {
	case strings.Contains(q.split, "then_by"):
		return r.shop + " / " + r.product
	case strings.HasPrefix(q.split, "groups"):
		return r.product
	case strings.HasPrefix(q.split, "entities"):
		return r.entity()
	}
	return "all"
}

type reply struct {
	Series []struct {
		Key    string
		Points []struct {
			Value, Earlier, Change *float64
			Percent                *float64 `json:"change_percent"`
		}
	}
}

func number(written *float64) float64 {
	if written == nil {
		return math.NaN()
	}
	return *written
}

func (f figures) equals(other figures) bool {
	near := func(a, b float64) bool {
		return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-8*(1+math.Abs(a))
	}
	return near(f.value, other.value) && near(f.earlier, other.earlier) && near(f.change, other.change) && near(f.percent, other.percent)
}

// check also holds the series that a reply leaves out to have no measurement in its times.
func (q question) check(t *rapid.T, way string, got reply, rows []row) {
	var keys []string
	for _, series := range got.Series {
		keys = append(keys, series.Key)
	}
	rest := reference{question: q, all: rows, rows: slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return slices.Contains(keys, q.keyOf(r)) })}
	for _, series := range got.Series {
		r := rest
		if series.Key != "(other)" {
			r.rows = slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return q.keyOf(r) != series.Key })
		}
		want := r.points()
		if len(want) != len(series.Points) {
			t.Fatalf("%s, %s: %s has %d points, want %d", way, q.path(), series.Key, len(series.Points), len(want))
		}
		for i, p := range series.Points {
			if got := (figures{number(p.Value), number(p.Earlier), number(p.Change), number(p.Percent)}); !want[i].equals(got) {
				t.Fatalf("%s, %s: point %d of %s is %+v, want %+v", way, q.path(), i, series.Key, got, want[i])
			}
		}
	}
	if slices.Contains(keys, "(other)") {
		return
	}
	for _, s := range append(rest.times(false), rest.times(q.compare != "")...) {
		if inside := (span{s.from.Add(time.Second), s.to}); !inside.empty() && len(rest.within(inside)) > 0 {
			t.Fatalf("%s, %s: the series %v lack %s", way, q.path(), keys, q.keyOf(rest.within(inside)[0]))
		}
	}
}

func TestEachStepAgreesWithAPlainReference(t *testing.T) {
	rows := rowsOf18Months()
	testdb.EachEngine(t, func(t *testing.T, engine testdb.Engine) {
		url := fill(t, engine.NewDatabase(t), rows)
		servers, checks := map[string]*servertest.Server{"a table too large for the cache": serve(t, url, asDimensions, "60KB")}, 40
		if engine.Engine == database.SQLite {
			servers["a cached table"], servers["series"] = serve(t, url, asDimensions, "50MB"), serve(t, url, asGroups, "50MB")
			checks = 60
		}
		seeded.Check(t, checks, func(rt *rapid.T) {
			q := drawQuestion(rt)
			for way, server := range servers {
				response := server.Get(t, q.path())
				var got reply
				if err := json.Unmarshal([]byte(response.Body), &got); err != nil || response.Status != http.StatusOK {
					rt.Fatalf("%s, %s: status %d, %v: %.300s", way, q.path(), response.Status, err, response.Body)
				}
				q.check(rt, way, got, rows)
			}
		})
	})
}

func TestALimitKeepsTheFirstOfTheWholeOrder(t *testing.T) {
	server := serve(t, fill(t, testdb.SQLite(t), rowsOf18Months()), asDimensions, "50MB")
	keys := func(path string) (keys []string) {
		var got reply
		if err := json.Unmarshal([]byte(server.OK(t, path)), &got); err != nil {
			t.Fatal(err)
		}
		for _, series := range got.Series {
			keys = append(keys, series.Key)
		}
		return keys
	}
	for _, asked := range []string{"margin/rollup", "profit/rollup", "amount/sum", "amount/average"} {
		for _, steps := range []string{"every=all", "every=month", "every=all&as=change&compare=1y", "every=week&as=percent_change&compare=1y"} {
			for _, order := range []string{"value", "-value"} {
				path := fmt.Sprintf("/kpi/%s/line/groups.json?by=product&from=2020-12&to=2021-01&%s&sort=%s", asked, steps, order)
				if all, first := keys(path), keys(path+"&limit=2"); !slices.Equal(all[:2], first) {
					t.Errorf("%s gives %v, but with a limit %v", path, all, first)
				}
			}
		}
	}
}
