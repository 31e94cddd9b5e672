package stepstest

import (
	"math"
	"slices"
	"sort"
	"time"
)

// reference answers a question for one series, which has some of the rows.
type reference struct {
	question
	all, rows []row
}

func (r reference) within(s span) []row {
	at := func(t time.Time) int {
		return sort.Search(len(r.rows), func(i int) bool { return !r.rows[i].at.Before(t) })
	}
	return r.rows[at(s.from):at(s.to)]
}

// data is the time from the first measurement to latest.
func (r reference) data() span {
	first, newest := r.all[0].at, r.all[len(r.all)-1].at
	switch r.metric {
	case "meter":
		return span{first, newest}
	case "ended":
		return span{first.Add(-time.Hour), newest}
	}
	return span{first, newest.Add(time.Hour)}
}

func amountOf(r row) float64 { return r.amount }

func costOf(r row) float64 { return r.cost }

func statistic(subject string, rows []row, of func(row) float64) float64 {
	var values []float64
	sum, products := 0.0, map[string]bool{}
	for _, r := range rows {
		values, sum, products[r.product] = append(values, of(r)), sum+of(r), true
	}
	slices.Sort(values)
	switch count := len(values); {
	case subject == "count":
		return float64(count)
	case subject == "distinct":
		return float64(len(products))
	case count == 0:
		return math.NaN()
	case subject == "sum":
		return sum
	case subject == "average":
		return sum / float64(count)
	case subject == "min":
		return values[0]
	case subject == "max":
		return values[count-1]
	default:
		return (values[(count-1)/2] + values[count/2]) / 2
	}
}

func divide(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}

func (r reference) value(s span) float64 {
	if s.empty() {
		return math.NaN()
	}
	rows, justAfter := r.within(s), span{s.from.Add(time.Second), s.to.Add(time.Second)}
	amount, cost := statistic("sum", rows, amountOf), statistic("sum", rows, costOf)
	switch r.metric {
	case "margin":
		return divide(amount-cost, amount) * 100
	case "profit":
		return amount - cost
	case "mixed":
		ofTwo := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.shop == "c" })
		return divide(float64(len(ofTwo)), statistic("distinct", rows, amountOf)) + statistic("median", rows, costOf)
	case "meter":
		return r.increase(justAfter)
	case "held", "stock":
		return r.held(span{s.from, earliest(s.to, r.data().to)})
	case "ended":
		rows = r.within(justAfter)
	}
	return statistic(r.subject, rows, amountOf)
}

func (r reference) increase(s span) float64 {
	sum, found, before := 0.0, false, map[string]float64{}
	for _, reading := range r.rows {
		if last, known := before[reading.entity()]; known && s.has(reading.at) {
			sum, found = sum+reading.meter-last, true
			if reading.meter < 0.9*last {
				sum += last
			}
		}
		before[reading.entity()] = reading.meter
	}
	if !found {
		return math.NaN()
	}
	return sum
}

// held is the mean over time for the metric held, and the sum of the last values for stock.
func (r reference) held(s span) float64 {
	var weighted, seconds, stock float64
	next := map[string]time.Time{}
	for _, reading := range slices.Backward(r.within(span{to: s.to})) {
		end, known := next[reading.entity()]
		if !known {
			end, stock = s.to, stock+reading.amount
		}
		length := max(end.Sub(latest(reading.at, s.from)).Seconds(), 0)
		weighted, seconds, next[reading.entity()] = weighted+length*reading.amount, seconds+length, reading.at
	}
	if r.metric == "stock" && seconds > 0 {
		return stock
	}
	return divide(weighted, seconds)
}

// buckets has those of the range, after those that smoothing reads before it.
func (r reference) buckets() (all []span, lead int) {
	lead = max(r.smooth-1, 0)
	for b := r.before(r.bucket(r.asked.from, r.every), r.every, lead); b.from.Before(r.asked.to); b = r.bucket(b.to, r.every) {
		all = append(all, b)
	}
	return all, lead
}

// times returns the time of each bucket's value, or of the one that it is compared with.
func (r reference) times(earlier bool) []span {
	buckets, lead := r.buckets()
	var spans []span
	var start time.Time
	for i, bucket := range buckets {
		part := span{bucket.from, earliest(bucket.to, r.asked.to)}
		if r.window < 2 && r.smooth < 2 && r.reset == "" {
			part.from = latest(part.from, r.asked.from)
		}
		if earlier {
			part = r.earlierPart(bucket, part)
		}
		if start.IsZero() && i >= lead && !part.empty() {
			start = part.from
		}
		switch {
		case part.empty():
		case r.window > 1:
			part.from = r.before(r.bucket(part.from, r.every), r.every, r.window-1).from
		case r.reset != "":
			part.from = r.bucket(part.to.Add(-time.Second), r.reset).from
		case r.as == "running" && i < lead:
			part = span{}
		case r.as == "running":
			part.from = start
		}
		if (earlier || i < lead) && !part.to.After(r.data().from) {
			part = span{}
		}
		spans = append(spans, part)
	}
	return spans
}

func (r reference) earlierPart(bucket, part span) span {
	part.to = earliest(part.to, r.data().to)
	if r.now.After(part.from) {
		part.to = earliest(part.to, r.now)
	}
	if part.empty() {
		return span{}
	}
	return r.samePart(bucket, part, r.every, r.shift(), r.compare == "previous")
}

func (r reference) smoothed(earlier bool) []float64 {
	var values, means []float64
	for _, s := range r.times(earlier) {
		values = append(values, r.value(s))
	}
	for count := max(r.smooth, 1); len(values) >= count; values = values[1:] {
		sum := 0.0
		for _, value := range values[:count] {
			sum += value
		}
		means = append(means, sum/float64(count))
	}
	return means
}

func (r reference) shown(earlier bool) []float64 {
	values := r.smoothed(earlier)
	var wholes []float64
	switch r.as {
	case "share":
		wholes = reference{question: r.question, all: r.all, rows: r.all}.smoothed(earlier)
	case "index":
		first := append(slices.DeleteFunc(r.smoothed(false), math.IsNaN), math.NaN())[0]
		wholes = slices.Repeat([]float64{first}, len(values))
	}
	for i, whole := range wholes {
		values[i] = divide(values[i], whole) * 100
	}
	return values
}

// figures are those of a point, with NaN for none.
type figures struct{ value, earlier, change, percent float64 }

func (r reference) points() []figures {
	var points []figures
	for _, value := range r.shown(false) {
		points = append(points, figures{value, math.NaN(), math.NaN(), math.NaN()})
	}
	if r.compare == "" {
		return points
	}
	for i, earlier := range r.shown(true) {
		p := &points[i]
		p.earlier, p.change = earlier, p.value-earlier
		p.percent = divide(p.change, math.Abs(earlier)) * 100
		switch r.as {
		case "change":
			p.value = p.change
		case "percent_change":
			p.value = p.percent
		}
	}
	return points
}
