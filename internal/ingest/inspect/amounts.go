package inspect

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"kpiserver/internal/database"
)

// mostAmounts is the most columns of one table that become metrics.
const mostAmounts = 12

var (
	amountTerm    = regexp.MustCompile(`amount|price|total|revenue|sales|cost|profit|qty|quantity|discount|freight|\b(tax|fee|units|count|net|gross)\b`)
	quantityTerm  = regexp.MustCompile(`^((order|ordered|product|product uom|item|sales|line) ?)?(qty|quantity|units)( ?(ordered|sold))?$`)
	unitPriceTerm = regexp.MustCompile(`^((unit|item|sale|sales|selling|product|list|retail) ?)?price( ?(each|unit|per unit|at \w+))?( (in )?cents)?$`)
	linePriceTerm = regexp.MustCompile(`^extended ?price$`)
	discountTerm  = regexp.MustCompile(`^((unit price|line|item) )?discount( (rate|fraction|pct|percent|percentage))?$`)
	percentTerm   = regexp.MustCompile(`\b(pct|percent|percentage)$`)
	moneyTerm     = regexp.MustCompile(`(amount|total|price|revenue|value)$`)
	revenueTerm   = regexp.MustCompile(`^(net )?(revenue|sales)( amount)?$`)
	// positionTerm is a row's place in a list, or another number that the application keeps for itself.
	positionTerm = regexp.MustCompile(`\b(line ?(number|num|no|nr)?|sequence|position|sort( order)?|rank|version|revision|lft|rgt|depth|color)$`)
)

// amount is a metric of a fact.
type amount struct {
	column  *column  // nil if it is a product
	product *product // nil if it is a column
	key     string
}

// product is what a row was sold for.
type product struct {
	price    field
	quantity *column // nil if the price is that of the whole line
	discount *column // may be nil
	percent  bool    // the discount is out of 100
	ignored  *column // a discount that is not taken off, as it may be an amount; may be nil
}

// isAmount is true of numbers that measure an event, and do not label it.
func (c *column) isAmount() bool {
	isKey := c.isReference() || c.isNamedAsKey() && !c.hasFractions()
	isPosition := positionTerm.MatchString(c.term) && !c.hasFractions()
	return c.isMeasured() && !isKey && !isPosition && !c.isFlag() && !c.isCode() && !fixtureName.MatchString(c.term)
}

func (c *column) isQuantity() bool { return c.isAmount() && quantityTerm.MatchString(c.term) }

func (c *column) isUnitPrice() bool { return c.isAmount() && unitPriceTerm.MatchString(c.term) }

// amountsOf returns the table's columns that matter most, in its own order.
func amountsOf(t *table) []*amount {
	ranked := t.where((*column).isAmount)
	score := func(c *column) int {
		return points(4, !c.allMatch(zeroText)) + points(2, c.filled*2 > t.rows) + points(1, amountTerm.MatchString(c.term))
	}
	slices.SortStableFunc(ranked, func(a, b *column) int { return cmp.Or(score(b)-score(a), len(a.name)-len(b.name)) })
	ranked = ranked[:min(len(ranked), mostAmounts)]
	var amounts []*amount
	for _, c := range t.columns {
		if slices.Contains(ranked, c) {
			amounts = append(amounts, &amount{column: c})
		}
	}
	return amounts
}

// findProduct returns price × quantity, or nil if the rows have no such pair or state their revenue themselves.
func findProduct(ctx context.Context, db *database.DB, joins []*join) (*product, error) {
	root := joins[0]
	t := root.table
	named := func(t *table, pattern *regexp.Regexp) *column {
		return t.first(func(c *column) bool {
			canMultiply := db.Engine != database.PostgreSQL || plainNumberType.MatchString(c.typeName) || c.typeName == "money"
			return c.isAmount() && !c.duration && canMultiply && pattern.MatchString(c.term)
		})
	}
	if named(t, revenueTerm) != nil || stockNoun.MatchString(t.noun) {
		return nil, nil
	}
	p := &product{price: field{root, named(t, unitPriceTerm)}, quantity: named(t, quantityTerm)}
	if err := p.findDiscount(ctx, db, named(t, discountTerm)); err != nil {
		return nil, err
	}
	if linePrice := named(t, linePriceTerm); p.price.column == nil && linePrice != nil && p.discount != nil {
		p.price.column, p.quantity = linePrice, nil
		return p, nil
	}
	hasOwnMoney := t.has(func(c *column) bool { return c.isAmount() && moneyTerm.MatchString(c.term) })
	for _, j := range joins {
		if p.price.column == nil && !hasOwnMoney && j.parent == root && j.table.isLookup() {
			p.price = field{j, named(j.table, unitPriceTerm)}
		}
	}
	if p.price.column == nil || p.quantity == nil {
		return nil, nil
	}
	return p, nil
}

// findDiscount takes a discount off if it is named as a percentage, or its values are fractions. c may be nil.
func (p *product) findDiscount(ctx context.Context, db *database.DB, c *column) error {
	if c == nil {
		return nil
	}
	// The samples may have missed a rare discount.
	values := slices.Clone(c.samples)
	query := fmt.Sprintf("SELECT MIN(%s), MAX(%[1]s) FROM %s", db.Engine.Quote(c.name), c.table.counted(db.Engine, c))
	err := eachRowOf(ctx, db, database.Statement{Name: c.table.fullName(), SQL: query}, func(row []string) {
		values = append(values, row...)
	})
	if err != nil {
		return err
	}
	least, most, hasFraction := 0.0, 0.0, false
	for _, text := range values {
		if value, err := strconv.ParseFloat(text, 64); err == nil { // other text stands for no discount
			least, most = min(least, value), max(most, value)
			hasFraction = hasFraction || value > 0 && value < 1
		}
	}
	switch {
	case least >= 0 && most <= 1 && hasFraction:
		p.discount = c
	case least >= 0 && most <= 100 && percentTerm.MatchString(c.term):
		p.discount, p.percent = c, true
	case least < 0 || most > 0:
		p.ignored = c
	}
	return nil
}

// formula is the product as a reader would write it.
func (p *product) formula() string {
	formula := p.price.column.name
	if p.price.join.parent != nil {
		formula = p.price.column.table.name + "." + formula
	}
	if p.quantity != nil {
		formula += " × " + p.quantity.name
	}
	switch {
	case p.percent:
		formula += " × (1 − " + p.discount.name + " / 100)"
	case p.discount != nil:
		formula += " × (1 − " + p.discount.name + ")"
	}
	return formula
}
