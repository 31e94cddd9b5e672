package replay

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"kpiserver/cache"
	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/kpi"
)

// Config says which calls to replay.
type Config struct {
	Name    string       // for reports
	Folder  string       // as given to [Record]
	Observe dao.Observer // told of every call; may be nil
}

// Source answers a call from any saved calls that cover it. If none do, its
// error is a *facets.Problem that says what is missing. It is safe for
// concurrent use, and holds nothing that needs closing.
type Source struct {
	config  Config
	current atomic.Pointer[state]
}

// state is the folder at one time, with what has been read of it.
type state struct {
	version string
	files   index
	extents parsed[map[string]dao.Extent]
	times   parsed[[]kpi.Time]
	series  parsed[map[string]kpi.Block]
}

// parsed keeps the answers of the files that were used last.
type parsed[V any] struct {
	kept  *cache.Recent[V]
	loads cache.Flights[V]
	read  func(file) (answer V, bytes int64, err error)
}

func (p *parsed[V]) get(ctx context.Context, f file) (V, error) {
	if answer, found := p.kept.Get(f.path); found {
		return answer, nil
	}
	return p.loads.Do(ctx, f.path, func(context.Context) (V, error) {
		answer, bytes, err := p.read(f)
		if err == nil {
			p.kept.Set(f.path, answer, bytes)
		}
		return answer, err
	})
}

// Open reads the first line of every file. The rest is read when it is needed.
func Open(ctx context.Context, config Config) (*Source, error) {
	s := &Source{config: config}
	if _, err := s.Version(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

// Version takes up the files anew if any has been edited, added or removed.
func (s *Source) Version(context.Context) (string, error) {
	entries, err := listFiles(s.config.Folder)
	if err != nil {
		return "", err
	}
	var stamps []byte
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			stamps = fmt.Appendln(stamps, info.Name(), info.Size(), info.ModTime().UnixNano())
		}
	}
	digest := sha256.Sum256(stamps)
	next := &state{version: hex.EncodeToString(digest[:])}
	if current := s.current.Load(); current != nil && current.version == next.version {
		return next.version, nil
	}
	var errs [4]error
	next.extents.read, next.times.read, next.series.read = readExtents, readTimes, readSeries
	next.files, errs[0] = readIndex(s.config.Folder)
	next.extents.kept, errs[1] = cache.NewRecent[map[string]dao.Extent](32 << 20)
	next.times.kept, errs[2] = cache.NewRecent[[]kpi.Time](4 << 20)
	next.series.kept, errs[3] = cache.NewRecent[map[string]kpi.Block](128 << 20)
	if err := errors.Join(errs[:]...); err != nil {
		return "", err
	}
	s.current.Store(next)
	return next.version, nil
}

// Check reads every file whole, and reports the first fault in each.
func (s *Source) Check(ctx context.Context) error {
	var errs []error
	for _, f := range slices.Concat(slices.Collect(maps.Values(s.current.Load().files))...) {
		err := ctx.Err()
		if err != nil {
			return err
		}
		switch f.Call {
		case metrics:
			_, err = readAnswer[metricRow](f)
		case entities:
			_, err = readAnswer[entityRow](f)
		case groups:
			_, err = readAnswer[groupRow](f)
		case members:
			_, err = readAnswer[memberRow](f)
		case extents:
			_, _, err = readExtents(f)
		case newestTimes:
			_, _, err = readTimes(f)
		case measurements:
			_, _, err = readSeries(f)
		case tables:
			_, err = readAnswer[tableRow](f)
		case tableSize:
			_, err = readAnswer[sizeRow](f)
		case tableRows:
			err = s.current.Load().readTable(f, func(*dao.Row) error { return nil })
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

func notCaptured(format string, args ...any) error {
	return facets.NotFoundf("", "This server replays a capture, and %s were not captured. "+
		"Ask for a URL that was, or capture this one too: kpiserver render URL --capture DIR.", fmt.Sprintf(format, args...))
}

// observe runs a call, which returns the number of its rows, and reports it.
func (s *Source) observe(ctx context.Context, q question, call func(*state) (int, error)) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	start := time.Now()
	rows, err := call(s.current.Load())
	if s.config.Observe != nil {
		s.config.Observe(ctx, dao.Call{
			Source: s.config.Name, Query: string(q.Call), Metric: string(q.Metric), Parameters: q.parameters(),
			Rows: int64(rows), Took: time.Since(start), Err: err,
		})
	}
	return err
}

func (q question) parameters() (texts []string) {
	const mostEntities = 8
	if about := q.about(); about != "" {
		texts = append(texts, about)
	}
	for i, entity := range q.Entities {
		if i == mostEntities {
			texts = append(texts, fmt.Sprintf("… %d more", len(q.Entities)-i))
			break
		}
		texts = append(texts, string(entity))
	}
	for _, bound := range []*instant{q.From, q.To} {
		if bound != nil {
			texts = append(texts, bound.String())
		}
	}
	return texts
}

// whole answers a call that has one file.
func whole[R row[T], T any](ctx context.Context, s *Source, q question) (answer []T, err error) {
	err = s.observe(ctx, q, func(now *state) (int, error) {
		files := now.files[q.topic()]
		switch {
		case len(files) == 0 && q.Call == members:
			return 0, notCaptured("the members of the groups by %q", q.Classification)
		case len(files) == 0 && (q.Call == tables || q.Call == tableSize): // a source need have none
			return 0, nil
		case len(files) == 0:
			return 0, fmt.Errorf("%s has no file of the call %q", s.config.Folder, q.Call)
		}
		answer, err = readAnswer[R](files[0])
		return len(answer), err
	})
	return answer, err
}

// Metrics implements dao.Source, as the methods below do.
func (s *Source) Metrics(ctx context.Context) ([]kpi.Metric, error) {
	return whole[metricRow](ctx, s, question{Call: metrics})
}

// Entities reads the latest such call.
func (s *Source) Entities(ctx context.Context) ([]kpi.Entity, error) {
	return whole[entityRow](ctx, s, question{Call: entities})
}

// Groups reads the latest such call.
func (s *Source) Groups(ctx context.Context) ([]kpi.Group, error) {
	return whole[groupRow](ctx, s, question{Call: groups})
}

// Members reads the latest such call.
func (s *Source) Members(ctx context.Context, classification string) ([]dao.Membership, error) {
	return whole[memberRow](ctx, s, question{Call: members, Classification: text(classification)})
}
