// Package datafile reads measurements from CSV, TSV, XLSX, JSON and Parquet
// files in the shapes that people save them in.
//
// A file is read in three steps. Its first rows give the header and the time
// columns. A survey of all rows settles what needs the whole file: the date
// order, the decimal mark and what the other columns are. Only then does a
// second pass send measurements, so that late evidence never changes the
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
	return func(ctx context.Context, sink feed.Sink) error {
		if err := options.Validate(); err != nil {
			return err
		}
		if err := checkPaths(paths); err != nil {
			return err
		}
		source := newCatalog(sink)
		for _, path := range paths {
			read, err := readFile(ctx, path, options, source)
			if err != nil {
				return fmt.Errorf("%s: %w", path, cmp.Or(ctx.Err(), err))
			}
			if report != nil {
				report(read)
			}
		}
		return nil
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

func readFile(ctx context.Context, path string, options Options, source *catalog) (_ Report, err error) {
	file, err := os.Open(path)
	if err != nil {
		return Report{}, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	info, err := file.Stat()
	if err != nil {
		return Report{}, err
	}
	tables, err := table.Open(cancellable{ctx: ctx, file: file}, info.Size(), options.Encoding)
	if err != nil {
		return Report{}, err
	}
	return readTables(ctx, path, tables, options, source)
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

func readTables(ctx context.Context, path string, tables []table.Table, options Options, source *catalog) (Report, error) {
	l, err := chooseTable(path, tables, options)
	if err != nil {
		return Report{}, err
	}
	found, err := surveyFully(ctx, l)
	if err == nil {
		l.warnOfShortRows(found.shortRows)
		err = assignRoles(l, found)
	}
	if err != nil {
		return Report{}, inTable(l.table, err)
	}
	report, err := emit(ctx, l, found, source)
	return report, inTable(l.table, err)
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
