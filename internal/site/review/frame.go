package review

import (
	"cmp"
	"context"
	"fmt"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site"
	"kpiserver/kpi"
)

// frame is the times over which a topic is shown.
type frame struct {
	calendar  kpi.Calendar
	weekStart kpi.WeekStart // that URLs must name; zero for the server's
	start     kpi.Time      // of the data, whatever the board's range
	history   kpi.Range     // of the data, without stray times, and within the board's range
	from, to  facets.Moment // of the history; zero where it ends with the data

	// The recent past is the last twelve months if there are a year's before them, and else all.
	recent     kpi.Range
	recentFrom facets.Moment
	every      kpi.Period // of the recent past
	yearOnYear bool
}

const (
	oneYear = 365 * kpi.OneDay
	// mostPoints is how many buckets a line can have and still show each.
	mostPoints = 120
)

func (t *topic) setFrame(ctx context.Context) error {
	known, err := t.planner.Visit.HistoryOf(ctx, t.data)
	if err != nil {
		return err
	}
	asked := t.planner.Asked
	t.calendar, t.weekStart = known.Clock.Calendar, cmp.Or(asked.WeekStart, known.WeekStart)
	if t.weekStart != 0 {
		t.calendar.WeekStart = t.weekStart
	}
	t.start = known.Range.From
	t.history, t.from, t.to = known.Range, known.From, known.To
	if !asked.From.IsZero() {
		t.history.From, t.from = max(t.history.From, asked.From.Resolve(known.Clock).From), asked.From
	}
	if !asked.To.IsZero() {
		t.history.To, t.to = min(t.history.To, asked.To.Resolve(known.Clock).To), asked.To
	}
	if t.history.Empty() {
		return facets.NotFoundf("", "The metric has no measurement in the range.")
	}
	t.recent, t.recentFrom = t.history, t.from
	t.every = t.everyOver(t.history)
	const overlap = 2 * 30 * kpi.OneDay // of the two years, at least
	hasMonths := t.metric.Irregular || t.metric.Cadence.Length() <= kpi.One(kpi.Quarter).Length()
	t.yearOnYear = hasMonths && t.history.To-t.start >= oneYear+overlap
	if t.yearOnYear && asked.From.IsZero() {
		t.keepToLastYear()
	}
	return nil
}

// keepToLastYear makes the recent past twelve months. Quarterly figures get three years, to show a course.
func (t *topic) keepToLastYear() {
	count := 12
	t.every = kpi.One(kpi.Month)
	if !t.metric.Irregular && t.metric.Cadence.Length() > t.every.Length() {
		t.every = kpi.One(kpi.Quarter)
	}
	t.recent, t.recentFrom = t.last(count, t.every)
}

// last returns the last so many buckets of the history, and their start as a URL's.
// That counts back from the newest data where it can, so that a live link moves on.
func (t *topic) last(count int, every kpi.Period) (kpi.Range, facets.Moment) {
	end := t.history.To
	newest := t.calendar.Bucket(end-1, every)
	span := kpi.Range{From: t.calendar.Add(newest.From, 1-count, every), To: end}
	if span.From <= t.history.From {
		return t.history, t.from
	}
	back := count - 1
	if newest.To == end {
		back++
	}
	var relative facets.Moment
	text := fmt.Sprintf("latest-%d%c/%[2]c", back, every.Unit.Letter())
	if t.to.IsZero() && every.Count == 1 && !t.metric.RunsToNow() && relative.UnmarshalText([]byte(text)) == nil {
		return span, relative
	}
	if every.Unit < kpi.Day {
		return span, facets.MomentAt(span.From, t.calendar.Zone)
	}
	return span, facets.MomentOn(t.calendar.Wall(span.From))
}

// everyOver is the bucket size in which a stretch of time shows its course.
func (t *topic) everyOver(span kpi.Range) kpi.Period {
	if t.outline.Events {
		share := float64(span.Length()) / float64(max(t.outline.Extent.Length(), 1))
		return site.EventEvery(t.metric, t.calendar, span, t.outline.Rows*share)
	}
	const mostYears = 200
	if t.metric.Cadence.Unit == kpi.Year && span.Length() < mostYears*oneYear || span.Length() > mostPoints*oneYear && span.Length() < mostYears*oneYear {
		return kpi.One(kpi.Year) // a figure for 2007 is not one for 2005 to 2009
	}
	if t.metric.Cadence.Unit == kpi.All {
		return rules.DefaultEvery(t.metric, t.calendar, span)
	}
	return t.calendar.FinestPeriod(span, t.metric.Cadence, mostPoints)
}

// headlineEvery is the period of the headline number: the longest of a month, a week
// and a day of which there are a few, unless the recent past has longer buckets.
func (t *topic) headlineEvery() kpi.Period {
	const few = 4
	for unit := kpi.Month; unit >= kpi.Day; unit-- {
		period := kpi.One(unit)
		if period.Length() > t.every.Length() && t.recent.Length() >= few*period.Length() {
			return period
		}
	}
	return t.every
}

// comparison is with a year earlier if there is one, and else with the measurement before.
func (t *topic) comparison() facets.Shift {
	switch cadence := t.metric.Cadence; {
	case t.yearOnYear:
		return facets.Shift{By: kpi.One(kpi.Year)}
	case t.skipsYears():
		return facets.Shift{By: cadence}
	}
	return facets.Shift{Previous: true}
}

// skipsYears is true of a census, whose yearly buckets are mostly empty.
func (t *topic) skipsYears() bool {
	return t.every == kpi.One(kpi.Year) && t.metric.Cadence.Unit == kpi.Year && t.metric.Cadence.Count > 1
}

// overall makes one bucket of the time that series are ranked over. For yearly
// figures that is the latest, as sixty years' mean says little about today.
func (t *topic) overall(r facets.Request) facets.Request {
	r.Every = kpi.One(kpi.All)
	if t.every.Unit == kpi.Year && !t.outline.Events || t.isStock {
		r.From, r.To = t.latestFigures()
	}
	return r
}

// latestFigures is the range of the newest measurements: one of each entity, or a few where many are missing.
func (t *topic) latestFigures() (from, to facets.Moment) {
	count := 1
	if t.isSparse {
		count = 5
	}
	cadence := t.metric.Cadence
	if cadence.Unit == kpi.All {
		return t.from, t.to
	}
	if cadence.Count == 1 {
		_, from = t.last(count, cadence)
		return from, t.to
	}
	start := t.calendar.Add(t.history.To, -count, cadence)
	if !t.skipsYears() {
		return facets.MomentAt(start, t.calendar.Zone), t.to
	}
	newest := t.calendar.Bucket(t.calendar.Add(t.history.To, -1, cadence), t.every)
	return facets.MomentOn(t.calendar.Wall(start)), facets.MomentOn(t.calendar.Wall(newest.To - 1))
}

// lastInWords names the last day, month or year that has data.
func (t *topic) lastInWords() string {
	last, cadence := t.history.To-1, t.metric.Cadence
	isSpaced := !t.metric.Irregular && cadence.Unit != kpi.All && cadence.Unit < kpi.Month
	if t.skipsYears() || isSpaced && t.planner.Asked.To.IsZero() { // the history runs to when the next is due
		last = t.calendar.Add(t.history.To, -1, cadence)
	}
	layout := "2 January 2006"
	switch {
	case t.metric.Irregular || cadence.Unit == kpi.All:
	case cadence.Unit == kpi.Year:
		layout = "2006"
	case cadence.Unit >= kpi.Month:
		layout = "January 2006"
	}
	return t.calendar.Wall(last).UTC().Format(layout)
}
