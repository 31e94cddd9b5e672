package sqlsource

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/internal/text/settings"
	"kpiserver/kpi"
)

//go:embed sql
var files embed.FS

// querySet is the named queries that answer for a source. What several give
// is pooled, and the first to name an object prevails.
type querySet struct {
	fixedMetrics  []kpi.Metric // the columns of wide tables
	metricLists   []metricList
	fixedEntities []string // of tables that have no entity column
	entityLists   []database.Query
	groupLists    []database.Query
	memberLists   []database.Query
	memberships   *database.Query // the mapping's groups: classification, group, entity; may be nil
	readers       []*reader
	summaries     string // SQL that lacks its aggregates; empty if the source makes none
	onSpider      bool   // the built-in measurements are a Spider table
	ownSQL        string // all that the user wrote, and the names of the tables

	tableQueries *labelledQueries // nil without the built-in schema
	mapped       []*mappedTable
	ownMetrics   bool            // the user's query lists the metrics
	version      *database.Query // may be nil
}

// metricList gives keys, and any settings in columns that are named for them.
type metricList struct {
	query   database.Query
	dates   bool // unless a time_kind column says otherwise
	ofTable bool // it lists the metrics of a long table, which may share them with others

	entityColumn string // of that table; empty if it has none
}

func compile(ctx context.Context, db *database.DB, config Config) (querySet, error) {
	var set querySet
	err := db.Session(func(session *database.Session) (err error) {
		if len(config.Mapping.Tables) > 0 {
			return set.addTables(ctx, session, db, config.Mapping.Tables)
		}
		version, err := session.InstalledSchema(ctx)
		own := config.Mapping.Queries
		switch url := database.Redact(config.URL); {
		case err != nil:
			return err
		case version > 0:
			return set.addBuiltIn(ctx, session, db.Engine, version)
		case own.Metrics != "" && own.Entities != "" && own.Measurements != "":
			return nil
		case own != Queries{Version: own.Version}:
			return fmt.Errorf("%s has neither the built-in schema nor tables, so its queries must include metrics, entities and measurements", db.Name)
		default:
			return fmt.Errorf("%s does not have the built-in schema; to chart the tables that it has, run kpiserver inspect --db %s, "+
				"which prints a configuration, or load a file with kpiserver import --db %[2]s FILE", db.Name, url)
		}
	})
	if err != nil {
		return querySet{}, err
	}
	set.addOwnQueries(db.Engine, config.Mapping)
	return set, nil
}

func (set *querySet) addBuiltIn(ctx context.Context, session *database.Session, engine database.Engine, version int) (err error) {
	set.onSpider, err = isSpider(ctx, session, engine)
	if err != nil {
		return err
	}
	var errs []error
	read := func(name string) string {
		text, err := engine.Read(files, "sql/"+name)
		errs = append(errs, err)
		if set.onSpider {
			return strings.ReplaceAll(text, "kpi_measurements", "kpi_measurements"+eachPartition)
		}
		return text
	}
	load := func(name string) database.Query { return engine.Parse(name, read(name)) }
	if engine != database.SQLite {
		set.summaries = read("summaries")
	}
	metrics := strings.Replace(read("metrics"), "{settings}", strings.Join(settings.Columns(), ", "), 1)
	if version == 1 {
		metrics = read("metrics_version1")
	}
	set.tableQueries = &labelledQueries{dimensions: load("dimensions"), rows: load("labelled_rows"), count: load("count_rows")}
	set.metricLists = []metricList{{query: engine.Parse("metrics", metrics)}, {query: load("measured_metrics")}}
	set.entityLists = []database.Query{load("entities"), load("measured_entities")}
	set.groupLists = []database.Query{load("groups")}
	set.memberLists = []database.Query{load("members")}
	set.readers = []*reader{{
		times:        timeColumn{engine: engine},
		extents:      new(load("extents")),
		extentsOf:    new(load("extents_of")),
		newestTimes:  new(load("newest_times")),
		measurements: load("measurements"),
	}}
	if set.onSpider {
		set.readers[0].spider = newSpiderExtents(read)
	}
	return errors.Join(errs...)
}

// addOwnQueries adds the mapping's entities and groups, and puts its queries
// in the place of those that they are named after.
func (set *querySet) addOwnQueries(engine database.Engine, mapping Mapping) {
	own := mapping.Queries
	if own.Metrics != "" {
		dates := len(set.readers) > 0 && !slices.ContainsFunc(set.readers, func(r *reader) bool { return !r.times.dates })
		set.fixedMetrics = slices.DeleteFunc(set.fixedMetrics, func(m kpi.Metric) bool { return !m.CountsRows })
		set.metricLists = []metricList{{query: engine.Parse("metrics", own.Metrics), dates: dates}}
		set.ownMetrics = true
	}
	if own.Version != "" {
		set.version = new(engine.Parse("version", own.Version))
	}
	if own.Entities != "" {
		set.fixedEntities, set.entityLists = nil, []database.Query{engine.Parse("entities", own.Entities)}
	}
	if own.Groups != "" {
		set.groupLists = []database.Query{engine.Parse("groups", own.Groups)}
	}
	if own.Members != "" {
		set.memberLists = []database.Query{engine.Parse("members", own.Members)}
	}
	if mapping.Entities != "" {
		set.entityLists = slices.Insert(set.entityLists, 0, engine.Parse("entities", mapping.Entities))
	}
	if mapping.Groups != "" {
		set.memberships = new(engine.Parse("groups", mapping.Groups))
	}
	set.addOwnReader(engine, own)
	set.ownSQL = strings.Join(mapping.statements(), "\n")
}

// addOwnReader makes the user's queries answer for every metric. They take and
// give times as the first table holds them.
func (set *querySet) addOwnReader(engine database.Engine, own Queries) {
	if own.Measurements == "" && own.Extents == "" && own.NewestTimes == "" {
		return
	}
	added := &reader{times: timeColumn{engine: engine}}
	if len(set.readers) > 0 {
		added.times = set.readers[0].times
		added.times.cast = ""
	}
	if own.Measurements != "" {
		added.measurements, set.readers, set.summaries = engine.Parse("measurements", own.Measurements), nil, ""
	} else {
		added.skips = measurementsTask | extentsTask | newestTimesTask
	}
	var taken task
	if own.Extents != "" {
		added.extents, taken = new(engine.Parse("extents", own.Extents)), taken|extentsTask
		if added.extents.Uses("entities") || added.extents.Uses("entity") {
			added.extents, added.extentsOf = nil, added.extents
		}
	}
	if own.NewestTimes != "" {
		added.newestTimes, taken = new(engine.Parse("newest_times", own.NewestTimes)), taken|newestTimesTask
	}
	added.skips &^= taken
	for _, other := range set.readers {
		other.skips |= taken
	}
	set.readers = append(set.readers, added)
}
