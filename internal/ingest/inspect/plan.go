package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao/sqlsource"
)

// plan is what the columns of one table of measurements are taken for. The
// entity and the metric may be columns of the table that join refers to.
type plan struct {
	table      *table
	time       *column
	month, day *column   // beside a time that is a year; may be nil
	values     []*column // if the table is long, each row has its value in the first that is not null
	metric     *column   // nil if the table is wide
	entity     *column   // may be nil
	join       *column   // may be nil
	keys       []*column // that might tell series apart
	crossed    []*column // the entity and other keys, if it takes several to name a series; in the table's order

	mapped sqlsource.Table
	prefix string // of its entities' keys, to tell them from other numbers
	notes  []string
}

// newPlan gives nil for a table that holds no measurements, and a reason if it
// might have been taken for one.
func newPlan(t *table) (*plan, string) {
	p := &plan{table: t, values: t.where((*column).isMeasured)}
	p.time = best(t.where(func(c *column) bool { return c.timeFormat != "" }), func(c *column) int {
		return points(16, c.filled*2 > t.rows) + points(8, c.indexedWith(c)) + points(6, !asideTimeName.MatchString(c.words())) +
			points(2, c.timeFormat != "year") + points(2, c.timeFormat != "year" && !c.holdsMonths()) + points(1, plainTimeName.MatchString(c.words()))
	})
	switch {
	case t.rows == 0:
		return nil, ""
	case p.time == nil && len(p.values) > 0 && t.first(func(c *column) bool { return plainTimeName.MatchString(c.words()) && !c.isEmpty() }) != nil:
		return nil, "its times are in no format that can be read as it is; a query can convert them"
	case p.time == nil || len(p.values) == 0:
		return nil, ""
	case t.isEmptySummary():
		return nil, "it sums up nothing: its sums and counts are all 0"
	}
	if p.time.timeFormat == "year" {
		part := func(name string) *column {
			return t.first(func(c *column) bool { return c.words() == name && c.numeric && !c.isEmpty() })
		}
		p.month, p.day = part("month"), part("day")
	}
	keys := t.where(func(c *column) bool {
		return c.couldBeKey() && !unitName.MatchString(c.words()) && !c.isRowNumber() && c.filled*2 > t.rows
	})
	p.findMetric(keys)
	if p.entity == nil {
		p.keys = slices.DeleteFunc(keys, func(c *column) bool { return c == p.metric || c == p.join || p.isRemark(c) })
		p.entity = best(p.keys, p.entityScore)
	}
	if p.entity == nil && p.join != nil {
		p.entity = best(p.join.target.table.where(func(c *column) bool {
			return c != p.metric && c != p.join.target && c.filled == c.table.rows && (c.target != nil || entityName.MatchString(c.words()) && c.couldBeKey())
		}), func(c *column) int { return points(1, entityName.MatchString(c.words())) })
	}
	return p, ""
}

// isEmptySummary is true of a table of minima, maxima and sums that has had no value to sum up.
func (t *table) isEmptySummary() bool {
	const enough = 3
	summaries := t.where(func(c *column) bool { return summaryName.MatchString(c.words()) })
	return len(summaries) >= enough && !t.has(func(c *column) bool { return c.isMeasured() && !c.allMatch(zeroText) })
}

// lack says why a table has no plan.
func (t *table) lack() string {
	const noTimes = "no column of times such as 2020-03-15 14:00, 2020-03-15, 2020-03 or seconds since 1970"
	const noNumbers = "no column of numbers other than identifiers and parts of dates"
	timed, measured := t.hasTimes(), t.first((*column).isMeasured) != nil
	possible := t.first(func(c *column) bool { return c.timeEvidence() == doubtful })
	switch {
	case t.rows == 0:
		return "it has no rows of times or numbers"
	case timed:
		return "it has times, but " + noNumbers
	case measured && possible != nil:
		return fmt.Sprintf("its column %s may hold times or other numbers; if times, map the table with time: {column: %[1]s, format: %s}",
			possible.name, possible.numberFormat)
	case measured:
		return "it has numbers, but " + noTimes
	}
	return "it has neither times nor numbers to chart"
}

// isRowNumber is true of a key that tells rows apart, and not series.
func (c *column) isRowNumber() bool {
	return c.isUnique() && (c == c.table.key() || c.words() == "id" || c.table.rows > fewRows && c.target == nil)
}

// isRemark is true of a column that describes a row, such as the day's weather,
// and would only cut one series into pieces.
func (p *plan) isRemark(c *column) bool {
	if c.indexedWith(p.time) || entityName.MatchString(c.words()) {
		return false
	}
	oneRowADay := (p.time.timeFormat == "date" || p.time.holdsMonths()) && p.time.isUnique() && c.distinct > 1 && c.target == nil
	return oneRowADay || remarkName.MatchString(c.words())
}

func (p *plan) entityScore(c *column) int {
	// Of a city and its country, the city.
	finest := !slices.ContainsFunc(p.table.columns, func(other *column) bool {
		return other.distinct > c.distinct && other.couldBeKey() && !other.isRowNumber()
	})
	return points(16, c.distinct*5 <= c.table.rows*4) + points(8, c.indexedWith(p.time)) + points(5, entityName.MatchString(c.words())) +
		points(4, c.target != nil) + points(2, finest) + points(1, !labelName.MatchString(c.words()))
}

// findMetric makes the table long if it has one column of values, and another
// column, or the table that it refers to, says what they are of.
func (p *plan) findMetric(keys []*column) {
	generic := slices.DeleteFunc(slices.Clone(p.values), func(c *column) bool { return !valueName.MatchString(c.words()) })
	if len(generic) == 0 && len(p.plainValues()) > 1 {
		return
	}
	// Several stand in for each other only if no row has two: a mean, or else a state.
	filled := 0
	for _, c := range generic {
		filled += c.filled
	}
	if filled > p.table.rows {
		generic = generic[:1]
	}
	named := func(c *column) bool { return metricName.MatchString(c.words()) }
	hasUnit := func(t *table) bool {
		return t.first(func(c *column) bool { return unitName.MatchString(c.words()) && !c.isEmpty() }) != nil
	}
	score := func(c *column) int {
		score := points(4, named(c)) + points(1, len(generic) > 0 && kindName.MatchString(c.words()))
		if c.target != nil {
			score += points(4, metricName.MatchString(wordsOf(c.target.table.name))) +
				points(2, len(generic) > 0 && (hasUnit(c.target.table) || c.target.table.kindColumn() != nil && len(keys) == 1))
		}
		return score
	}
	key := best(keys, score)
	if key == nil || score(key) == 0 {
		return
	}
	p.metric, p.values = key, p.plainValues()
	if len(generic) > 0 {
		p.values = generic
	}
	if key.target == nil {
		return
	}
	lookup := key.target.table
	if kind := lookup.kindColumn(); kind != nil && len(keys) == 1 && score(key) < 4 { // sensors of several kinds
		p.join, p.metric, p.entity = key, kind, key
	} else if label := lookup.codeColumn(); label != nil && key.numeric {
		p.join, p.metric = key, label
	}
}

// kindColumn says what each row of a table of sensors measures. It may be nil.
func (t *table) kindColumn() *column {
	return t.first(func(c *column) bool {
		return c.isText() && c.filled == t.rows && !genericName.MatchString(c.words()) && !unitName.MatchString(c.words()) &&
			(metricName.MatchString(c.words()) || kindName.MatchString(c.words()))
	})
}

// codeColumn gives each row of a table of metrics its key. It may be nil.
func (t *table) codeColumn() *column {
	return best(t.where(func(c *column) bool { return c.isText() && c.filled == t.rows && !unitName.MatchString(c.words()) }), func(c *column) int {
		return points(4, codeName.MatchString(c.words()) && c.target == nil) + points(2, labelName.MatchString(c.words())) + points(1, c.isUnique())
	})
}

// namesakes counts the tables whose name starts that of this one, as archive starts archive_day.
func (p *plan) namesakes(all []*plan) int {
	count := 0
	for _, other := range all {
		count += points(1, strings.HasPrefix(p.table.name, other.table.name+"_"))
	}
	return count
}

// redundancy says why a table is left out in favour of others, or is empty.
func (p *plan) redundancy(all, chosen []*plan) string {
	summaries := func(p *plan) int {
		return len(p.table.where(func(c *column) bool { return c.numeric && summaryName.MatchString(c.words()) }))
	}
	for _, other := range all {
		switch {
		case other == p:
		case other.entity != nil && other.entity.target != nil && other.entity.target.table == p.table, other.join != nil && other.join.target.table == p.table:
			return "it describes the series of " + other.table.fullName()
		case summaries(p) >= 3 && (p.namesakes([]*plan{other}) > 0 || other.join != nil && summaries(other) == 0 && p.refersTo(other.join.target)):
			return "it seems to sum up " + other.table.fullName()
		}
	}
	for _, other := range chosen {
		if p.metric == nil || other.metric == nil {
			continue
		}
		mine, theirs := cmp.Or(p.join, p.metric), cmp.Or(other.join, other.metric)
		if mine.target == theirs.target && slices.ContainsFunc(mine.samples, func(key string) bool { return slices.Contains(theirs.samples, key) }) {
			return "it has metrics of " + other.table.fullName() + " too, which might then count twice"
		}
	}
	return ""
}

func (p *plan) refersTo(target *column) bool {
	return p.table.first(func(c *column) bool { return c.target == target }) != nil
}
