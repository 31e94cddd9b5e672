package partitions

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/text/suggest"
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
	metrics, err := part.Source.Metrics(ctx)
	if err != nil {
		return err
	}
	strays := map[string]bool{}
	for _, metric := range metrics {
		extents, err := part.Source.Extents(ctx, metric.Key, nil)
		if err != nil {
			return err
		}
		for _, extent := range extents {
			if s.parts[s.bounds.Owner(extent.Entity)].Name != part.Name {
				strays[extent.Entity] = true
			}
		}
	}
	if len(strays) == 0 {
		return nil
	}
	return fmt.Errorf("%s has measurements outside its range, which are ignored, of these entities: %s. "+
		"Mend the bounds, or delete the rows there once they are in the partition that owns them", part.Name, listed(strays))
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
