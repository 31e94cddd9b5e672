package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

const progressStep = 1 << 14

// intake is the [feed.Sink] of an import. It checks what it is sent, keeps the
// objects, and passes the measurements to a sorter.
type intake struct {
	stopped  func() error
	progress func(int64)

	metrics    []kpi.Metric // by number
	entities   []kpi.Entity // by number
	metricKeys keyNumbers
	entityKeys keyNumbers
	groups     []kpi.Group // in order of appearance
	groupIndex map[groupKey]int
	members    map[member]struct{}
	tables     []feed.Table
	hasRows    map[string]bool // by entity: some table has a row of it
	tallies    []tally         // by the metric's number
	sorter     *sorter
	count      int64
}

// tally is how many rows of tables a metric has, and when.
type tally struct {
	count  int64
	extent kpi.Range
}

type groupKey struct{ classification, key string }

type member struct {
	group  groupKey
	entity string
}

func newIntake(ctx context.Context, progress func(int64)) *intake {
	in := &intake{stopped: ctx.Err, progress: progress, groupIndex: map[groupKey]int{}, members: map[member]struct{}{}, hasRows: map[string]bool{}}
	in.sorter = &sorter{metrics: &in.metricKeys, entities: &in.entityKeys, runLength: defaultRunLength}
	return in
}

func (in *intake) Metric(metric kpi.Metric) error {
	err := cmp.Or(feed.CheckKey("metric", metric.Key),
		feed.CheckTexts(metric.Name, metric.Unit, metric.Description, metric.Category, metric.DefaultFrom))
	if err != nil {
		return err
	}
	if err := metric.Validate(); err != nil {
		return fmt.Errorf("metric %q: %w", metric.Key, err)
	}
	if number, found := in.metricKeys.find(metric.Key); !found {
		in.metricKeys.add(metric.Key)
		in.metrics = append(in.metrics, metric)
		in.tallies = append(in.tallies, tally{})
	} else if in.metrics[number].Dates != metric.Dates {
		return fmt.Errorf("metric %q has both calendar dates and times of day; give one of them another key", metric.Key)
	}
	return nil
}

func (in *intake) Entity(entity kpi.Entity) error {
	if err := feed.CheckEntity(entity); err != nil {
		return err
	}
	if number, found := in.entityKeys.find(entity.Key); found {
		in.entities[number].Name = cmp.Or(in.entities[number].Name, entity.Name)
	} else {
		in.entityKeys.add(entity.Key)
		in.entities = append(in.entities, entity)
	}
	return nil
}

func (in *intake) Member(group kpi.Group, entity string) error {
	err := cmp.Or(feed.CheckKey("classification", group.Classification), feed.CheckKey("group", group.Key),
		feed.CheckKey("entity", entity), feed.CheckTexts(group.Name))
	if err != nil {
		return err
	}
	key := groupKey{group.Classification, group.Key}
	if i, found := in.groupIndex[key]; found {
		in.groups[i].Name = cmp.Or(in.groups[i].Name, group.Name)
	} else {
		in.groupIndex[key] = len(in.groups)
		in.groups = append(in.groups, group)
	}
	in.members[member{key, entity}] = struct{}{}
	return nil
}

var errNotAnnounced = errors.New("its metric or entity was not announced")

func (in *intake) Measurement(m kpi.Measurement) error {
	metric, hasMetric := in.metricKeys.find(m.Metric)
	entity, hasEntity := in.entityKeys.find(m.Entity)
	var cause error
	switch {
	case !hasMetric || !hasEntity:
		cause = errNotAnnounced
	case !kpi.Finite(m.Value):
		cause = errors.New("its value is not a finite number")
	default:
		cause = feed.CheckTimeAndWeight(m.Time, m.Weight, in.metrics[metric].Dates)
	}
	if cause != nil {
		return feed.Refusal(m.Metric, m.Entity, m.Time, cause)
	}
	return in.add(record{metric: metric, entity: entity, time: m.Time, reading: reading{value: m.Value, weight: m.Weight}})
}

// add takes a record that has been checked.
func (in *intake) add(r record) error {
	in.count++
	if in.count%progressStep == 0 {
		in.progress(in.count)
		if err := in.stopped(); err != nil {
			return err
		}
	}
	if r.value == 0 {
		r.value = 0 // not every engine keeps the sign of a zero
	}
	return in.sorter.add(r)
}

// keyNumbers numbers keys in the order in which they come.
type keyNumbers struct {
	keys    []string
	numbers map[string]uint32
	last    uint32 // found last, and likely to be asked for next
	ranks   []uint32
}

func (k *keyNumbers) add(key string) {
	if k.numbers == nil {
		k.numbers = map[string]uint32{}
	}
	k.numbers[key] = uint32(len(k.keys))
	k.keys = append(k.keys, key)
}

func (k *keyNumbers) find(key string) (uint32, bool) {
	if len(k.keys) > 0 && k.keys[k.last] == key {
		return k.last, true
	}
	number, found := k.numbers[key]
	k.last = number
	return number, found
}

// rank gives, for each number, the place of its key in bytewise order.
func (k *keyNumbers) rank() []uint32 {
	if len(k.ranks) != len(k.keys) {
		k.ranks = make([]uint32, len(k.keys))
		for place, key := range slices.Sorted(slices.Values(k.keys)) {
			k.ranks[k.numbers[key]] = uint32(place)
		}
	}
	return k.ranks
}
