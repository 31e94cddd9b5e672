package tabletest

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"time"

	"kpiserver/internal/test/testdb"
)

// question is one request, as a URL and as SQL.
type question struct {
	metric, subject, grouping string
	parameters                url.Values

	zone       *time.Location
	bounds     []time.Time // of buckets, well beyond the data
	aggregate  string
	conditions []string
	by         []label
	others     bool // the reply may pool some series
}

func (q question) path() string {
	return fmt.Sprintf("/kpi/%s/%s/line/%s.csv?layout=long&%s", q.metric, q.subject, q.grouping, q.parameters.Encode())
}

func (o *orders) randomQuestion(t *testing.T) question {
	q := question{parameters: url.Values{}, zone: time.UTC}
	o.chooseSubject(&q)
	o.chooseTime(t, &q)
	o.chooseSeries(&q)
	for range o.random.IntN(3) {
		o.addFilter(&q)
	}
	return q
}

func (o *orders) isEntity(l label) bool { return o.hasEntity && l.name == "shop" }

func (o *orders) chooseSubject(q *question) {
	q.metric = pick(o.random, "amount", "amount", "rate", "orders")
	q.subject = pick(o.random, "sum", "sum", "average", "min", "max", "count", "compliance", "distinct")
	value := q.metric
	if q.metric == "orders" {
		value, q.subject = "1", pick(o.random, "rollup", "distinct")
	}
	q.conditions = []string{value + " IS NOT NULL"}
	q.aggregate = map[string]string{"rollup": "SUM", "sum": "SUM", "average": "AVG", "min": "MIN", "max": "MAX", "count": "COUNT"}[q.subject] + "(" + value + " * 1.000000000)"
	switch q.subject {
	case "compliance":
		q.parameters.Set("target", "0..100")
		q.aggregate = "100.000000000 * COUNT(CASE WHEN " + value + " BETWEEN 0 AND 100 THEN 1 END) / COUNT(*)"
	case "distinct":
		of := pick(o.random, labels()...)
		q.aggregate = "COUNT(DISTINCT NULLIF(" + of.name + "_no, 0))"
		if !o.isEntity(of) {
			q.parameters.Set("of", of.name)
		}
	}
	if q.metric != "orders" && o.random.IntN(5) == 0 {
		q.parameters.Set("above", "100")
		q.conditions = append(q.conditions, value+" > 100")
	}
}

func (o *orders) chooseTime(t *testing.T, q *question) {
	every := pick(o.random, "day", "week", "month", "all", "all")
	if !o.clock.dates {
		name := pick(o.random, "UTC", "Europe/Berlin", "Asia/Kathmandu", "Australia/Lord_Howe")
		q.parameters.Set("tz", name)
		q.zone = zone(t, name)
	}
	if !o.clock.dates && q.zone == time.UTC {
		every = pick(o.random, every, "6h")
	}
	q.parameters.Set("every", every)
	for i := 0; len(q.bounds) == 0 || q.bounds[len(q.bounds)-1].Before(time.Date(2025, time.May, 1, 0, 0, 0, 0, time.UTC)); i++ {
		q.bounds = append(q.bounds, map[string]time.Time{
			"6h":    time.Date(2025, time.February, 24, 6*i, 0, 0, 0, q.zone),
			"day":   time.Date(2025, time.February, 24+i, 0, 0, 0, 0, q.zone),
			"week":  time.Date(2025, time.February, 24+7*i, 0, 0, 0, 0, q.zone),
			"month": time.Date(2025, time.February+time.Month(i), 1, 0, 0, 0, 0, q.zone),
			"all":   time.Date(2025+i, time.January, 1, 0, 0, 0, 0, q.zone),
		}[every])
	}
	if o.random.IntN(3) == 0 {
		return
	}
	from := time.Date(2025, time.March, 1+o.random.IntN(25), 0, 0, 0, 0, q.zone)
	to := from.AddDate(0, 0, 1+o.random.IntN(40))
	q.parameters.Set("from", from.Format(time.DateOnly))
	q.parameters.Set("to", to.AddDate(0, 0, -1).Format(time.DateOnly))
	if !o.clock.dates && o.random.IntN(2) == 0 {
		from = from.Add(13*time.Hour + 7*time.Minute)
		q.parameters.Set("from", from.Format("2006-01-02T15:04"))
	}
	q.conditions = append(q.conditions, fmt.Sprintf("at_second >= %d AND at_second < %d", from.Unix(), to.Unix()))
}

func (o *orders) chooseSeries(q *question) {
	q.grouping = "all"
	first, second := pick(o.random, labels()...), pick(o.random, labels()[1:3]...)
	manyPoints := first.name == "customer" && len(q.bounds) > 20
	if o.random.IntN(5) == 0 || manyPoints {
		return
	}
	q.grouping, q.by = "entities", []label{first}
	if !o.isEntity(first) {
		q.grouping = "groups"
		q.parameters.Set("by", first.name)
	}
	if first.name != second.name && o.random.IntN(3) == 0 {
		q.parameters.Set("then_by", second.name)
		q.by = append(q.by, second)
	}
	if o.random.IntN(3) == 0 {
		q.others = true
		q.parameters.Set("limit", "3")
		q.parameters.Set("others", "1")
		q.parameters.Set("sort", pick(o.random, "name", "value", "-value"))
	}
}

// addFilter keeps two groups of a label that has no filter yet, or leaves one out.
func (o *orders) addFilter(q *question) {
	l := pick(o.random, labels()[:3]...)
	if strings.Contains(strings.Join(q.conditions, " "), l.name) {
		return
	}
	one, two := o.random.IntN(len(l.keys)+1), o.random.IntN(len(l.keys)+1)
	parameter, prefix := "group", l.name+":"
	if o.isEntity(l) {
		parameter, prefix = "entity", ""
	}
	if o.random.IntN(3) == 0 {
		q.parameters.Add("without", prefix+l.key(one))
		q.conditions = append(q.conditions, fmt.Sprintf("%s_no <> %d", l.name, one))
		return
	}
	q.parameters[parameter] = append(q.parameters[parameter], prefix+l.key(one), prefix+l.key(two))
	q.conditions = append(q.conditions, fmt.Sprintf("%s_no IN (%d, %d)", l.name, one, two))
}

// place is where a point is in a reply.
type place struct {
	series string
	bucket int
}

type point struct {
	value float64
	count int
}

// A series is numbered by the numbers of its labels, as digits in this base.
const base = 1000

func (q question) seriesKey(number int) string {
	switch {
	case number < 0:
		return "(other)"
	case len(q.by) == 0:
		return "all"
	case len(q.by) == 1:
		return q.by[0].key(number)
	}
	return q.by[0].key(number%base) + " / " + q.by[1].key(number/base)
}

// seriesSQL numbers a row's series. With others, those that are not shown have -1.
func (q question) seriesSQL(shown map[string]bool) string {
	sql, last := "id * 0", 0
	for i, l := range q.by {
		sql += fmt.Sprintf(" + %s_no * %d", l.name, max(i*base, 1))
		last += len(l.keys) * max(i*base, 1)
	}
	if !q.others {
		return sql
	}
	numbers := []string{"-1"}
	for number := range last + 1 {
		if number%base <= len(q.by[0].keys) && shown[q.seriesKey(number)] {
			numbers = append(numbers, strconv.Itoa(number))
		}
	}
	return "CASE WHEN " + sql + " IN (" + strings.Join(numbers, ", ") + ") THEN " + sql + " ELSE -1 END"
}

// reference has the database answer.
func (q question) reference(t *testing.T, databaseURL string, shown map[string]bool) map[place]point {
	var bucket strings.Builder
	for i, end := range q.bounds[1:] {
		fmt.Fprintf(&bucket, " WHEN at_second < %d THEN %d", end.Unix(), i)
	}
	sql := fmt.Sprintf("SELECT %s, CASE%s END, %s, COUNT(*) FROM orders WHERE %s GROUP BY 1, 2",
		q.seriesSQL(shown), bucket.String(), q.aggregate, strings.Join(q.conditions, " AND "))
	points := map[place]point{}
	for _, row := range testdb.Rows(t, databaseURL, sql) {
		var series, bucket int
		var p point
		_, err := fmt.Sscanf(strings.ReplaceAll(row, "|", " "), "%d %d %g %d", &series, &bucket, &p.value, &p.count)
		if err != nil {
			t.Fatalf("%s gives %q: %v", sql, row, err)
		}
		points[place{q.seriesKey(series), bucket}] = p
	}
	return points
}
