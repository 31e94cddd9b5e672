package dao

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"slices"
	"strings"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// What it takes for a roll-up of series to go by day.
const (
	fewestInDay = 12      // measurements of a series; fewer are as well kept as they are
	mostInDay   = 1 << 22 // measurements of all series, as no call covers less than a day
)

// dayReader answers a roll-up from summaries of each entity and day, in every
// statistic. They are kept as a table's are, and so follow the source's recent.
type dayReader struct {
	summaryLoader // for the hours before and after the whole days
	data          *Dataset
	full          FullSummarizer
	entities      []string
	size          TableSize
	within, days  kpi.Range
	summaries     float64 // about how many there are
}

// newDayReader returns nil if days do not suit the roll-up, or would not fit the cache.
func (d *Dataset) newDayReader(source Summarizer, r Rolling, p profile) *dayReader {
	full, ok := As[FullSummarizer](d.generation.source)
	// Columns take a blank key for no group, so they cannot tell such entities apart.
	blank := slices.ContainsFunc(r.Series, func(s Series) bool { return strings.TrimSpace(s.Key) == "" })
	if !ok || d.session.dao.tables == nil || !r.Filter.IsZero() || blank {
		return nil
	}
	extent := newRoster(r.Series).Extent
	within := outToDays(r.Range, r.Open, extent, r.Calendar)
	days := wholeDays(within, r.Calendar)
	if days.Empty() {
		return nil
	}
	work := Work{Measurements: p.estimate(r.Series, r.Range), Stretches: float64(days.Length() / kpi.OneDay)}
	summaries := work.Measurements * p.step / float64(kpi.OneDay)
	switch {
	case p.step*fewestInDay > float64(kpi.OneDay),
		work.Measurements > mostInDay*work.Stretches,
		p.estimate(r.Series[:r.Wanted], r.Range) < work.Measurements/2, // a picture of the first few is quicker by itself
		summaries*bytesPerSummary > float64(d.session.tables.budget/4),
		!source.SummariesPay(d.storedKey(), work),
		!startWithDays(r.Buckets, r.Calendar):
		return nil
	}
	return &dayReader{
		summaryLoader: d.newSummaryLoader(source, r, Work{Summaries: float64(len(r.Series))}),
		data:          d, full: full, entities: distinctKeys(r.Series),
		size:   TableSize{Extent: extent, Rows: int64(p.estimate(r.Series, extent))},
		within: within, days: days, summaries: summaries,
	}
}

// startWithDays reports whether no bucket starts in the middle of a day.
func startWithDays(buckets kpi.Buckets, calendar kpi.Calendar) bool {
	for i := 1; i < buckets.Len(); i++ {
		start := buckets.At(i).From
		if calendar.Bucket(start, kpi.One(kpi.Day)).From != start {
			return false
		}
	}
	return true
}

// runs falls back on the measurements if the summaries turn out too many or too large.
func (r *dayReader) runs(ctx context.Context) runs {
	return func(yield func(Run, error) bool) {
		found, err := r.read(ctx)
		switch {
		case errors.Is(err, errTooLarge), errors.Is(err, ErrBeyondRange), errors.Is(err, errors.ErrUnsupported):
			r.data.Read(ctx, Reading{Series: r.rolling.Series[:r.rolling.Wanted], Range: r.rolling.Range})(yield)
		case err != nil:
			yield(Run{}, err)
		default:
			each(found)(yield)
		}
	}
}

func (r *dayReader) read(ctx context.Context) ([]Run, error) {
	if err := r.data.session.admit(ctx, int64(r.summaries)*bytesPerStretch); err != nil {
		return nil, err
	}
	own := r.data.detached() // which is never impatient
	defer func() { r.data.session.stale = r.data.session.stale || own.session.stale }()
	t := own.sizedTimeline(r.form(), r.size)
	held, err := own.hold(ctx, t, r.days)
	if err != nil {
		return nil, err
	}
	rows, days := columns.Rows{Dictionaries: t.dictionaries, Held: held}.Within(r.days), r.days
	// A roster can be newer than the summaries, whose last day would then show as a gap.
	lastDay := r.rolling.Calendar.Bucket(days.To-1, kpi.One(kpi.Day))
	if rows.Within(lastDay).Len() == 0 {
		days.To = lastDay.From
	}
	before, beforeErr := r.odd(ctx, own, kpi.Range{From: r.within.From, To: days.From})
	after, afterErr := r.odd(ctx, own, kpi.Range{From: days.To, To: r.within.To})
	if err := cmp.Or(beforeErr, afterErr); err != nil {
		return nil, err
	}
	byDay := r.byEntity(rows)
	var found []Run
	for i, series := range r.rolling.Series[:r.rolling.Wanted] {
		for _, summed := range []Summed{before[series.Key], byDay(series.Key), after[series.Key]} {
			if len(summed.Stretches) > 0 {
				found = append(found, Run{Index: i, Summed: summed})
			}
		}
	}
	return found, nil
}

// form is of just these entities, so that no reading has to list them.
func (r *dayReader) form() *form {
	digest := sha256.Sum256(appendKey(r.data.generation.key(r.metric), r.entities...))
	series := tableMetric{table: &table{Table: Table{Key: r.metric, Metrics: []string{r.metric}}, origin: r.data.generation.origin, id: string(digest[:])}}
	request := RowsRequest{Columns: []int{columns.EntityColumn}, Calendar: r.rolling.Calendar, Every: kpi.One(kpi.Day), Target: r.data.Metric.Target}
	if r.rolling.Statistic.Function == kpi.Compliance {
		request.Target = r.rolling.Statistic.Target
	}
	full, template := r.full, SummaryRequest{Metric: r.metric, Entities: r.entities, Target: request.Target} // as the form outlives r
	f := series.summaryForm(request, r.days, func(ctx context.Context, batch TableSummaryRequest, emit func(*Row) error) error {
		call := template
		call.Bounds = batch.Bounds
		return full.FullSummaries(ctx, call, emit)
	})
	dao, metric := r.data.session.dao, r.data.Metric
	f.prepare = func(ctx context.Context, g *generation) error {
		data := &Dataset{Metric: metric, generation: g, session: dao.Begin()}
		_, profileErr := data.profile(ctx)
		_, rosterErr := data.Roster(ctx)
		return cmp.Or(profileErr, rosterErr)
	}
	return f
}

// odd returns each entity's summary of a part of one day, or of one day and a part of the next.
func (r *dayReader) odd(ctx context.Context, own *Dataset, hours kpi.Range) (map[string]Summed, error) {
	hours = hours.Intersect(r.rolling.Range)
	if hours.Empty() {
		return nil, nil
	}
	bounds := []kpi.Time{hours.From, min(r.rolling.Calendar.Bucket(hours.From, kpi.One(kpi.Day)).To, hours.To), hours.To}
	results, err := r.loadAll(ctx, own, []summaryCall{r.call(r.entities, slices.Compact(bounds))})
	switch {
	case err != nil:
		return nil, err
	case results[0].beyondRange:
		return nil, ErrBeyondRange
	}
	return results[0].series, nil
}

// byEntity turns rows of days into each entity's stretches.
func (r *dayReader) byEntity(rows columns.Rows) func(entity string) Summed {
	dictionary := rows.Dictionaries[columns.EntityColumn]
	counts := make([]int, dictionary.Groups().Len())
	for _, slice := range rows.Held {
		for row := range slice.Len() {
			counts[slice.Labels[columns.EntityColumn].At(row)]++
		}
	}
	summed, room := make([]Summed, len(counts)), make([]Stretch, rows.Len())
	for code, count := range counts {
		summed[code].Stretches = room[:0:count]
		room = room[count:]
	}
	value := summaryColumn(r.rolling.Statistic.Function)
	for _, slice := range rows.Held {
		for row := range slice.Len() {
			one := &summed[slice.Labels[columns.EntityColumn].At(row)]
			summary := kpi.Summary{Count: int64(slice.Values[SummaryCount].At(row)), Value: slice.Values[value].At(row)}
			if value == SummaryWeightedSum {
				summary.Weight = slice.Values[SummaryWeight].At(row)
			}
			one.Stretches = append(one.Stretches, Stretch{From: max(slice.Time(row), r.rolling.Range.From), Summary: summary})
			one.Read += summary.Count
		}
	}
	return func(entity string) Summed {
		if code, found := dictionary.Code(entity); found && int(code) < len(summed) {
			return summed[code]
		}
		return Summed{}
	}
}

// summaryColumn gives the value of a [kpi.Summary].
func summaryColumn(function kpi.Function) int {
	switch function {
	case kpi.Mean:
		return SummaryWeightedSum
	case kpi.Min:
		return SummaryMin
	case kpi.Max:
		return SummaryMax
	case kpi.Compliance:
		return SummaryMet
	default:
		return SummarySum
	}
}
