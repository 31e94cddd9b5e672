package site

import (
	"context"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

func (o *Overview) card(ctx context.Context, v Visit, e *entry) model.Card {
	metric := e.data.Metric
	metric.Name = words.MetricTitle(metric)
	card := model.Card{Standing: e.Standing, URL: v.Base.Site.Path(model.OpenPath(metric.Key))}
	card.Metric.Name, card.TargetNames = metric.Name, words.TargetTitles(card.TargetNames, metric.Target)
	if !e.current {
		card.Standing, card.Unread = model.Standing{Metric: metric}, true
		if e.unfinished != nil {
			card.Reading, card.Done = true, e.unfinished.Done
		}
		return card
	}
	ctx, cancel := context.WithTimeout(ctx, o.Patience)
	defer cancel()
	if chooser, err := v.newViewChooser(ctx, e.data); err == nil { // else the redirect will tell why not
		card.URL = chooser.metric()
	}
	if card.Period.Empty() {
		return card
	}
	v = v.withWeekStart(card.WeekStart)
	calendar, now := v.calendar(metric), v.present(metric)
	if metric.Dates {
		now = now.Floor(kpi.OneDay)
	}
	card.When = when(card.Standing, calendar)
	card.Age = words.Age(card.Newest, now, metric.Dates)
	recently := v.rolledUp(e.data, card.Subject, facets.All, card.Every, recentPast(card.Standing, calendar))
	card.Spark, card.DarkSpark = spark(recently)
	card.WhatChanged = v.whatChanged(e.data, card.Standing)
	if card.Off > 0 && card.Judged > 1 {
		card.Ranking = v.ranking(e.data, card.Standing)
		onlyWorst := func(r *facets.Request) { r.Entity = []string{facets.Literal(card.Worst.Key)} }
		card.WorstURL = recently.Grouping(facets.Entities).Change(onlyWorst).Link()
	}
	return card
}

// whatChanged ranks the groups that did most for a standing's change first.
func (v Visit) whatChanged(data *dao.Dataset, s model.Standing) string {
	if s.Change == nil {
		return ""
	}
	pooled := facets.Facets{Type: facets.HTML, Subject: s.Subject, Style: facets.Rank, Grouping: facets.All}
	m := v.modelOf(data, facets.Request{Facets: pooled, Compare: facets.Shift{By: s.Every}})
	m.Metric, m.Outline = s.Metric, *s.Outline
	m.Series = []model.Series{{Members: int(max(s.Value.Expected, s.Value.Reporting))}}
	order := facets.ByValueDescending
	if s.Change.Change < 0 {
		order = facets.ByValue
	}
	return m.URL().Range(s.Period).ChangeRanking(s.Period.Length(), order)
}

// rolledUp returns the URL of a roll-up over a range.
func (v Visit) rolledUp(data *dao.Dataset, subject facets.Subject, grouping facets.Grouping, every kpi.Period, within kpi.Range) model.Rewriter {
	page := facets.Facets{Type: facets.HTML, Subject: subject, Style: facets.Line, Grouping: grouping}
	return v.modelOf(data, facets.Request{Facets: page, Every: every}).URL().Range(within)
}

// when names the period of a standing, more exactly where its measurements allow.
func when(s model.Standing, calendar kpi.Calendar) string {
	switch {
	case !s.Period.Contains(s.Newest) || s.Metric.EmptyIsZero || s.Events || s.Metric.Holds || s.Metric.MarksEnd:
	case s.Every.Unit == kpi.Year && s.Every == s.Metric.Cadence:
		return words.Span(calendar.Bucket(s.Newest, kpi.One(kpi.Year)), calendar)
	case s.Value.Count == 1 && s.Every.Unit < kpi.Day:
		return words.Instant(s.Newest.Floor(kpi.OneSecond), calendar)
	}
	return words.Span(s.Period, calendar)
}

// ranking shows who is off target, worst first.
func (v Visit) ranking(data *dao.Dataset, s model.Standing) string {
	for _, style := range []facets.Style{facets.Rank, facets.Table} {
		ranked := v.rolledUp(data, s.Subject, facets.Entities, kpi.Period{}, s.Period).Change(func(r *facets.Request) {
			r.Style, r.Sort = style, model.WorstFirst(s.WorstTarget, s.WorstValue)
			if style == facets.Table {
				r.Every, r.Layout = kpi.One(kpi.All), facets.Long
			}
		})
		if link := ranked.Link(); link != "" {
			return link
		}
	}
	return ""
}

// recentPast ends with the standing's own period, and goes back as far as is quick to read.
func recentPast(s model.Standing, calendar kpi.Calendar) kpi.Range {
	const usual, usualForEvents, fewest = 60, 24, 8
	periods := min(max(firstViewMeasurements/5/int(max(s.Value.Count, 1)), fewest), usual)
	if s.Events {
		periods = min(periods, usualForEvents)
	}
	from := max(calendar.Add(s.Period.From, 1-periods, s.Every), calendar.Bucket(s.First, s.Every).From)
	return kpi.Range{From: min(from, s.Period.From), To: s.Period.To}
}

// spark is a line too small for axes, as the style spark would repeat the card's value.
func spark(pooled model.Rewriter) (light, dark string) {
	picture := pooled.Change(func(r *facets.Request) {
		r.Type, r.Width, r.Height, r.Scale = facets.PNG, model.SparkWidth, model.SparkHeight, kpi.BoundAt(2)
	})
	return picture.Link(), picture.Change(func(r *facets.Request) { r.Theme = facets.Dark }).Link()
}
