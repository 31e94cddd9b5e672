package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// tableNoun is what a file's tables are called in messages.
func tableNoun(format table.Format) string {
	if format.Kind == table.Sheet {
		return "sheet"
	}
	return "array"
}

func tableName(format table.Format) string {
	return tableNoun(format) + " " + strconv.Quote(format.Name)
}

func inTable(t table.Table, err error) error {
	if format := t.Format(); format.Name != "" && err != nil {
		return fmt.Errorf("%s: %w", tableName(format), err)
	}
	return err
}

// chooseTable takes the sheet or array that was asked for, or the only one with a time series.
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
			failures = append(failures, inTable(t, err))
		} else {
			chosen, usable = l, append(usable, t)
		}
	}
	switch {
	case len(usable) == 0:
		return nil, errors.Join(failures...)
	case len(usable) > 1:
		return nil, fmt.Errorf("the %ss %s all hold data; choose one with --sheet", tableNoun(usable[0].Format()), sheetNames(usable))
	}
	for _, failure := range failures {
		if !errors.Is(failure, errEmpty) {
			chosen.warn("left out: %v", failure)
		}
	}
	return chosen, nil
}

func offeredTables(tables []table.Table, sheet string) ([]table.Table, error) {
	if sheet == "" || len(tables) == 1 && tables[0].Format().Name == "" {
		visible := slices.DeleteFunc(slices.Clone(tables), func(t table.Table) bool { return t.Format().Hidden })
		if len(visible) == 0 {
			return tables, nil
		}
		return visible, nil
	}
	at := slices.IndexFunc(tables, func(t table.Table) bool { return strings.EqualFold(cell.Key(t.Format().Name), cell.Key(sheet)) })
	if number, err := strconv.Atoi(sheet); at < 0 && err == nil {
		at = number - 1
	}
	if at < 0 || at >= len(tables) {
		return nil, fmt.Errorf("--sheet: there is no %s %q; the %[1]ss are %[3]s", tableNoun(tables[0].Format()), sheet, sheetNames(tables))
	}
	return tables[at : at+1], nil
}

func sheetNames(tables []table.Table) string {
	var names []string
	for _, t := range tables {
		names = append(names, strconv.Quote(t.Format().Name))
	}
	return list(names)
}
