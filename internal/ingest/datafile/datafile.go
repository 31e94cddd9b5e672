// Package datafile reads measurements from CSV, TSV, XLSX, JSON and Parquet
// files in the shapes that people save them in.
//
// A file is read in steps. Its first rows give the header and the time columns.
// A survey of all rows settles what needs the whole file: the date order, the
// decimal mark and what the other columns are. Once every file is surveyed, its
// labels are sorted into those of the row and those of the entity. Only then
// does a last pass send measurements, so that late evidence never changes the
// meaning of what was already sent.
package datafile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
	"kpiserver/internal/ingest/feed"
)

// Feed reads the files as one source. It calls report, unless that is nil,
// after each file that was read whole.
func Feed(paths []string, options Options, report func(Report)) feed.Feed {
	return func(ctx context.Context, sink feed.Sink) (err error) {
		if err := options.Validate(); err != nil {
			return err
		}
		if err := checkPaths(paths); err != nil {
			return err
		}
		var files []*layout
		for _, path := range paths {
			file, openErr := os.Open(path)
			if openErr != nil {
				return openErr
			}
			defer func() { err = errors.Join(err, file.Close()) }()
			l, surveyErr := surveyFile(ctx, file, options)
			if surveyErr != nil {
				return fmt.Errorf("%s: %w", path, cmp.Or(ctx.Err(), surveyErr))
			}
			files = append(files, l)
		}
		return sendFiles(ctx, files, options, sink, report)
	}
}

func checkPaths(paths []string) error {
	var seen []os.FileInfo
	for _, path := range paths {
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return err
		case info.IsDir():
			return fmt.Errorf("%s is a folder; name the files in it", path)
		case !info.Mode().IsRegular():
			return fmt.Errorf("%s is a pipe or a device, which can't be read twice; save its data to a file", path)
		case slices.ContainsFunc(seen, func(other os.FileInfo) bool { return os.SameFile(info, other) }):
			return fmt.Errorf("%s is given twice, which would count it twice", path)
		}
		seen = append(seen, info)
	}
	return nil
}

func surveyFile(ctx context.Context, file *os.File, options Options) (*layout, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	tables, err := table.Open(cancellable{ctx: ctx, file: file}, info.Size(), options.Encoding)
	if err != nil {
		return nil, err
	}
	return surveyTables(ctx, file.Name(), tables, options)
}

// cancellable ends any pass over a file when its context ends.
type cancellable struct {
	ctx  context.Context
	file io.ReaderAt
}

func (c cancellable) ReadAt(buffer []byte, offset int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.file.ReadAt(buffer, offset)
}

// surveyTables chooses a file's table and gives each of its columns a role.
func surveyTables(ctx context.Context, path string, tables []table.Table, options Options) (*layout, error) {
	l, err := chooseTable(path, tables, options)
	if err != nil {
		return nil, err
	}
	l.signature = signatureOf(l.columns)
	found, err := surveyFully(ctx, l)
	if err != nil {
		return nil, inTable(l.table, err)
	}
	l.warnOfShortRows(found.shortRows)
	if err := assignRoles(l, found); err != nil {
		return nil, inTable(l.table, err)
	}
	l.findings = found.findings
	l.events = l.holdsEvents(found)
	l.metricNames = l.likelyMetricNames(found.sample)
	const keptRows = 20 // many files may wait to be sent
	l.head = slices.Clone(l.head[:min(len(l.head), keptRows)])
	return l, nil
}

func sendFiles(ctx context.Context, files []*layout, options Options, sink feed.Sink, report func(Report)) error {
	rollups, err := parseRollups(options.Rollups)
	if err != nil {
		return err
	}
	shareEvents(files)
	if err := nameCounts(files, options.Count); err != nil {
		return err
	}
	if err := classify(ctx, files); err != nil {
		return err
	}
	source := newCatalog(sink, rollups)
	for _, l := range files {
		read, err := emit(ctx, l, source)
		if err != nil {
			return l.blame(ctx, err)
		}
		if report != nil {
			report(read)
		}
	}
	return source.finish()
}

// blame puts the names of the file and its table before an error.
func (l *layout) blame(ctx context.Context, err error) error {
	return fmt.Errorf("%s: %w", l.path, cmp.Or(ctx.Err(), inTable(l.table, err)))
}

var parquetEnding = regexp.MustCompile(`(\.(snappy|zstd|gz|gzip|lz4|br))?\.parquet(\.gzip)?$`)

// stem is a file's name without its extension, and without the name of its compression.
func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	name = parquetEnding.ReplaceAllString(name, ".parquet")
	if short := cell.Key(strings.TrimSuffix(name, filepath.Ext(name))); short != "" {
		return short
	}
	return filepath.Base(path)
}
