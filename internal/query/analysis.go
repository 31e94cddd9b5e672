package query

import (
	"cmp"
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
)

// Analysis is the answer to a question of one metric or several, any of which may be
// a formula. It streams its numbers as an [Answer] does, and is not safe for concurrent use.
type Analysis struct {
	Figures []Figure // one for each metric
	Series  []Series // metric by metric
	Dates   bool     // all the metrics have dates
	Range   kpi.Range
	Newest  kpi.Range // see [Answer.Newest]

	By, ThenBy   string
	Overlap      bool
	SuspectTotal rules.SuspectTotal

	// These are zero for facets.Values.
	Every   kpi.Period
	Buckets kpi.Buckets

	question Question
	limits   Limits
	clock    facets.Clock
	open     dao.OpenEnds
	answers  []*Answer // if Ask can answer for each metric
	lines    []*line   // otherwise
}

// Figure says what the numbers of one metric are.
type Figure struct {
	Metric  kpi.Metric    // with its cadence, and the question's target if it has one
	Measure rules.Measure // after the steps
	// Statistic is what is computed. A formula has a sum if its values add up, and else a mean.
	Statistic kpi.Statistic
	Cut       int  // how many of its series the limit left out, or pooled as the last one
	Regular   bool // see [Answer.Regular]
	// Targets has the names of the metrics that give its columns' targets.
	Targets    kpi.Target
	TargetNote string // why a bound that is a metric gives none
}

// Analyse answers a question about the metrics of some datasets, of which there must be one at least.
func Analyse(ctx context.Context, datasets []*dao.Dataset, q Question, limits Limits) (*Analysis, error) {
	n := newAnalysis(datasets, q, limits)
	if err := n.check(datasets); err != nil {
		return nil, err
	}
	first := datasets[0]
	isPlain := len(datasets) == 1 && first.Formula() == nil && q.Steps.IsZero() && !q.Control && !cmp.Or(q.Target, first.Metric.Target).Varies()
	if isPlain || q.Subject == facets.Values {
		return n, n.askEach(ctx, datasets)
	}
	if err := n.setClassifications(ctx, datasets); err != nil {
		return nil, err
	}
	if err := n.setLines(ctx, datasets); err != nil {
		return nil, err
	}
	return n, n.chooseSeries(ctx)
}

func newAnalysis(datasets []*dao.Dataset, q Question, limits Limits) *Analysis {
	q.Order = cmp.Or(q.Order, facets.ByName)
	if q.Scorecard {
		q = q.asScorecard()
	}
	n := &Analysis{question: q, limits: limits}
	n.Dates = !slices.ContainsFunc(datasets, func(data *dao.Dataset) bool { return !data.Metric.Dates })
	return n
}

// IsPlain reports whether it is of one stored metric, with no step and no target that is a metric.
func (n *Analysis) IsPlain() bool { return len(n.answers) == 1 }

// check refuses what has no meaning whatever the data. Among stored metrics, a formula ignores the subject.
func (n *Analysis) check(datasets []*dao.Dataset) error {
	q := n.question
	isStored := func(data *dao.Dataset) bool { return data.Formula() == nil }
	ignoresSubject := q.Subject != facets.Values && slices.ContainsFunc(datasets, isStored)
	for _, data := range datasets {
		if !isStored(data) && !ignoresSubject {
			if err := rules.Check(q.Subject, q.Percent, kpi.Period{}, data.Metric); err != nil {
				return err
			}
		}
		if q.Subject == facets.Values && data.Metric.Dates != n.Dates {
			return facets.Invalidf("subject", "The metric %q has dates and another has times of day, so their values share no time axis. "+
				"Choose a subject such as sum or average, with every=day or longer.", data.Metric.Key)
		}
	}
	if q.Subject == facets.Values {
		return q.Steps.Check(q.Subject, kpi.Period{}, n.Dates)
	}
	if q.Scorecard {
		return q.Steps.CheckScorecard()
	}
	return nil
}

// setClassifications settles which the metrics are all split by.
func (n *Analysis) setClassifications(ctx context.Context, datasets []*dao.Dataset) error {
	selection := &n.question.Selection
	s, err := newSelector(ctx, datasets[0], *selection)
	if err != nil {
		return err
	}
	n.By, n.ThenBy = s.by, s.thenBy
	common := Classifications(datasets)
	if selection.By == "" && len(common) > 0 && !slices.Contains(common, n.By) {
		n.By = common[0]
	}
	selection.By = n.By
	for _, data := range datasets[1:] { // of which a formula has fewer than its first part
		if _, err := newSelector(ctx, data, *selection); err != nil {
			return err
		}
	}
	return nil
}

// Classifications returns those that all the datasets have.
func Classifications(datasets []*dao.Dataset) []string {
	common := datasets[0].Classifications()
	for _, data := range datasets[1:] {
		own := data.Classifications()
		common = slices.DeleteFunc(slices.Clone(common), func(name string) bool { return !slices.Contains(own, name) })
	}
	return common
}

// setLines gives the metrics one range, which holds that of each, and buckets that suit the coarsest.
func (n *Analysis) setLines(ctx context.Context, datasets []*dao.Dataset) error {
	q := n.question
	shared := kpi.Metric{Key: datasets[0].Metric.Key, Dates: n.Dates, DefaultFrom: datasets[0].Metric.DefaultFrom}
	n.clock, n.open = clockOf(shared, q), openEnds(q, shared)
	var whole kpi.Range
	for i, data := range datasets {
		l, err := newLine(ctx, n, data, q)
		if err != nil {
			return err
		}
		n.lines = append(n.lines, l)
		if i == 0 || !l.whole.Empty() && (whole.Empty() || l.latest > n.clock.Latest) {
			n.clock.Latest = l.latest
		}
		whole = whole.Hull(l.whole)
		if l.metric.Cadence.Length() > shared.Cadence.Length() {
			shared.Cadence = l.metric.Cadence
		}
	}
	n.Range = clampRange(q.Range, n.Dates)
	if n.Range.Empty() {
		var err error
		n.Range, err = resolveRange(q.From, q.To, shared, cmp.Or(whole, n.lines[0].whole), n.clock)
		if err != nil {
			return err
		}
	}
	return n.cutBuckets(ctx, shared)
}

func (n *Analysis) cutBuckets(ctx context.Context, shared kpi.Metric) error {
	q := n.question
	n.Every = q.Every
	if n.Every.IsZero() {
		n.Every = q.Steps.DefaultEvery(shared, n.clock.Calendar, n.Range)
	}
	hasDates := false
	for _, l := range n.lines {
		for _, p := range l.parts {
			if err := rules.Check(p.question.Subject, q.Percent, n.Every, p.known.Metric); err != nil {
				return err
			}
			hasDates = hasDates || p.known.Metric.Dates
		}
	}
	if err := q.Steps.Check(q.Subject, n.Every, hasDates); err != nil {
		return err
	}
	if q.Scorecard {
		end, err := n.scorecardEnd(ctx)
		if err != nil {
			return err
		}
		n.cutScorecard(end)
		return n.reserve(1, 1)
	}
	var fits bool
	n.Buckets, fits = n.clock.Calendar.Buckets(n.Range, n.Every, n.clock.Now, n.limits.Points)
	if !fits {
		return n.tooManyPoints(1, 1)
	}
	return n.reserve(1, 1)
}

func (n *Analysis) chooseSeries(ctx context.Context) error {
	var settled kpi.Range
	for i, l := range n.lines {
		for _, step := range []func(context.Context) error{l.plan, l.choose, l.setTarget} {
			if err := step(ctx); err != nil {
				return err
			}
		}
		if err := n.question.Steps.CheckMeasure(l.measure()); err != nil {
			return err
		}
		if l.target != nil {
			l.known = nil // they have no targets
		}
		n.add(l.figure(), l.series)
		for _, p := range l.parts {
			n.Overlap, n.SuspectTotal = n.Overlap || p.overlap, cmp.Or(n.SuspectTotal, p.suspect)
			if !p.newest.Empty() {
				n.addNewest(p.shared(p.newest.To - 1))
			}
		}
		settled = settled.Hull(l.buckets.Settled())
		if i == 0 {
			settled = l.buckets.Settled()
		}
	}
	n.Buckets = n.Buckets.WithSettled(settled)
	return nil
}

func (n *Analysis) add(figure Figure, series []Series) {
	for i := range series {
		series[i].Metric = len(n.Figures)
	}
	n.Figures = append(n.Figures, figure)
	if n.Series == nil {
		n.Series = slices.Clip(series)
		return
	}
	n.Series = append(n.Series, series...)
}

func (n *Analysis) addNewest(t kpi.Time) {
	if n.Newest.Empty() || t > n.Newest.From {
		n.Newest = kpi.Range{From: t, To: t + 1}
	}
}

// askEach is for one plain roll-up, or for the measurements of any number of metrics.
func (n *Analysis) askEach(ctx context.Context, datasets []*dao.Dataset) error {
	for _, data := range datasets {
		a, err := Ask(ctx, data, n.question, n.limits)
		if err != nil {
			return err
		}
		n.answers = append(n.answers, a)
		n.add(Figure{Metric: a.Metric, Measure: a.Measure, Statistic: a.Statistic, Cut: a.Cut, Regular: a.Regular}, a.Series)
		if newest := a.Newest(); !newest.Empty() {
			n.addNewest(newest.From)
		}
		n.Range = n.Range.Hull(a.Range)
	}
	first := n.answers[0]
	if n.Range.Empty() {
		n.Range = first.Range
	}
	n.By, n.ThenBy, n.Overlap, n.SuspectTotal = first.By, first.ThenBy, first.Overlap, first.SuspectTotal
	n.Every, n.Buckets = first.Every, first.Buckets
	return nil
}
