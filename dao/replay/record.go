package replay

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"kpiserver/cache"
	"kpiserver/dao"
	"kpiserver/kpi"
)

// Record returns a source that asks source and saves each answer in folder,
// beside those that are there. A call that cannot be saved fails.
//
// Give it to a DAO that has no cache: one that has leaves out calls which the
// same requests need when they come in another order. The recorder itself
// remembers relationships until the source may have changed.
func Record(folder string, source dao.Source) (dao.Source, error) {
	const bytesPerMemory = 16 << 20
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	r := &recorder{folder: folder, source: source}
	var errs [4]error
	r.files, errs[0] = readIndex(folder)
	r.members, errs[1] = cache.NewRecent[[]dao.Membership](bytesPerMemory)
	r.extents, errs[2] = cache.NewRecent[[]dao.Extent](bytesPerMemory)
	r.times, errs[3] = cache.NewRecent[[]kpi.Time](bytesPerMemory)
	for _, files := range r.files {
		r.last = max(r.last, files[0].number)
	}
	return r, errors.Join(errs[:]...)
}

type recorder struct {
	folder string
	source dao.Source

	generation atomic.Int64
	version    atomic.Pointer[string] // the source's latest
	members    *cache.Recent[[]dao.Membership]
	extents    *cache.Recent[[]dao.Extent]
	times      *cache.Recent[[]kpi.Time]

	mutex sync.Mutex // guards the rest
	files index
	last  int // the highest number of a file
}

// save also removes the files that the new one makes needless.
func (r *recorder) save(q question, answer func(*json.Encoder) error) error {
	draft, err := writeDraft(r.folder, q, answer)
	if err != nil {
		return err
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.last++
	saved := file{question: q, path: filepath.Join(r.folder, fileName(r.last, q)), number: r.last}
	if err := os.Rename(draft, saved.path); err != nil {
		return errors.Join(err, os.Remove(draft))
	}
	kept := []file{saved}
	for _, older := range r.files[q.topic()] {
		if !q.covers(older.question) {
			kept = append(kept, older)
		} else if failure := os.Remove(older.path); !errors.Is(failure, os.ErrNotExist) {
			err = errors.Join(err, failure)
		}
	}
	r.files[q.topic()] = kept
	return err
}

// saved makes a call and saves its answer.
func saved[T any, R row[T]](ctx context.Context, r *recorder, q question, rowOf func(T) R, call func(context.Context) ([]T, error)) ([]T, error) {
	answer, err := call(ctx)
	if err != nil {
		return nil, err
	}
	err = r.save(q, func(lines *json.Encoder) error {
		for _, item := range answer {
			if err := lines.Encode(rowOf(item)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("saving the capture: %w", err)
	}
	return answer, nil
}

// remembered is saved, once in a generation.
func remembered[T any, R row[T]](ctx context.Context, r *recorder, memory *cache.Recent[[]T], q question, rowOf func(T) R,
	call func(context.Context) ([]T, error),
) (answer []T, err error) {
	const bytesPerRow = 64
	key := strconv.FormatInt(r.generation.Load(), 10) + q.key()
	answer, found := memory.Get(key)
	if !found {
		answer, err = saved(ctx, r, q, rowOf, call)
		if err != nil {
			return nil, err
		}
		memory.Set(key, answer, int64(len(answer))*bytesPerRow)
	}
	return slices.Clone(answer), nil
}

func (r *recorder) Unwrap() dao.Source { return r.source }

// SummariesPay is false, so that a capture holds the measurements, which answer any roll-up.
func (*recorder) SummariesPay(string, dao.Work) bool { return false }

func (*recorder) Summaries(context.Context, dao.SummaryRequest) ([]dao.Summary, error) {
	return nil, errors.ErrUnsupported
}

func (r *recorder) Version(ctx context.Context) (version string, err error) {
	if versioner, ok := dao.As[dao.Versioner](r.source); ok {
		version, err = versioner.Version(ctx)
	}
	previous := r.version.Swap(&version)
	if version == "" || previous == nil || *previous != version {
		r.generation.Add(1)
	}
	return version, err
}

func (r *recorder) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	r.generation.Add(1)
	return saved(ctx, r, question{Call: metrics}, rowOfMetric, r.source.Metrics)
}

func (r *recorder) Entities(ctx context.Context) ([]kpi.Entity, error) {
	return saved(ctx, r, question{Call: entities}, rowOfEntity, r.source.Entities)
}

func (r *recorder) Groups(ctx context.Context) ([]kpi.Group, error) {
	return saved(ctx, r, question{Call: groups}, rowOfGroup, r.source.Groups)
}

func (r *recorder) Members(ctx context.Context, classification string) ([]dao.Membership, error) {
	return remembered(ctx, r, r.members, question{Call: members, Classification: text(classification)}, rowOfMember,
		func(ctx context.Context) ([]dao.Membership, error) { return r.source.Members(ctx, classification) })
}

func (r *recorder) Extents(ctx context.Context, metric string, keys []string) ([]dao.Extent, error) {
	return remembered(ctx, r, r.extents, question{Call: extents, Metric: text(metric), Entities: sortedTexts(keys)}, rowOfExtent,
		func(ctx context.Context) ([]dao.Extent, error) { return r.source.Extents(ctx, metric, keys) })
}

func (r *recorder) NewestTimes(ctx context.Context, metric, entity string, limit int) ([]kpi.Time, error) {
	return remembered(ctx, r, r.times, question{Call: newestTimes, Metric: text(metric), Entities: []text{text(entity)}, Limit: limit}, rowOfTime,
		func(ctx context.Context) ([]kpi.Time, error) { return r.source.NewestTimes(ctx, metric, entity, limit) })
}

func (r *recorder) Measurements(ctx context.Context, selection dao.Selection, emit func(kpi.Measurement) error) error {
	q := askMeasurements(selection)
	if selection.Range.Intersect(allTime()).Empty() {
		return r.source.Measurements(ctx, selection, emit)
	}
	return r.save(q, func(lines *json.Encoder) error {
		return r.source.Measurements(ctx, selection, func(m kpi.Measurement) error {
			if kpi.Finite(m.Value) && q.span().Contains(m.Time) && q.has(text(m.Entity)) {
				if err := lines.Encode(rowOfMeasurement(m)); err != nil {
					return fmt.Errorf("saving the capture: %w", err)
				}
			}
			return emit(m)
		})
	})
}
