package inspect

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
)

// fact is what the columns of one table of events are taken for, with those of the tables that it refers to.
type fact struct {
	table      *table
	root       *join
	time       field
	amounts    []*amount
	count      string // the key of the metric that counts the rows
	dimensions []*dimension
	spare      []string // the names of dimensions that were not taken

	used   []*join // by the mapping, each after its parent
	mapped sqlsource.Table
}

// newFact needs a table whose rows can be dated.
func newFact(ctx context.Context, db *database.DB, t *table) (*fact, error) {
	f := &fact{table: t, root: &join{table: t}}
	joins := joinsFrom(f.root)
	f.dimensions, f.spare = chooseDimensions(joins)
	if t.isLookup() { // whose numbers are its present state, and not what happened at its time
		f.time = field{f.root, t.eventTime()}
		return f, nil
	}
	when := t.dating()
	f.time = field{f.root, when.column}
	for _, r := range when.path {
		parent := f.time.join
		f.time.join = parent.follow(r)
		if i := slices.IndexFunc(joins, func(j *join) bool { return j.parent == parent && j.via == r }); i >= 0 {
			f.time.join = joins[i]
		}
	}
	f.amounts = amountsOf(t)
	product, err := findProduct(ctx, db, joins)
	if product != nil {
		f.amounts = slices.Insert(f.amounts, 0, &amount{product: product})
	}
	return f, err
}

// joins is true if the mapping reads a table.
func (f *fact) joins(t *table) bool {
	return slices.ContainsFunc(f.used, func(j *join) bool { return j.table == t })
}

// plainKey is the key that an amount has unless another table has it too.
func (f *fact) plainKey(a *amount) string {
	switch {
	case a.column != nil && f.table.columnPrefix != "":
		return snake(a.column.term)
	case a.column != nil:
		return a.column.name
	case spendingNoun.MatchString(f.table.noun):
		return snake(f.table.noun + " value")
	case a.product.ignored != nil:
		return "gross_revenue"
	case strings.HasSuffix(a.product.price.column.term, "cents"):
		return "revenue_cents"
	}
	return "revenue"
}

// countKey is order_lines for OrderLine, and new_customers for customers.
func (f *fact) countKey() string {
	words := cmp.Or(tableAffix.ReplaceAllString(wordsOf(f.table.name), ""), "rows")
	isEnglish := tradeNoun.MatchString(words) || lineNoun.MatchString(words) || partyNoun.MatchString(words)
	if words == f.table.noun && isEnglish {
		words = plural(words)
	}
	if f.table.isLookup() {
		words = "new " + words
	}
	// Where an order has several rows, their number is not that of the orders.
	if f.table.has(func(c *column) bool { return c.referent == f.table.noun && c.isRepeatingKey() }) {
		words = f.table.noun + " rows"
	}
	return snake(words)
}

// nameMetrics gives each metric a key of its own, as tables that share a key are pooled.
func nameMetrics(facts []*fact, plans []*plan) {
	keys := names{}
	uses := map[string]int{}
	for _, p := range plans {
		own := p.mapped.Metrics
		if p.metric != nil {
			own = p.metric.samples
		}
		for _, key := range own {
			keys[strings.ToLower(key)] = true
			uses[strings.ToLower(key)]++
		}
	}
	for _, f := range facts {
		for _, a := range f.amounts {
			uses[strings.ToLower(f.plainKey(a))]++
		}
	}
	for _, f := range facts {
		for _, a := range f.amounts {
			key := f.plainKey(a)
			if uses[strings.ToLower(key)] > 1 {
				key = f.table.fullName() + "." + key
			}
			a.key = keys.claim(key)
		}
	}
	for _, f := range facts {
		key := f.countKey()
		if keys[key] {
			key = snake(wordsOf(f.table.fullName())) + "_rows"
		}
		f.count = keys.claim(key)
	}
}

// names are those that are taken, in lower case.
type names map[string]bool

// claim takes a name, or one like it, that is free and short enough for a column on every engine.
func (n names) claim(name string) string {
	const longest = 60 // bytes
	name = strings.ToValidUTF8(name[:min(len(name), longest)], "")
	free := name
	for i := 2; n[strings.ToLower(free)]; i++ {
		free = fmt.Sprint(name, "_", i)
	}
	n[strings.ToLower(free)] = true
	return free
}
