package inspect

import (
	"context"
	"database/sql"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// How much of a table is looked at.
const (
	sampledRows = 500     // from its start, and as many from its end if an index leads there
	countedRows = 50_000  // from its start, counted by the database
	largeRows   = 500_000 // from which on it is too slow to read all of a table at each refresh
	longestKey  = 100     // in bytes; longer text is prose
)

// profile is what a column holds.
type profile struct {
	samples          []string // without nulls and empty text
	filled, distinct int      // among the counted rows; distinct only of keys and dates
	hasBlanks        bool     // some row that was read has NULL or empty text
	numeric          bool
	timeFormat       string // of a mapping; empty if it holds no times
	numberFormat     string // the format that its numbers would have, if they were times
	timeByValue      bool   // only its values say that it holds times
	duration         bool   // it holds lengths of time, which count as numbers
}

func (t *table) profile(ctx context.Context, db *database.DB) error {
	columns := t.where(func(c *column) bool { return !opaqueType.MatchString(c.typeName) && !c.isSecret() })
	if len(columns) == 0 {
		return nil
	}
	rows, err := t.sample(ctx, db, t.sql(db.Engine), columns...)
	if err == nil && rows == sampledRows {
		err = t.sampleMore(ctx, db, columns)
	}
	if err != nil || rows == 0 {
		return err
	}
	for _, c := range columns {
		c.classify(db.Engine)
	}
	t.settleClocks()
	t.findTimes()
	if err := t.count(ctx, db, columns); err != nil {
		return err
	}
	return t.measure(ctx, db)
}

// measure finds out whether the table is large. It steps over a bounded number
// of rows, as an engine's estimate is missing or far off after a bulk load.
func (t *table) measure(ctx context.Context, db *database.DB) error {
	if t.rows < countedRows {
		return nil
	}
	query := fmt.Sprintf("SELECT 1 FROM %s LIMIT 1 OFFSET %d", t.sql(db.Engine), largeRows-1)
	return eachRowOf(ctx, db, database.Statement{Name: t.fullName(), SQL: query}, func([]string) { t.isLarge = true })
}

// sample adds to the columns' samples, and returns how many rows it read.
func (t *table) sample(ctx context.Context, db *database.DB, from string, columns ...*column) (int, error) {
	var cells []string
	for _, c := range columns {
		if cell := db.Engine.Quote(c.name); db.Engine == database.SQLite {
			cells = append(cells, "+"+cell) // or the driver would add a time of day to each DATE
		} else {
			cells = append(cells, cell)
		}
	}
	query, rows := fmt.Sprintf("SELECT %s FROM %s LIMIT %d", strings.Join(cells, ", "), from, sampledRows), 0
	err := eachRowOf(ctx, db, database.Statement{Name: t.fullName(), SQL: query}, func(cells []string) {
		rows++
		for i, cell := range cells {
			if cell = strings.TrimRight(cell, " "); cell != "" {
				columns[i].samples = append(columns[i].samples, strings.Clone(cell[:min(len(cell), longestKey+1)]))
			} else {
				columns[i].hasBlanks = true
			}
		}
	})
	return rows, err
}

// sampleMore reads the end of the table, and looks further for values of the
// columns that are still empty.
func (t *table) sampleMore(ctx context.Context, db *database.DB, columns []*column) error {
	var order string
	if len(t.indexes) > 0 && t.indexes[0].sorted && t.indexes[0].columns[0] != nil {
		order = db.Engine.Quote(t.indexes[0].columns[0].name)
	} else if db.Engine == database.SQLite && !t.isView {
		order = "rowid"
	}
	if order != "" {
		if _, err := t.sample(ctx, db, t.sql(db.Engine)+" ORDER BY "+order+" DESC", columns...); err != nil {
			return err
		}
	}
	for _, c := range columns {
		if len(c.samples) > 0 {
			continue
		}
		from := fmt.Sprintf("%s WHERE %s <> ''", t.counted(db.Engine, c), asText(db.Engine, db.Engine.Quote(c.name)))
		if _, err := t.sample(ctx, db, from, c); err != nil {
			return err
		}
	}
	return nil
}

func columnList(engine database.Engine, columns ...*column) string {
	var names []string
	for _, c := range columns {
		names = append(names, engine.Quote(c.name))
	}
	return strings.Join(names, ", ")
}

// counted is the SQL after FROM for the first rows of some columns.
func (t *table) counted(engine database.Engine, columns ...*column) string {
	return fmt.Sprintf("(SELECT %s FROM %s LIMIT %d) counted", columnList(engine, columns...), t.sql(engine), countedRows)
}

func (t *table) count(ctx context.Context, db *database.DB, columns []*column) error {
	counts, targets := []string{"COUNT(*)"}, []any{&t.rows}
	blanks := make([]bool, len(columns))
	for i, c := range columns {
		name := db.Engine.Quote(c.name)
		counts, targets = append(counts, "COUNT("+name+")"), append(targets, &c.filled)
		if c.couldBeKey() {
			counts, targets = append(counts, "COUNT(NULLIF("+asText(db.Engine, name)+", '')) < COUNT(*)"), append(targets, &blanks[i])
		}
		if c.couldBeKey() || c.isNamedAsKey() || c.timeFormat == "date" || c.holdsMonths() {
			counts, targets = append(counts, "COUNT(DISTINCT "+name+")"), append(targets, &c.distinct)
		}
	}
	query := "SELECT " + strings.Join(counts, ", ") + " FROM " + t.counted(db.Engine, columns...)
	err := db.Query(ctx, database.Statement{Name: t.fullName(), SQL: query}, func(row *sql.Rows) error { return row.Scan(targets...) })
	for i, c := range columns {
		c.hasBlanks = c.hasBlanks || blanks[i]
	}
	return err
}

// combinations counts the different rows that some columns make, of which NULL is one value.
func (t *table) combinations(ctx context.Context, db *database.DB, columns ...*column) (int, error) {
	var count int
	query := "SELECT COUNT(*) FROM (SELECT DISTINCT * FROM " + t.counted(db.Engine, columns...) + ") combinations"
	err := db.Query(ctx, database.Statement{Name: t.fullName(), SQL: query}, func(row *sql.Rows) error { return row.Scan(&count) })
	return count, err
}

// isDeterminedBy reports whether each combination of others goes with just one value of c.
func (c *column) isDeterminedBy(ctx context.Context, db *database.DB, others ...*column) (bool, error) {
	without, err := c.table.combinations(ctx, db, others...)
	if err != nil {
		return false, err
	}
	with, err := c.table.combinations(ctx, db, append(slices.Clone(others), c)...)
	return with == without, err
}

func (c *column) classify(engine database.Engine) {
	present := slices.DeleteFunc(slices.Clone(c.samples), func(text string) bool { return slices.Contains(database.MissingWords(), strings.ToLower(text)) })
	c.numeric = numberType.MatchString(c.typeName) && engine != database.SQLite || !slices.ContainsFunc(present, func(text string) bool {
		_, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		return err != nil || len(text) > 1 && text[0] == '0' && text[1] != '.' // 007 is a code
	})
	if len(present) == 0 {
		c.samples, c.numeric = nil, false
		return
	}
	c.timeFormat = database.GuessTimeFormat(database.List("", c.samples).Values)
	if c.numeric {
		c.numberFormat = c.timeFormat
	}
	switch {
	case c.hasClockType() && c.holdsDurations(), strings.HasPrefix(c.typeName, "interval") && (engine != database.SQLite || c.allMatch(clockText)):
		c.numeric, c.duration = true, true
	case ownTimeType.MatchString(c.typeName) && engine != database.SQLite:
		c.numeric, c.timeFormat = false, "datetime"
	case c.allMatch(monthText):
		c.timeFormat = "month"
	case c.allMatch(monthNumber) && monthName.MatchString(c.words()):
		c.timeFormat = "yyyymm"
	case c.numeric && !c.isNamedForTimes():
		c.timeFormat = ""
	}
	if c.timeFormat == "datetime" && (c.typeName == "date" && engine != database.SQLite || c.isAlwaysMidnight()) {
		c.timeFormat = "date"
	}
}

func (c *column) isNamedForTimes() bool {
	if c.timeFormat == "year" {
		return yearName.MatchString(c.words())
	}
	return timeName.MatchString(c.words()) && !quantityName.MatchString(c.words())
}

func (c *column) allMatch(pattern *regexp.Regexp) bool {
	return !slices.ContainsFunc(c.samples, func(text string) bool { return !pattern.MatchString(text) })
}

func (c *column) holdsMonths() bool { return c.timeFormat == "month" || c.timeFormat == "yyyymm" }

// isAlwaysMidnight finds dates that a program has stored as times.
func (c *column) isAlwaysMidnight() bool {
	const enoughDays = 5
	days := map[string]bool{}
	for _, text := range c.samples {
		if clock, ok := database.ParseClock(text); !ok || clock.Time%kpi.OneDay != 0 {
			return false
		}
		days[text] = true
	}
	return len(days) >= enoughDays
}

// isSecret spares numbers, such as a count of passengers.
func (c *column) isSecret() bool {
	return secretName.MatchString(c.words()) && !plainNumberType.MatchString(c.typeName)
}

func (c *column) isEmpty() bool { return len(c.samples) == 0 }

// isText is true of short text that is neither a number nor a time.
func (c *column) isText() bool {
	return len(c.samples) > 0 && !c.numeric && c.timeFormat == "" && !proseName.MatchString(c.words()) &&
		!slices.ContainsFunc(c.samples, func(text string) bool { return len(text) > longestKey })
}

// isIdentifier is true of whole numbers that stand for something.
func (c *column) isIdentifier() bool {
	if !c.numeric || c.timeFormat != "" || c.hasFractions() {
		return false
	}
	return c.target != nil || c.foreign || identifierName.MatchString(c.words()) || wholeEntityName.MatchString(c.words()) ||
		c.isInUniqueKey() && !fixtureName.MatchString(c.words())
}

func (c *column) hasFractions() bool {
	return slices.ContainsFunc(c.samples, func(text string) bool { return strings.Contains(text, ".") })
}

// isContactNumber is true of digits by which someone is reached: a phone number, a postcode, a superior's key.
func (c *column) isContactNumber() bool {
	if phoneName.MatchString(c.words()) { // short numbers in such a column count calls or visits
		return slices.ContainsFunc(c.samples, phoneText.MatchString)
	}
	return contactName.MatchString(c.words()) && !c.hasFractions()
}

// variety is the least number of different values that the column has.
func (c *column) variety() int {
	sampled := slices.Compact(slices.Sorted(slices.Values(c.samples)))
	return max(c.distinct, len(sampled))
}

func (c *column) isInUniqueKey() bool {
	return slices.ContainsFunc(c.table.indexes, func(i index) bool { return i.unique && slices.Contains(i.columns, c) })
}

func (c *column) couldBeKey() bool { return c.isText() || c.isIdentifier() }

func (c *column) isUnique() bool { return c.distinct > 0 && c.distinct == c.table.rows }

// isMeasured is true of numbers that are worth a chart.
func (c *column) isMeasured() bool {
	return c.numeric && c.timeFormat == "" && !c.isIdentifier() && !c.isContactNumber() && !fixtureName.MatchString(c.words())
}

// holdsMostOf compares samples. Of a large table they are too few to tell, and
// the benefit of the doubt is given.
func (c *column) holdsMostOf(other *column) bool {
	if c.numeric != other.numeric || c.table.rows > sampledRows {
		return c.numeric == other.numeric
	}
	missing := slices.DeleteFunc(slices.Clone(other.samples), func(text string) bool { return slices.Contains(c.samples, text) })
	return 2*len(missing) < len(other.samples)
}
