package board

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/model"
)

// Check finds what is wrong with configured boards whatever the measurements are,
// and names the board and the line. It reads the lists of metrics and no rows.
func (r Resolver) Check(ctx context.Context, boards []Definition) error {
	for i, d := range boards {
		err := r.checkOne(ctx, d)
		if d.Key == "" || slices.ContainsFunc(boards[:i], func(other Definition) bool { return other.Key == d.Key }) {
			err = errors.New("each board needs a key of its own")
		}
		if err == nil {
			continue
		}
		line := d.Line
		if ofTile, ok := errors.AsType[*Error](err); ok {
			line = cmp.Or(ofTile.Line, line)
		}
		if line > 0 {
			return fmt.Errorf("line %d: board %q: %w", line, d.Key, err)
		}
		return fmt.Errorf("board %q: %w", d.Key, err)
	}
	return nil
}

func (r Resolver) checkOne(ctx context.Context, d Definition) error {
	resolved, err := r.Resolve(d, facets.Request{})
	if err != nil {
		return err
	}
	for _, tile := range resolved.Tiles {
		if tile.Heading != "" {
			continue
		}
		datasets, err := r.open(ctx, tile.Request)
		if err == nil {
			err = checkRequest(tile.Request, datasets)
		}
		if _, isWrong := errors.AsType[*facets.Problem](err); isWrong { // a source that is down may come back
			return tile.Fault(err)
		}
	}
	return nil
}

func (r Resolver) open(ctx context.Context, request facets.Request) ([]*dao.Dataset, error) {
	var datasets []*dao.Dataset
	for _, key := range request.Metrics() {
		data, err := r.Data.Dataset(ctx, key)
		if err != nil {
			return nil, err
		}
		datasets = append(datasets, data)
	}
	return datasets, nil
}

func checkRequest(r facets.Request, datasets []*dao.Dataset) error {
	if _, isStandard := rules.Function(r.Subject, datasets[0].Metric); !isStandard && r.Subject != facets.Values {
		return nil // another program's command has its own rules
	}
	return query.Check(datasets, query.Question{
		Subject: r.Subject, Percent: r.Percent, Target: r.Target, Every: rules.AskedEvery(r.Style, r.Every), Of: r.Of,
		Selection: query.Selection{Grouping: r.Grouping, By: r.By, ThenBy: r.ThenBy},
		Steps:     model.StepsOf(r), Scorecard: r.Style == facets.Scorecard,
	})
}
