package dao

import (
	"context"
	"fmt"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/formula"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// formulaMetric is a metric that is worked out from those of the sources.
type formulaMetric struct {
	kpi.Metric
	parsed *formula.Formula
}

// openFormula is a formula with the dataset of each part.
type openFormula struct {
	parsed *formula.Formula
	parts  []*Dataset
}

// addFormulas reads them, and holds them against the metrics that the sources have by now.
func (d *DAO) addFormulas(ctx context.Context, metrics []kpi.Metric) error {
	texts := map[string]string{}
	for _, metric := range metrics {
		texts[metric.Key] = metric.Formula
	}
	session := d.Begin()
	for _, metric := range metrics {
		if stored, _ := session.stored(ctx, metric.Key); stored != nil {
			return fmt.Errorf("the metric %q has a formula, but the source %s has it too; give the formula another key", metric.Key, stored.Source())
		}
		parsed, err := formula.Parse(metric.Key, texts)
		if err != nil {
			return err
		}
		f := formulaMetric{Metric: metric.WithName(), parsed: parsed}
		if _, err := session.formulaDataset(ctx, f); err != nil {
			return err
		}
		d.formulas = append(d.formulas, f)
	}
	return nil
}

// formulaMetrics leaves out a formula whose parts have gone.
func (s *Session) formulaMetrics(ctx context.Context) []kpi.Metric {
	var metrics []kpi.Metric
	for _, f := range s.dao.formulas {
		if data, err := s.formulaDataset(ctx, f); err == nil {
			metrics = append(metrics, data.Metric)
		}
	}
	return metrics
}

// formulaDataset has the entities, groups and extent of the first part.
func (s *Session) formulaDataset(ctx context.Context, f formulaMetric) (*Dataset, error) {
	metric := f.Metric
	metric.Dates = true
	var parts []*Dataset
	for _, part := range f.parsed.Parts {
		data, err := s.part(ctx, part)
		if err != nil {
			return nil, err
		}
		parts = append(parts, data)
		metric.Dates = metric.Dates && data.Metric.Dates
	}
	first := *parts[0]
	metric.EntityColumn, metric.StandIn = first.Metric.EntityColumn, first.Metric.StandIn
	first.Metric, first.formula = metric, &openFormula{parsed: f.parsed, parts: parts}
	return &first, nil
}

func (s *Session) part(ctx context.Context, part formula.Part) (*Dataset, error) {
	data, err := s.stored(ctx, part.Metric)
	switch {
	case err != nil:
		return nil, err
	case data == nil:
		var keys []string
		for _, metric := range s.storedMetrics(ctx) {
			keys = append(keys, metric.Key)
		}
		return nil, part.Place.Errorf("there is no metric %q.%s The metrics are %s", part.Metric, suggest.Hint(part.Metric, keys), suggest.List(keys))
	case part.Subject == facets.Rollup && !data.HasRule():
		return nil, part.Place.Errorf("the metric %q has no rollup set; give it a subject, as in sum(%[1]q) or average(%[1]q)", part.Metric)
	case part.Of != "" && part.Of != data.EntityName() && !slices.Contains(data.Classifications(), part.Of):
		return nil, part.Place.Errorf("the metric %q has no classification %q; it has %s", part.Metric, part.Of, suggest.List(data.Classifications()))
	}
	return data, nil
}

// Formula is nil for a stored metric. A formula has no measurements: reading its
// dataset gives those of its first part.
func (d *Dataset) Formula() *formula.Formula {
	if d.formula == nil {
		return nil
	}
	return d.formula.parsed
}

// Parts returns the dataset of each of a formula's parts, or d itself for a stored metric.
func (d *Dataset) Parts() []*Dataset {
	if d.formula == nil {
		return []*Dataset{d}
	}
	return d.formula.parts
}

// Open opens another metric in the same session.
func (d *Dataset) Open(ctx context.Context, metric string) (*Dataset, error) {
	return d.session.Dataset(ctx, metric)
}

// storedKey is that of the metric whose measurements the dataset reads.
func (d *Dataset) storedKey() string {
	if d.formula == nil {
		return d.Metric.Key
	}
	return d.formula.parts[0].Metric.Key
}

// ofAllParts keeps those of some classifications that each of a formula's parts has.
func (d *Dataset) ofAllParts(classifications []string) []string {
	if d.formula == nil {
		return classifications
	}
	for _, part := range d.formula.parts {
		own := part.Classifications()
		classifications = slices.DeleteFunc(slices.Clone(classifications), func(name string) bool { return !slices.Contains(own, name) })
	}
	return classifications
}

// timedFormula has the coarsest cadence of the parts, unless it has its own.
func (d *Dataset) timedFormula(ctx context.Context) (kpi.Metric, error) {
	metric := d.Metric
	for _, part := range d.formula.parts {
		timed, err := part.Timed(ctx)
		if err != nil {
			return metric, err
		}
		if d.Metric.Cadence.IsZero() && timed.Cadence.Length() > metric.Cadence.Length() {
			metric.Cadence, metric.Irregular = timed.Cadence, timed.Irregular
		}
	}
	return metric, nil
}
