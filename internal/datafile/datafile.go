// Package datafile reads measurements from files.
package datafile

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"kpiserver/internal/feed"
	"kpiserver/kpi"
)

// Report says how one file was read.
type Report struct {
	Path               string
	Rows, Measurements int
}

func (r Report) String() string {
	return fmt.Sprintf("%s: %d rows, %d measurements\n", r.Path, r.Rows, r.Measurements)
}

// Feed reads the files as one source. It calls report, unless that is nil, after each file.
func Feed(paths []string, options Options, report func(Report)) feed.Feed {
	return func(ctx context.Context, sink feed.Sink) error {
		announced := map[[2]string]bool{}
		for _, path := range paths {
			read, err := readWide(path, sink, announced)
			if err = errors.Join(err, ctx.Err(), options.Validate()); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
			if report != nil {
				report(read)
			}
		}
		return nil
	}
}

// readWide reads a date, then an entity and its groups, then metrics.
func readWide(path string, sink feed.Sink, announced map[[2]string]bool) (Report, error) {
	report := Report{Path: path}
	text, err := os.ReadFile(path)
	if err != nil {
		return report, err
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) < 2 {
		return report, errors.Join(errors.New("no table"), err)
	}
	header := rows[0]
	first := slices.IndexFunc(rows[1], func(cell string) bool {
		_, err := strconv.ParseFloat(cell, 64)
		return err == nil
	})
	if first < 1 {
		return report, errors.New("no date followed by numbers")
	}
	isNew := func(kind, key string) bool {
		seen := announced[[2]string{kind, key}]
		announced[[2]string{kind, key}] = true
		return !seen
	}
	for _, row := range rows[1:] {
		date, err := time.Parse(time.DateOnly, row[0])
		if err != nil {
			return report, err
		}
		entity := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		if first > 1 {
			entity = row[1]
		}
		if isNew("entity", entity) {
			err = sink.Entity(kpi.Entity{Key: entity})
			for i := 2; i < first; i++ {
				err = errors.Join(err, sink.Member(kpi.Group{Classification: header[i], Key: row[i]}, entity))
			}
		}
		for i := first; i < len(row) && err == nil; i++ {
			if row[i] == "" {
				continue
			}
			var value float64
			if value, err = strconv.ParseFloat(row[i], 64); err == nil && isNew("metric", header[i]) {
				err = sink.Metric(kpi.Metric{Key: header[i], Dates: true})
			}
			if err == nil {
				err = sink.Measurement(kpi.Measurement{Metric: header[i], Entity: entity, Time: kpi.TimeOf(date), Value: value, Weight: 1})
			}
			report.Measurements++
		}
		if err != nil {
			return report, err
		}
		report.Rows++
	}
	return report, nil
}
