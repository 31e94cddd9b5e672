package partitions

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/text/suggest"
	"kpiserver/kpi"
)

// Check tries the queries of every part, and reports what a part holds outside
// its range: a bound is wrong, or a range was moved and not cleared.
func (s *Source) Check(ctx context.Context) error {
	var problems []error
	for i, part := range s.parts {
		if slices.ContainsFunc(s.parts[:i], func(earlier Part) bool { return earlier.Name == part.Name }) {
			continue
		}
		if checker, ok := dao.As[interface{ Check(context.Context) error }](part.Source); ok {
			if err := checker.Check(ctx); err != nil {
				problems = append(problems, err)
				continue
			}
		}
		problems = append(problems, s.checkMeasurements(ctx, part), s.checkMemberships(ctx, part))
	}
	return errors.Join(problems...)
}

func (s *Source) checkMeasurements(ctx context.Context, part Part) error {
	strays := map[string]bool{}
	err := eachMeasuredEntity(ctx, part.Source, func(entity string) {
		if s.parts[s.bounds.Owner(entity)].Name != part.Name {
			strays[entity] = true
		}
	})
	if err != nil {
		return err
	}
	if len(strays) == 0 {
		return nil
	}
	return fmt.Errorf("%s has measurements outside its range, which are ignored, of these entities: %s. "+
		"Mend the bounds, or delete the rows there once they are in the partition that owns them", part.Name, listed(strays))
}

// eachMeasuredEntity may name one many times. It reads each table of rows whole.
func eachMeasuredEntity(ctx context.Context, source dao.Source, use func(entity string)) error {
	metrics, metricsErr := source.Metrics(ctx)
	tables, tablesErr := tablesOf(ctx, source)
	if err := errors.Join(metricsErr, tablesErr); err != nil {
		return err
	}
	for _, table := range tables {
		metrics = slices.DeleteFunc(metrics, func(m kpi.Metric) bool { return slices.Contains(table.Metrics, m.Key) })
		err := table.source.Rows(ctx, table.Key, kpi.Range{From: kpi.MinTime, To: kpi.MaxTime + 1}, func(row *dao.Row) error {
			use(string(table.entityOf(row)))
			return nil
		})
		if err != nil {
			return err
		}
	}
	for _, metric := range metrics {
		extents, err := source.Extents(ctx, metric.Key, nil)
		if err != nil {
			return err
		}
		for _, extent := range extents {
			use(extent.Entity)
		}
	}
	return nil
}

// checkMemberships passes those that the owner has too, as import leaves them.
func (s *Source) checkMemberships(ctx context.Context, part Part) error {
	groups, err := part.Source.Groups(ctx)
	if err != nil {
		return err
	}
	strays := map[string]bool{}
	for _, classification := range classificationsOf(groups) {
		held, heldErr := part.Source.Members(ctx, classification)
		served, servedErr := s.Members(ctx, classification)
		if err := errors.Join(heldErr, servedErr); err != nil {
			return err
		}
		isServed := make(map[dao.Membership]bool, len(served))
		for _, member := range served {
			isServed[member] = true
		}
		for _, member := range held {
			if !isServed[member] {
				strays[member.Entity] = true
			}
		}
	}
	if len(strays) == 0 {
		return nil
	}
	return fmt.Errorf("%s has group memberships outside its range, which are ignored, of these entities: %s. "+
		"Copy them to the partition that owns the entity, or delete them there", part.Name, listed(strays))
}

func listed(keys map[string]bool) string { return suggest.List(slices.Sorted(maps.Keys(keys))) }
