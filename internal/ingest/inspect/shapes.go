package inspect

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"kpiserver/internal/database"
)

// mostFacts is the most tables of events that a configuration gets. An application can have hundreds.
const mostFacts = 20

// separateFacts returns the plans that are series, and a fact for each table of events.
func (s *survey) separateFacts(ctx context.Context, tables []*table, plans []*plan) ([]*plan, []*fact, error) {
	var series []*plan
	tables = filter(tables, func(t *table) bool { return !t.isEmptySummary() })
	events := filter(tables, (*table).isPlainlyEvents)
	for _, p := range plans {
		if slices.Contains(events, p.table) {
			continue
		}
		isEvents, err := p.holdsEvents(ctx, s.db)
		switch {
		case err != nil:
			if err := s.tolerate(ctx, p.table, err); err != nil {
				return nil, nil, err
			}
		case isEvents:
			events = append(events, p.table)
		default:
			series = append(series, p)
		}
	}
	// The logs and settings that lie beside a collector's series are no events.
	kept := filter(series, (*plan).belongsBesideFacts)
	if len(events) == 0 && len(kept) > 0 {
		return series, nil, nil
	}
	for _, t := range tables {
		isSeries := slices.ContainsFunc(kept, func(p *plan) bool { return p.table == t })
		if !isSeries && !slices.Contains(events, t) && t.isWorthCounting() {
			events = append(events, t)
		}
	}
	if len(events) == 0 {
		return series, nil, nil
	}
	facts, err := s.factsOf(ctx, events)
	return kept, facts, err
}

// factsOf puts the tables that matter most first, and leaves out the last if they are too many.
func (s *survey) factsOf(ctx context.Context, tables []*table) ([]*fact, error) {
	slices.SortStableFunc(tables, func(a, b *table) int {
		return cmp.Or(b.importance()-a.importance(), b.rows-a.rows)
	})
	var facts []*fact
	for _, t := range tables {
		if copyNoun.MatchString(t.noun) && len(facts) > 0 {
			s.omit(t, "its name says that it copies or sums up another table")
			continue
		}
		if len(facts) == mostFacts {
			s.omit(t, fmt.Sprintf("it holds events too, but %d tables seem to matter more", mostFacts))
			continue
		}
		f, err := newFact(ctx, s.db, t)
		if err == nil {
			facts = append(facts, f)
		}
		if err := s.tolerate(ctx, t, err); err != nil {
			return nil, err
		}
	}
	return facts, nil
}

func (t *table) importance() int {
	if copyNoun.MatchString(t.noun) {
		return -1
	}
	return points(8, t.isPlainlyEvents()) + points(4, !t.isLookup() && t.has(isTradeNumber)) + points(2, tradeNoun.MatchString(t.noun)) +
		points(1, t.isLookup())
}

func isTradeNumber(c *column) bool {
	return c.isAmount() && tradeTerm.MatchString(c.term) || c.isQuantity() || c.isUnitPrice()
}

// couldBeEvents is true of a table whose rows can be dated, and that is not there to describe others.
func (t *table) couldBeEvents() bool {
	return t.rows > 0 && !t.isLookup() && !t.isCalendar() && !t.isHousekeeping() && t.dating().column != nil
}

// isPlainlyEvents is true of orders, their lines and the like, whatever rows they hold at present.
func (t *table) isPlainlyEvents() bool {
	if !t.couldBeEvents() || periodicNoun.MatchString(t.noun) || t.isKeyedByTime() {
		return false
	}
	isNumbered := t.has(func(c *column) bool { return (c.isIdentifier() || c.isNamedAsKey()) && c.isRowNumber() })
	isNamed := eventNoun.MatchString(t.noun) && t.has((*column).couldBeKey) && (isNumbered || !figureNoun.MatchString(t.noun))
	isStar := t.eventTime() == nil && t.calendar() != nil && t.has((*column).isAmount)
	hasLines := slices.ContainsFunc(t.referrers, func(other *table) bool { return other.isLines() && other.header().target() == t })
	return isNamed || isStar || hasLines || t.isLines()
}

// isLines is true of the parts of other events, such as the lines of orders.
func (t *table) isLines() bool {
	if t.header() == nil {
		return false
	}
	if lineNoun.MatchString(t.noun) {
		return t.has((*column).isAmount) || len(t.references) > 1
	}
	return t.eventTime() == nil && t.has(isTradeNumber) && t.has((*column).isQuantity)
}

// isKeyedByTime is true if an index allows a series just one row at a time. A
// partitioned table's key, which adds the time to the row's number, is no such index.
func (t *table) isKeyedByTime() bool {
	return slices.ContainsFunc(t.indexes, func(i index) bool {
		isSerial := func(c *column) bool { return c != nil && c.timeFormat == "" && c.isUnique() }
		return i.unique && t.eventTime() != nil && slices.Contains(i.columns, t.eventTime()) && !slices.ContainsFunc(i.columns, isSerial)
	})
}

// isWorthCounting is true of a table that has no series, but whose rows tell something by their number.
func (t *table) isWorthCounting() bool {
	if t.isLookup() {
		return t.isCustomers()
	}
	if !t.couldBeEvents() || t.isLink() {
		return false
	}
	when := t.dating()
	if len(when.path) > 0 {
		return t.has((*column).isAmount) || when.column.table.isCalendar()
	}
	return when.column.timeFormat != "year" && !when.column.timeByValue
}

// isCustomers is true of a lookup whose new rows are news.
func (t *table) isCustomers() bool {
	joined := t.eventTime()
	return customerNoun.MatchString(t.noun) && joined != nil && joined.isCreationTime() && joined.variety() > 1
}

// isLookup is true of customers, products and the like: things that events refer to.
func (t *table) isLookup() bool {
	noun := t.noun
	hasLines := lineNoun.MatchString(noun) || productNoun.MatchString(noun) && t.has((*column).isQuantity) // as order_products
	if len(t.referrers) == 0 || eventNoun.MatchString(noun) || hasLines && tradeNoun.MatchString(noun) {
		return false
	}
	isNamed := partyNoun.MatchString(noun) || productNoun.MatchString(noun) || placeNoun.MatchString(noun) || instrumentTerm.MatchString(noun)
	isDated := t.eventTime() != nil && !t.eventTime().isCreationTime() && t.eventTime().timeFormat != "year"
	return isNamed || len(t.label()) > 0 && (!isDated || len(t.references) == 0 || !t.has(isTradeNumber))
}

// isLink is true of a table that only pairs the rows of others.
func (t *table) isLink() bool {
	return len(t.references) == 2 && !tradeNoun.MatchString(t.noun) && !t.has(func(c *column) bool {
		isStamp := c.timeFormat != "" && (c.isCreationTime() || !c.couldDateEvents())
		return !c.isReference() && c != t.key() && !isStamp
	})
}

func (t *table) isCalendar() bool {
	return len(t.referrers) > 0 && calendarNoun.MatchString(t.noun)
}

func (t *table) isHousekeeping() bool { return housekeepingNoun.MatchString(t.noun) }

// belongsBesideFacts is false of a table in a business's schema that only happens to have a time and a number.
func (p *plan) belongsBesideFacts() bool {
	t := p.table
	if t.isLookup() || t.isCalendar() || t.isHousekeeping() {
		return false
	}
	return p.isOfInstruments() || p.time.couldDateEvents() && slices.ContainsFunc(p.values, (*column).isAmount)
}

// isOfInstruments is true of a table that is long, or whose entity measures things.
func (p *plan) isOfInstruments() bool {
	return p.metric != nil || p.entity != nil && instrumentTerm.MatchString(p.entity.words())
}

// isOfTrade is true if the names of the table or its numbers are those of buying and selling.
func (p *plan) isOfTrade() bool {
	return tradeNoun.MatchString(p.table.noun) || !p.isOfInstruments() && p.table.has(isTradeNumber)
}

// holdsEvents tells events from series by their rows and names. It also crosses the plan's keys.
func (p *plan) holdsEvents(ctx context.Context, db *database.DB) (bool, error) {
	if err := p.cross(ctx, db); err != nil {
		return false, err
	}
	t := p.table
	if !t.couldBeEvents() || p.month != nil {
		return false, nil
	}
	isOfTrade := p.isOfTrade()
	hasCustomers := t.has(func(c *column) bool { return c.couldBeKey() && customerNoun.MatchString(c.referent) })
	switch {
	case p.isOfInstruments() && !isOfTrade && (p.metric != nil || !hasCustomers):
		return false, nil
	case t.calendar() != nil, isOfTrade && hasCustomers && !t.isKeyedByTime():
		return true, nil
	case p.entity == nil:
		return isOfTrade && t.has((*column).couldBeKey) && t.key() != p.time && !p.time.isUnique(), nil
	}
	regular, err := p.isRegular(ctx, db)
	if err != nil {
		return false, err
	}
	if regular { // but no index finds a crossed entity among many rows
		return isOfTrade && (p.crossed != nil && t.rows == countedRows || t.has((*column).isQuantity) && t.has((*column).isUnitPrice)), nil
	}
	if isOfTrade || hasCustomers && !p.isOfInstruments() {
		return true, nil
	}
	return p.hasLabelsOfItsRows(ctx, db)
}

// isRegular is true if no series has two rows at one time, and the series have most times in common.
func (p *plan) isRegular(ctx context.Context, db *database.DB) (bool, error) {
	keys := p.crossed
	if keys == nil {
		keys = []*column{p.entity}
	}
	if metric := cmp.Or(p.join, p.metric); metric != nil && !slices.Contains(keys, metric) {
		keys = append(slices.Clone(keys), metric)
	}
	series, err := p.table.combinations(ctx, db, keys...)
	if err != nil {
		return false, err
	}
	times, err := p.table.combinations(ctx, db, p.time)
	if err != nil {
		return false, err
	}
	pairs, err := p.table.combinations(ctx, db, append(slices.Clone(keys), p.time)...)
	const repeatedShare = 50 // one row in so many may repeat another's time
	return pairs >= p.table.rows-p.table.rows/repeatedShare && series*times < 2*pairs, err
}

// hasLabelsOfItsRows is true if some label changes from row to row of one entity.
func (p *plan) hasLabelsOfItsRows(ctx context.Context, db *database.DB) (bool, error) {
	if p.table.isKeyedByTime() {
		return false, nil
	}
	for _, c := range p.keys {
		if c == p.entity {
			continue
		}
		fixed, err := c.isDeterminedBy(ctx, db, p.entity)
		if err != nil || !fixed {
			return !fixed, err
		}
	}
	return false, nil
}
