package sourcetest

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"kpiserver/dao"
	"kpiserver/kpi"
)

// summaries checks a source that offers them for a roll-up of any size.
func (s suite) summaries(t *testing.T) {
	summarizer, ok := dao.As[dao.Summarizer](s.source)
	if !ok || !summarizer.SummariesPay("shared", dao.Work{Measurements: math.MaxFloat64}) {
		return
	}
	day, both := at(2020, 3, 15), []string{"a", "b"}
	whole, around := []kpi.Time{kpi.MinTime, kpi.MaxTime + 1}, []kpi.Time{kpi.MinTime, -1, 0, day, day + 1, day + 2, kpi.MaxTime, kpi.MaxTime + 1}
	var seconds []kpi.Time
	for i := range kpi.Time(100) {
		seconds = append(seconds, day+i*7*kpi.OneSecond)
	}
	requests := []dao.SummaryRequest{
		{Metric: "keys", Entities: append(awkwardKeys(), unknownKeys()...), Bounds: whole, Function: kpi.Sum},
		{Metric: "crowd", Entities: s.entityKeys(), Bounds: whole, Function: kpi.Max},
		{Metric: "crowd", Entities: []string{"host0", "host448", "host692", "host693"}, Bounds: seconds, Function: kpi.Count},
		{Metric: "dates", Entities: both, Bounds: around, Function: kpi.Sum},
		{Metric: "instants", Entities: both, Bounds: around, Function: kpi.Min},
		{Metric: "instants", Entities: both, Bounds: whole, Function: kpi.Count, Filter: kpi.Filter{Above: kpi.BoundAt(0), Below: kpi.BoundAt(0.30000000000000004)}},
		{Metric: "instants", Entities: both, Bounds: whole, Function: kpi.Compliance, Target: kpi.Target{Max: kpi.BoundAt(1.0 / 3)}},
	}
	for _, key := range unknownKeys() {
		requests = append(requests, dao.SummaryRequest{Metric: key, Entities: both, Bounds: whole, Function: kpi.Sum})
	}
	for _, function := range []kpi.Function{kpi.Mean, kpi.Sum, kpi.Min, kpi.Max, kpi.Count, kpi.Compliance} {
		for _, filter := range []kpi.Filter{{}, {Above: kpi.BoundAt(3)}, {Below: kpi.BoundAt(5)}} {
			requests = append(requests, dao.SummaryRequest{Metric: "shared", Entities: both, Bounds: around,
				Function: function, Filter: filter, Target: kpi.Target{Min: kpi.BoundAt(3), Max: kpi.BoundAt(5)}})
		}
	}
	for _, request := range requests { // the values are such that sums are exact
		got, err := summarizer.Summaries(t.Context(), request)
		same(t, fmt.Sprintf("Summaries(%q, function %d, %v)", request.Metric, request.Function, request.Filter), got, err, s.summarized(request))
	}
	huge := dao.SummaryRequest{Metric: "instants", Entities: both, Bounds: around, Function: kpi.Sum, Filter: kpi.Filter{Below: kpi.BoundAt(-3)}}
	if got, err := summarizer.Summaries(t.Context(), huge); !errors.Is(err, dao.ErrBeyondRange) {
		same(t, "Summaries of huge values", got, err, s.summarized(huge))
	}
}

// summarized is the right answer to a request.
func (s suite) summarized(request dao.SummaryRequest) []dao.Summary {
	var all []dao.Summary
	for i := range len(request.Bounds) - 1 {
		blocks := map[string]kpi.Block{}
		for _, m := range s.selected(dao.Selection{Metric: request.Metric, Entities: request.Entities, Range: kpi.Range{From: request.Bounds[i], To: request.Bounds[i+1]}}) {
			block := blocks[m.Entity]
			block.Append(m.Time, m.Value, m.Weight)
			blocks[m.Entity] = block
		}
		for entity, block := range blocks {
			all = append(all, dao.Summary{Entity: entity, Stretch: i, Read: int64(block.Len()), Summary: summarize(request.Filter.Apply(block), request)})
		}
	}
	return all
}

func summarize(block kpi.Block, request dao.SummaryRequest) kpi.Summary {
	summary := kpi.Summary{Count: int64(block.Len())}
	for i, value := range block.Values {
		switch function := request.Function; {
		case function == kpi.Mean:
			summary.Value, summary.Weight = summary.Value+value*block.Weight(i), summary.Weight+block.Weight(i)
		case function == kpi.Sum:
			summary.Value += value
		case function == kpi.Compliance && request.Target.Met(value):
			summary.Value++
		case function == kpi.Min && (i == 0 || value < summary.Value), function == kpi.Max && (i == 0 || value > summary.Value):
			summary.Value = value
		}
	}
	return summary
}
