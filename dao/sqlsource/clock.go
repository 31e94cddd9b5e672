package sqlsource

import (
	"context"
	"database/sql"
	"regexp"
	"slices"
	"strings"

	"kpiserver/internal/database"
)

// clockPattern finds the ways in which SQLite's SQL can ask for the present, or for chance.
var clockPattern = regexp.MustCompile(`(?i)['"](now|subsec|subsecond)['"]|\bcurrent_(date|time)|` +
	`\b(date|time|datetime|julianday|unixepoch|random)\s*\(\s*\)|\bstrftime\s*\(\s*('[^']*'|"[^"]*")\s*\)`)

// builtInTables may be views too.
const builtInTables = "kpi_metrics kpi_entities kpi_groups kpi_group_members kpi_measurements kpi_dimensions kpi_labels"

// clockVerdict says whether a source reads the clock, at one version of its file.
type clockVerdict struct {
	version string
	reads   bool
}

// readsClock looks again at each version, as a view may have been redefined.
func (s *Source) readsClock(ctx context.Context, version string) (bool, error) {
	if known := s.clock.Load(); known != nil && known.version == version {
		return known.reads, nil
	}
	var views []view
	list := database.Statement{Name: "views", SQL: "SELECT name, sql FROM sqlite_schema WHERE type = 'view'"}
	err := s.db.Query(ctx, list, func(row *sql.Rows) error {
		var one view
		err := row.Scan(&one.name, &one.definition)
		views = append(views, one)
		return err
	})
	if err != nil {
		return false, err
	}
	reads := clockPattern.MatchString(withViews(s.ownSQL, views))
	s.clock.Store(&clockVerdict{version: version, reads: reads})
	return reads, nil
}

type view struct{ name, definition string }

// withViews adds to text the definition of each view that it names, at any depth.
// It may add too many, which costs caching but never freshness.
func withViews(text string, views []view) string {
	unquote := strings.NewReplacer(`"`, "", "`", "", "'", "")
	for {
		named := strings.ToLower(unquote.Replace(text))
		i := slices.IndexFunc(views, func(v view) bool { return strings.Contains(named, strings.ToLower(unquote.Replace(v.name))) })
		if i < 0 {
			return text
		}
		text += "\n" + views[i].definition
		views = slices.Delete(views, i, i+1)
	}
}
