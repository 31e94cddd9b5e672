package main

import (
	"errors"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/datafile"
	"kpiserver/internal/ingest/store"
	"kpiserver/internal/text/suggest"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

func newImport(env environment) *cobra.Command {
	command := &cobra.Command{
		Use:   "import --db URL FILE...",
		Short: "Load CSV, XLSX, JSON or Parquet files into the built-in schema, all or nothing",
		Example: `  kpiserver import --db sqlite:kpi.db sales.csv
  kpiserver import --db mysql://kpi:secret@db1/plant --replace corrected.xlsx`,
	}
	target := addTargetFlags(command)
	target.addYearStart()
	replace := command.Flags().Bool("replace", false, "put the files' values in place of other values stored at the same times")
	appendTo := command.Flags().Bool("append", false, "keep the files' values beside other values stored at the same times")
	files := addFileFlags(command)
	command.RunE = func(command *cobra.Command, paths []string) error {
		var options store.ImportOptions
		switch {
		case len(paths) == 0:
			return usagef("name the files to import")
		case *replace && *appendTo:
			return usagef("give --replace or --append, not both")
		case *replace:
			options.OnConflict = store.Replace
		case *appendTo:
			options.OnConflict = store.Append
		}
		c, source, err := target.resolve(env)
		if err != nil {
			return err
		}
		fileOptions, err := files.resolve(c)
		if err != nil {
			return err
		}
		if err := importFiles(command, source, paths, fileOptions, options); err != nil {
			return err
		}
		noteUnstoredSettings(command, c)
		return nil
	}
	return command
}

func importFiles(command *cobra.Command, target config.Source, paths []string, fileOptions datafile.Options, options store.ImportOptions) error {
	for _, path := range paths { // before a database is created for nothing
		if _, err := os.Stat(path); err != nil {
			return err
		}
	}
	database, err := openTarget(command.Context(), target)
	if err != nil {
		return err
	}
	bar, report := newProgress(command), reportTo(command)
	options.Progress = bar.show
	imported, err := database.Import(command.Context(), datafile.Feed(paths, fileOptions, func(r datafile.Report) { bar.erase(); report(r) }), options)
	bar.erase()
	if err := errors.Join(err, database.Close()); err != nil {
		return err
	}
	command.Printf("Imported %s of %s and %s: %s added, %s replaced, %s unchanged.\n",
		counted(imported.Added+imported.Replaced+imported.Unchanged, "measurement", "measurements"),
		counted(imported.Metrics, "metric", "metrics"), counted(imported.Entities, "entity", "entities"),
		words.Count(imported.Added), words.Count(imported.Replaced), words.Count(imported.Unchanged))
	for _, other := range imported.Others {
		warnOfOtherRows(command, other)
	}
	return nil
}

// noteUnstoredSettings names what the import was told but a server will not find in the database.
func noteUnstoredSettings(command *cobra.Command, c config.Config) {
	if len(c.Metrics) > 0 {
		command.PrintErrf("Note: the configuration's settings and formulas (%s) are not stored. Serve with the same --config to apply them.\n",
			suggest.List(slices.Sorted(maps.Keys(c.Metrics))))
	}
	if c.YearStart.IsFiscal() {
		command.PrintErrf("Note: the start of the year is not stored. Serve with --year-start %s, or year_start in the configuration.\n", c.YearStart)
	}
}

func warnOfOtherRows(command *cobra.Command, other store.OtherRows) {
	day := func(t kpi.Time) string { return t.UTC().Format(time.DateOnly) }
	command.PrintErrf("Warning: %q also counts %s from %s to %s that these files lack. If the files are a newer export of the same events, "+
		"remove those days with kpiserver delete, and import them again. If they are of something else, give them a database of their own.\n",
		other.Metric, counted(other.Rows, "stored row", "stored rows"), day(other.Range.From), day(other.Range.To-1))
}

// progress keeps one line up to date, on a terminal only.
type progress struct {
	command    *cobra.Command
	onTerminal bool
	phase      string
	last       int64
}

func newProgress(command *cobra.Command) *progress {
	file, isFile := command.ErrOrStderr().(*os.File)
	return &progress{command: command, onTerminal: isFile && term.IsTerminal(int(file.Fd())), phase: "Reading"}
}

func (p *progress) show(measurements int64) {
	if measurements < p.last {
		p.phase = "Storing"
	}
	if p.last = measurements; p.onTerminal {
		p.command.PrintErrf("\r\x1b[K%s: %s measurements", p.phase, words.Count(measurements))
	}
}

func (p *progress) erase() {
	if p.onTerminal {
		p.command.PrintErr("\r\x1b[K")
	}
}
