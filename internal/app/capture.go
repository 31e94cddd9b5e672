package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"kpiserver/dao"
	"kpiserver/dao/replay"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ops/capture"
	"kpiserver/kpi"
)

// replayFolder returns the folder of a replay: URL.
func replayFolder(url string) (string, bool) {
	scheme, folder, hasScheme := strings.Cut(url, ":")
	return strings.TrimPrefix(folder, "//"), hasScheme && strings.EqualFold(scheme, "replay")
}

// addReplay adds each source of a capture, and takes over its notice, its
// clock and, unless they are set, its calendar and its formulas.
func (a *App) addReplay(ctx context.Context, source config.Source, folder string) error {
	if folder == "" {
		return errors.New("replay: names no folder; write replay:DIR")
	}
	if sameFile(folder, a.options.Capture) {
		return errors.New("a capture cannot be replayed into itself; give --capture another folder")
	}
	captured, err := capture.Open(folder)
	if err != nil {
		return err
	}
	a.Notice, a.now = cmp.Or(a.Notice, captured.Notice), captured.Now
	if a.options.Config.Timezone.IsDefault() {
		a.zone = captured.Zone.Or(time.UTC)
	}
	c := &a.options.Config
	c.WeekStart.WeekStart = cmp.Or(c.WeekStart.WeekStart, captured.FirstWeekday)
	c.YearStart.YearStart = cmp.Or(c.YearStart.YearStart, captured.FirstMonth)
	*c, err = c.WithDefaults(captured.Formulas)
	if err != nil {
		return fmt.Errorf("the formulas of %s: %w", folder, err)
	}
	for i := range captured.Sources {
		name := a.freeName(cmp.Or(source.Name, "replay"))
		opened, err := replay.Open(ctx, replay.Config{Name: name, Folder: capture.SourceFolder(folder, i), Observe: a.monitor.Observe})
		if err != nil {
			return err
		}
		a.register(name, source, opened)
		a.replayed++
	}
	return nil
}

func sameFile(path, other string) bool {
	first, firstErr := os.Stat(path)
	second, secondErr := os.Stat(other)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// startCapture returns the sources with a recorder before each.
func (a *App) startCapture() ([]dao.NamedSource, error) {
	folder, c := a.options.Capture, a.options.Config
	manifest := capture.Manifest{
		Sources: len(a.Sources), Timezone: a.zone.String(), Notice: a.Notice, Now: time.Now().UTC(),
		WeekStart: c.WeekStart.String(), YearStart: c.YearStart.String(), Formulas: c.FormulaTexts(),
	}
	writer, err := capture.Create(folder, manifest, a.options.Log)
	if err != nil {
		return nil, fmt.Errorf("--capture: %w", err)
	}
	a.closers, a.now = append(a.closers, writer), writer.Note(a.now)
	var recorded []dao.NamedSource
	for i, named := range a.Sources {
		named.Source, err = replay.Record(capture.SourceFolder(folder, i), adjusted{named.Source, a.options.Config})
		if err != nil {
			return nil, fmt.Errorf("--capture: %w", err)
		}
		recorded = append(recorded, named)
	}
	return recorded, nil
}

// adjusted puts the configuration's settings into the captured metrics, so
// that a replay needs no configuration.
type adjusted struct {
	dao.Source
	config config.Config
}

func (s adjusted) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	metrics, err := s.Source.Metrics(ctx)
	changed := make([]kpi.Metric, len(metrics))
	for i, metric := range metrics {
		changed[i] = s.config.AdjustMetric(metric)
	}
	return changed, err
}

func (s adjusted) Unwrap() dao.Source { return s.Source }
