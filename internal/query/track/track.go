// Package track works out what depends on a member's measurement before: the
// increase of a counter, and the mean and the last of values that hold until the next.
package track

import (
	"math"
	"slices"

	"kpiserver/internal/query/exact"
	"kpiserver/kpi"
)

// Applies reports whether a statistic needs a Tracker.
func Applies(s kpi.Statistic) bool {
	switch s.Function {
	case kpi.Increase:
		return true
	case kpi.Mean, kpi.MeanOfLast, kpi.SumOfLast:
		return s.Holds
	}
	return false
}

// Tracker pools members into the buckets of numbered slots.
type Tracker struct {
	Statistic kpi.Statistic
	Buckets   kpi.Buckets
	Range     kpi.Range // within the buckets
	Until     kpi.Time  // where the last values stop holding
	// Together has a member's values at one time all hold. Otherwise the last of them does.
	Together bool

	totals [][]total // by slot and bucket
}

type total struct {
	exact.Total
	used bool
}

// Member is what is known of one so far. The zero value has had no measurement.
type Member struct {
	time   kpi.Time
	latest []reading
}

type reading struct {
	value, weight float64
	slots         []uint32
}

// Add takes a member's next measurement, which counts in some slots. It may lie before the range.
func (k *Tracker) Add(m *Member, slots []uint32, t kpi.Time, value, weight float64) {
	isIncrease := k.Statistic.Function == kpi.Increase
	switch {
	case len(m.latest) == 0:
	case isIncrease:
		k.addStep(slots, t, step(m.latest[0].value, value))
	default:
		k.hold(m, t)
	}
	if isIncrease || !k.Together || t != m.time {
		m.latest = m.latest[:0]
	}
	m.time = t
	m.latest = slices.Grow(m.latest, 1)[:len(m.latest)+1]
	added := &m.latest[len(m.latest)-1]
	*added = reading{value: value, weight: weight, slots: append(added.slots[:0], slots...)}
}

// End follows a member's last measurement.
func (k *Tracker) End(m *Member) {
	if k.Statistic.Function != kpi.Increase {
		k.hold(m, k.Until)
	}
}

// step takes a fall to under 90% for a restart from 0. A smaller one is a correction.
func step(before, now float64) float64 {
	const restart = 0.9
	if now < before && now < before*restart {
		return now
	}
	return now - before
}

func (k *Tracker) addStep(slots []uint32, t kpi.Time, step float64) {
	if k.Range.Contains(t) && kpi.Finite(step) {
		k.add(slots, k.Buckets.Index(t), step, 1)
	}
}

// hold counts a member's latest values from their time up to another.
func (k *Tracker) hold(m *Member, end kpi.Time) {
	counted := kpi.Range{From: k.Range.From, To: min(k.Range.To, k.Until)}
	held := kpi.Range{From: m.time, To: end}.Intersect(counted)
	if held.Empty() || len(m.latest) == 0 {
		return
	}
	for i, last := k.Buckets.Index(held.From), k.Buckets.Index(held.To-1); i <= last; i++ {
		bucket := k.Buckets.At(i).Intersect(counted)
		for _, r := range m.latest {
			switch {
			case k.Statistic.Function == kpi.Mean:
				k.add(r.slots, i, r.value, r.weight*float64(bucket.Intersect(held).Length())/float64(kpi.OneSecond))
			case held.To < bucket.To: // it is not the bucket's last
			case k.Statistic.Function == kpi.MeanOfLast:
				k.add(r.slots, i, r.value, r.weight)
			default:
				k.add(r.slots, i, r.value, 1)
			}
		}
	}
}

func (k *Tracker) add(slots []uint32, bucket int, value, weight float64) {
	for _, slot := range slots {
		for len(k.totals) <= int(slot) {
			k.totals = append(k.totals, nil)
		}
		if k.totals[slot] == nil {
			k.totals[slot] = make([]total, k.Buckets.Len())
		}
		t := &k.totals[slot][bucket]
		t.Add([]float64{value}, []float64{weight})
		t.used = true
	}
}

// Slots is one more than the highest that has a value.
func (k *Tracker) Slots() int { return len(k.totals) }

// Value is that of a slot in a bucket, once all members have ended. It is NaN if there is none.
func (k *Tracker) Value(slot uint32, bucket int) float64 {
	if int(slot) >= len(k.totals) || k.totals[slot] == nil || !k.totals[slot][bucket].used {
		return math.NaN()
	}
	t := &k.totals[slot][bucket]
	value := t.Value()
	switch function := k.Statistic.Function; {
	case k.Statistic.GivesWeight:
		value = t.Weight()
	case function == kpi.Mean, function == kpi.MeanOfLast:
		value = t.Mean()
	}
	if !kpi.Finite(value) {
		return math.NaN()
	}
	return value
}
