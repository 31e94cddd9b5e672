package derive

import (
	"math"

	"kpiserver/internal/query/exact"
	"kpiserver/kpi"
)

// Span is the buckets from one up to another. It is empty if To is not after From.
type Span struct{ From, To int }

// Poolable reports whether the result for several buckets follows from theirs.
func Poolable(statistic kpi.Statistic) bool {
	switch statistic.Function {
	case kpi.Sum, kpi.Count, kpi.Mean, kpi.Min, kpi.Max, kpi.Compliance, kpi.Increase:
		return true
	}
	return IsLastHeld(statistic)
}

// IsLastHeld reports whether a statistic is of the values that hold at the end, which are those of the last bucket.
func IsLastHeld(statistic kpi.Statistic) bool {
	return statistic.Holds && (statistic.Function == kpi.SumOfLast || statistic.Function == kpi.MeanOfLast)
}

// Pool returns one aggregate for each span, in a time that does not grow with their lengths.
// That holds while neither end of a span is before that of the one before. weights has each
// bucket's as its value, and is only for a mean. The members that report and are expected
// are those of a span's last bucket.
func Pool(statistic kpi.Statistic, column, weights []kpi.Aggregate, spans []Span) []kpi.Aggregate {
	results := make([]kpi.Aggregate, len(spans))
	queue, held := newQueue(statistic), Span{}
	for i, span := range spans {
		if span.To <= span.From {
			results[i].Value = math.NaN()
			continue
		}
		if span.From < held.From || span.To < held.To || span.From > held.To {
			queue, held = newQueue(statistic), Span{From: span.From, To: span.From}
		}
		for ; held.To < span.To; held.To++ {
			weight := 1.0
			switch statistic.Function {
			case kpi.Mean:
				weight = weights[held.To].Value
			case kpi.Compliance:
				weight = float64(column[held.To].Count)
			}
			queue.push(pooledOf(column[held.To], weight))
		}
		for ; held.From < span.From; held.From++ {
			queue.pop()
		}
		all := queue.all()
		results[i] = column[span.To-1]
		results[i].Count = all.count
		if !IsLastHeld(statistic) {
			results[i].Value = all.value(statistic)
		}
	}
	return results
}

// pooled is some buckets taken together.
type pooled struct {
	sum, weight exact.Sum
	extreme     float64 // NaN if none has a value
	count       int64
}

func pooledOf(aggregate kpi.Aggregate, weight float64) pooled {
	p := pooled{extreme: aggregate.Value, count: aggregate.Count}
	if !math.IsNaN(aggregate.Value) {
		p.sum, p.weight = exact.Of(aggregate.Value*weight), exact.Of(weight)
	}
	return p
}

func (p pooled) value(statistic kpi.Statistic) float64 {
	switch function := statistic.Function; {
	case math.IsNaN(p.extreme), function == kpi.Min, function == kpi.Max:
		return p.extreme
	case function == kpi.Mean, function == kpi.Compliance:
		return finite(p.sum.Value() / p.weight.Value())
	}
	return finite(p.sum.Value())
}

// queue pools the buckets that have been pushed and not popped. It is two stacks,
// so that it never subtracts, which would leave the rounding of a large value behind.
type queue struct {
	highest bool
	newer   []pooled // in the order in which they came
	ofNewer pooled
	older   []pooled // the oldest last, each pooled with those before it here
}

func newQueue(statistic kpi.Statistic) *queue {
	return &queue{highest: statistic.Function == kpi.Max, ofNewer: nothing()}
}

func nothing() pooled { return pooled{extreme: math.NaN()} }

func (q *queue) join(a, b pooled) pooled {
	joined := pooled{sum: a.sum.Merge(b.sum), weight: a.weight.Merge(b.weight), extreme: a.extreme, count: a.count + b.count}
	if math.IsNaN(a.extreme) || q.highest && b.extreme > a.extreme || !q.highest && b.extreme < a.extreme {
		joined.extreme = b.extreme
	}
	return joined
}

func (q *queue) push(p pooled) {
	q.newer = append(q.newer, p)
	q.ofNewer = q.join(q.ofNewer, p)
}

func (q *queue) pop() {
	if len(q.older) == 0 {
		later := nothing()
		for i := len(q.newer) - 1; i >= 0; i-- {
			later = q.join(q.newer[i], later)
			q.older = append(q.older, later)
		}
		q.newer, q.ofNewer = q.newer[:0], nothing()
	}
	q.older = q.older[:len(q.older)-1]
}

func (q *queue) all() pooled {
	if len(q.older) == 0 {
		return q.ofNewer
	}
	return q.join(q.older[len(q.older)-1], q.ofNewer)
}
