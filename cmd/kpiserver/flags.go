package main

import (
	"errors"
	"io"
	"log/slog"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"kpiserver/internal/app"
	"kpiserver/internal/app/config"
	"kpiserver/internal/ingest/datafile"
)

// settingFlags say where the data is, and override the configuration file.
type settingFlags struct {
	set       *pflag.FlagSet
	file      string
	databases []string
	capture   string
	given     config.Config
}

func addSettingFlags(command *cobra.Command) *settingFlags {
	f := &settingFlags{set: command.Flags(), given: config.Default()}
	f.set.SortFlags = false
	f.set.StringArrayVar(&f.databases, "db", nil, "the database `URL`: sqlite:PATH, mysql://user:password@host/name, postgres://… or replay:DIR")
	f.set.StringVar(&f.file, "config", "", "the configuration `FILE`")
	f.set.Var(&f.given.Timezone, "timezone", "the server's IANA zone")
	return f
}

// addAnswering adds the flags of the commands that answer URLs.
func (f *settingFlags) addAnswering() {
	f.set.Var(&f.given.WeekStart, "week-start", "the day on which weeks start")
	f.addYearStart()
	f.set.Var(&f.given.Refresh, "refresh", "the greatest age of a reply")
	f.set.Var(&f.given.CacheSize, "cache-size", "the memory for caches; 0 turns them off")
	f.set.StringVar(&f.given.Handlers, "handlers", "", "a handler table `FILE` in place of the built-in one")
	f.set.StringVar(&f.given.BaseURL, "base-url", "", "the `URL` at which users reach the server, if it is behind a proxy")
	f.set.Var(&f.given.Log.Format, "log-format", "text or json")
	f.set.Var(&f.given.Log.Level, "log-level", "debug, info (each request and its queries), warn or error")
}

func (f *settingFlags) addYearStart() {
	f.set.Var(&f.given.YearStart, "year-start", "the month in which years start; a file with labels such as FY25 Q1 needs it")
}

func (f *settingFlags) addCapture() {
	f.set.StringVar(&f.capture, "capture", "", "save every call to a source in `DIR`, for --db replay:DIR")
}

func overrideIfGiven[T any](f *settingFlags, flag string, setting *T, given T) {
	if f.set.Changed(flag) {
		*setting = given
	}
}

func (f *settingFlags) load(env environment) (c config.Config, err error) {
	if c = config.Default(); f.file != "" {
		if c, err = config.Load(f.file, env.lookUp); err != nil {
			return c, err
		}
	}
	overrideIfGiven(f, "listen", &c.Listen, f.given.Listen)
	overrideIfGiven(f, "timezone", &c.Timezone, f.given.Timezone)
	overrideIfGiven(f, "week-start", &c.WeekStart, f.given.WeekStart)
	overrideIfGiven(f, "year-start", &c.YearStart, f.given.YearStart)
	overrideIfGiven(f, "refresh", &c.Refresh, f.given.Refresh)
	overrideIfGiven(f, "cache-size", &c.CacheSize, f.given.CacheSize)
	overrideIfGiven(f, "handlers", &c.Handlers, f.given.Handlers)
	overrideIfGiven(f, "base-url", &c.BaseURL, f.given.BaseURL)
	overrideIfGiven(f, "tls-cert", &c.TLS.Cert, f.given.TLS.Cert)
	overrideIfGiven(f, "tls-key", &c.TLS.Key, f.given.TLS.Key)
	overrideIfGiven(f, "log-format", &c.Log.Format, f.given.Log.Format)
	overrideIfGiven(f, "log-level", &c.Log.Level, f.given.Log.Level)
	if len(f.databases) > 0 {
		c.Sources = nil
	}
	for _, url := range f.databases {
		if url == "" {
			return c, usagef("--db is empty; give a URL such as sqlite:kpi.db")
		}
		c.Sources = append(c.Sources, config.Source{DB: url})
	}
	return c, nil
}

// fileFlags overrule what is made of a file.
type fileFlags struct {
	options datafile.Options
	zone    config.Zone
}

func addFileFlags(command *cobra.Command) *fileFlags {
	f, set := &fileFlags{}, command.Flags()
	o := &f.options
	set.StringArrayVar(&o.Time, "time", nil, "a file's `COLUMN` of times; repeat it if date and time, or year and month, are apart")
	set.StringVar(&o.Entity, "entity", "", "a file's `COLUMN` of entities")
	set.StringArrayVar(&o.Groups, "group", nil, "a file's `COLUMN` of groups; repeatable")
	set.StringArrayVar(&o.Dimensions, "dimension", nil, "a file's `COLUMN` that labels each row, whatever it holds; repeatable")
	set.StringVar(&o.Count, "count", "", "the `NAME` of a metric that counts a file's rows (default: rows, in a file of events)")
	set.StringArrayVar(&o.Rollups, "rollup", nil, "a file's `METRIC=RULE`, with mean, sum, min, max, last or increase; repeatable")
	set.StringVar(&o.Metric, "metric", "", "the `COLUMN` that names the metric in a long file")
	set.StringArrayVar(&o.Values, "value", nil, "a file's `COLUMN` of values; repeatable")
	set.StringVar(&o.Weight, "weight", "", "a file's `COLUMN` of weights")
	set.StringArrayVar(&o.Missing, "missing", nil, "a `VALUE` that means missing, such as -999; repeatable")
	set.StringVar(&o.DateOrder, "date-order", "", "the `ORDER` in dates like 03/04/2020: dmy, mdy or ymd")
	set.StringVar(&o.Decimal, "decimal", "", "a file's decimal `MARK`: . or ,")
	set.StringVar(&o.Sheet, "sheet", "", "the `NAME` of a workbook's sheet, or of an array in JSON")
	set.StringVar(&o.Encoding, "encoding", "", "the `NAME` of a file's encoding, such as utf-8 or windows-1252")
	set.Var(&f.zone, "source-timezone", "the zone of a file's times that have no offset (default: the server's)")
	return f
}

func (f *fileFlags) resolve(c config.Config) (datafile.Options, error) {
	options := f.options
	options.Zone = f.zone.Or(c.Timezone.Or(time.UTC))
	options.YearStart = c.YearStart.YearStart
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	return options, nil
}

// sourceFlags are shared by the commands that answer URLs.
type sourceFlags struct {
	settings *settingFlags
	files    *fileFlags
}

// addSourceFlags calls addOwn for the command's own flags, which the help lists first.
func addSourceFlags(command *cobra.Command, addOwn func(*settingFlags)) sourceFlags {
	settings := addSettingFlags(command)
	addOwn(settings)
	settings.addAnswering()
	return sourceFlags{settings: settings, files: addFileFlags(command)}
}

// appOptions takes a file that is a SQLite database as if it were given with --db.
func (f sourceFlags) appOptions(command *cobra.Command, files []string, env environment) (app.Options, error) {
	options := app.Options{Report: reportTo(command), Capture: f.settings.capture}
	if len(files) > 0 && f.settings.set.Lookup("db").Annotations[fromVariable] != nil {
		f.settings.databases = nil // what is typed beats a variable
	}
	for _, path := range files {
		if isSQLite(path) {
			f.settings.databases = append(f.settings.databases, "sqlite:"+path)
		} else {
			options.Files = append(options.Files, path)
		}
	}
	var err error
	if options.Config, err = f.settings.load(env); err != nil {
		return options, err
	}
	log := options.Config.Log
	if f.settings.set.Lookup("listen") == nil && !f.settings.set.Changed("log-level") {
		log.Level = config.LogLevel(slog.LevelWarn) // the file's level is for a server
	}
	if options.Log = log.Logger(env.stderr); env.ownsProcess {
		slog.SetDefault(options.Log)
	}
	if log.Format == "json" && slog.Level(log.Level) <= slog.LevelInfo { // whoever collects the lines can read no other
		options.Report = func(report datafile.Report) { options.Log.Info("how a file was read", "report", report.String()) }
	}
	options.FileOptions, err = f.files.resolve(options.Config)
	return options, err
}

func reportTo(command *cobra.Command) func(datafile.Report) {
	return func(report datafile.Report) { command.PrintErrln(strings.TrimRight(report.String(), "\n")) }
}

// isSQLite leaves it to the reader of files to say what is wrong with one.
func isSQLite(path string) bool {
	const magic = "SQLite format 3\x00"
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	start := make([]byte, len(magic))
	_, err = io.ReadFull(file, start)
	return errors.Join(err, file.Close()) == nil && string(start) == magic
}
