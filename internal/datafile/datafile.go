// Package datafile reads measurements from CSV, TSV and XLSX files in the
// shapes that people save them in.
//
// A file is read in three steps. Its first rows give the header and the time
// columns. A survey of all rows settles what needs the whole file: the date
// order, the decimal mark and what the other columns are. Only then does a
// second pass send measurements, so that late evidence never changes the
// meaning of what was already sent.
package datafile

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"kpiserver/internal/datafile/cell"
	"kpiserver/internal/datafile/table"
	"kpiserver/internal/feed"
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
				return fmt.Errorf("%s: %w", path, err)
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
	tables, err := table.Open(file, info.Size(), options.Encoding)
	if err != nil {
		return Report{}, err
	}
	return readTables(ctx, path, tables, options, source)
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
		return Report{}, inSheet(l.table, err)
	}
	report, err := emit(ctx, l, found, source)
	return report, inSheet(l.table, err)
}

func inSheet(t table.Table, err error) error {
	if sheet := t.Format().Sheet; sheet != "" && err != nil {
		return fmt.Errorf("sheet %q: %w", sheet, err)
	}
	return err
}

// chooseTable takes the sheet that was asked for, or the only one with a time series.
func chooseTable(path string, tables []table.Table, options Options) (*layout, error) {
	tables, err := offeredTables(tables, options.Sheet)
	if err != nil {
		return nil, err
	}
	var chosen *layout
	var usable []table.Table
	var failures []error
	for _, t := range tables {
		if l, err := newLayout(path, t, options); err != nil {
			failures = append(failures, inSheet(t, err))
		} else {
			chosen, usable = l, append(usable, t)
		}
	}
	switch {
	case len(usable) == 0:
		return nil, errors.Join(failures...)
	case len(usable) > 1:
		return nil, fmt.Errorf("the sheets %s all hold data; choose one with --sheet", sheetNames(usable))
	}
	for _, failure := range failures {
		if !errors.Is(failure, errEmpty) {
			chosen.warn("left out: %v", failure)
		}
	}
	return chosen, nil
}

func offeredTables(tables []table.Table, sheet string) ([]table.Table, error) {
	if sheet == "" || tables[0].Format().Sheet == "" {
		visible := slices.DeleteFunc(slices.Clone(tables), func(t table.Table) bool { return t.Format().Hidden })
		if len(visible) == 0 {
			return tables, nil
		}
		return visible, nil
	}
	at := slices.IndexFunc(tables, func(t table.Table) bool { return strings.EqualFold(cell.Key(t.Format().Sheet), cell.Key(sheet)) })
	if number, err := strconv.Atoi(sheet); at < 0 && err == nil {
		at = number - 1
	}
	if at < 0 || at >= len(tables) {
		return nil, fmt.Errorf("--sheet: there is no sheet %q; the sheets are %s", sheet, sheetNames(tables))
	}
	return tables[at : at+1], nil
}

func sheetNames(tables []table.Table) string {
	var names []string
	for _, t := range tables {
		names = append(names, strconv.Quote(t.Format().Sheet))
	}
	return list(names)
}

// stem is a file's name without its extension, and without a ".gz" after that.
func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	if short := cell.Key(strings.TrimSuffix(name, filepath.Ext(name))); short != "" {
		return short
	}
	return filepath.Base(path)
}
