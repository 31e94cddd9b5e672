// Package formula reads and works out metrics that are arithmetic on others. A formula
// is parsed with Go's grammar, but is never run as code or put into SQL.
package formula

import (
	"fmt"
	"go/token"
	"math"

	"kpiserver/facets"
)

// The limits of one formula.
const (
	MaxLength = 1000 // in bytes
	MaxDepth  = 16   // of brackets, signs and formulas within it
	MaxParts  = 24   // different ones, with those of the formulas that it names
	maxNodes  = 2000 // as a formula that names another twice doubles its size
)

// Formula is an expression of parts. Other formulas that it names are written out in it.
type Formula struct {
	Parts []Part // each only once
	root  *node
}

// Part is a roll-up of one stored metric.
type Part struct {
	Metric  string
	Subject facets.Subject // facets.Rollup for a bare name
	// Of is the classification that facets.Distinct counts, if it was written without quotes.
	Of string
	// Filters are as the parameter group takes them. The first of a distinct count
	// may be a classification in quotes, which only the data can tell.
	Filters []string
	Place   Place
}

// Place is where something is written.
type Place struct {
	Formula   string // its key
	Character int    // from 1
}

// Errorf returns a fault at the place.
func (p Place) Errorf(format string, args ...any) error {
	return fmt.Errorf("the formula of %s, at character %d: %s", p.Formula, p.Character, fmt.Sprintf(format, args...))
}

// node is a number, a part, or an operation on two others.
type node struct {
	operator    token.Token // token.FLOAT for a number, and token.IDENT for a part
	number      float64
	part        int
	left, right *node
}

// Value takes that of each part. A missing part and a division by zero give NaN.
func (f *Formula) Value(parts []float64) float64 {
	value := f.root.value(parts)
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return value + 0 // which makes 0 of -0
}

func (n *node) value(parts []float64) float64 {
	switch n.operator {
	case token.FLOAT:
		return n.number
	case token.IDENT:
		return parts[n.part]
	}
	left, right := n.left.value(parts), n.right.value(parts)
	switch {
	case n.operator == token.ADD:
		return left + right
	case n.operator == token.SUB:
		return left - right
	case n.operator == token.MUL:
		return left * right
	case right == 0:
		return math.NaN()
	}
	return left / right
}

// AddsUp reports whether the formula's values add up, given which parts' do. That
// is so if it only adds and subtracts such parts, and scales them by numbers.
func (f *Formula) AddsUp(partAddsUp func(part int) bool) bool { return f.root.addsUp(partAddsUp) }

func (n *node) addsUp(partAddsUp func(int) bool) bool {
	switch n.operator {
	case token.FLOAT:
		return n.number == 0
	case token.IDENT:
		return partAddsUp(n.part)
	case token.MUL:
		return n.left.isConstant() && n.right.addsUp(partAddsUp) || n.right.isConstant() && n.left.addsUp(partAddsUp)
	case token.QUO:
		return n.right.isConstant() && n.left.addsUp(partAddsUp)
	}
	return n.left.addsUp(partAddsUp) && n.right.addsUp(partAddsUp)
}

func (n *node) isConstant() bool {
	if n.left == nil {
		return n.operator == token.FLOAT
	}
	return n.left.isConstant() && n.right.isConstant()
}
