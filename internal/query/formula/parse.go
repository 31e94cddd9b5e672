package formula

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"kpiserver/facets"
	"kpiserver/internal/text/suggest"
)

func subjects() []facets.Subject {
	return []facets.Subject{facets.Sum, facets.Average, facets.Min, facets.Max, facets.Count, facets.Median, facets.Increase, facets.Distinct}
}

// Parse reads the formula of a key, given the text of every formula. An error names
// the formula and the place. Whether its parts exist is for the caller to say.
func Parse(key string, texts map[string]string) (*Formula, error) {
	b := builder{texts: texts, formula: &Formula{}}
	root, err := b.named(key, 0)
	if err != nil {
		return nil, err
	}
	if len(b.formula.Parts) == 0 {
		return nil, Place{Formula: key, Character: 1}.Errorf("it names no metric; write one such as sum(Profit) / sum(Sales)")
	}
	b.formula.root = root
	return b.formula, nil
}

type builder struct {
	texts   map[string]string
	formula *Formula
	open    []string // the keys of the formulas that are being read, the outermost first
	nodes   int
}

// place takes an offset in the innermost open formula.
func (b *builder) place(offset int) Place {
	key := b.open[len(b.open)-1]
	text := b.texts[key]
	return Place{Formula: key, Character: 1 + utf8.RuneCountInString(text[:min(max(offset, 0), len(text))])}
}

func (b *builder) at(position token.Pos) Place { return b.place(int(position) - 1) }

func (b *builder) named(key string, depth int) (*node, error) {
	b.open = append(b.open, key)
	defer func() { b.open = b.open[:len(b.open)-1] }()
	text := strings.NewReplacer("\n", " ", "\r", " ").Replace(b.texts[key]) // or a line's end would end it
	if len(text) > MaxLength {
		return nil, b.place(MaxLength).Errorf("it is longer than %d bytes; give a part of it a formula of its own", MaxLength)
	}
	if offset, found := findComment(text); found {
		return nil, b.place(offset).Errorf("there are two operators in a row")
	}
	tree, err := parser.ParseExprFrom(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	if faults, ok := errors.AsType[scanner.ErrorList](err); ok && len(faults) > 0 {
		cause := strings.NewReplacer("'EOF'", "the end", "newline", "the end").Replace(faults[0].Msg)
		return nil, b.place(faults[0].Pos.Offset).Errorf("%s; a name with spaces or signs needs double quotes, as in sum(\"Order total\")", cause)
	}
	if err != nil {
		return nil, b.place(0).Errorf("%v", err)
	}
	return b.node(tree, depth)
}

// findComment finds what Go would pass over, such as all after the a of a // b.
func findComment(text string) (offset int, found bool) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", 1, len(text)), []byte(text), nil, scanner.ScanComments)
	for {
		switch position, kind, _ := s.Scan(); kind {
		case token.COMMENT:
			return int(position) - 1, true
		case token.EOF:
			return 0, false
		}
	}
}

func (b *builder) node(tree ast.Expr, depth int) (*node, error) {
	b.nodes++
	if depth > MaxDepth || b.nodes > maxNodes {
		return nil, b.at(tree.Pos()).Errorf("it is nested more than %d deep, or too large with the formulas that it names", MaxDepth)
	}
	if name, isName := nameOf(tree); isName {
		return b.name(name, tree.Pos(), depth)
	}
	switch tree := tree.(type) {
	case *ast.ParenExpr:
		return b.node(tree.X, depth+1)
	case *ast.BasicLit:
		number, err := strconv.ParseFloat(tree.Value, 64)
		if err != nil {
			return nil, b.at(tree.Pos()).Errorf("%s is neither a number nor a name in double quotes", tree.Value)
		}
		return &node{operator: token.FLOAT, number: number}, nil
	case *ast.UnaryExpr:
		return b.operation(tree.Op, tree.OpPos, &ast.BasicLit{Value: "0"}, tree.X, depth+1)
	case *ast.BinaryExpr:
		return b.operation(tree.Op, tree.OpPos, tree.X, tree.Y, depth)
	case *ast.CallExpr:
		return b.call(tree)
	}
	return nil, b.at(tree.Pos()).Errorf("a formula has only + - * /, brackets, numbers, names and subjects; a name with other signs needs double quotes")
}

func (b *builder) operation(operator token.Token, position token.Pos, left, right ast.Expr, depth int) (_ *node, err error) {
	if !slices.Contains([]token.Token{token.ADD, token.SUB, token.MUL, token.QUO}, operator) {
		return nil, b.at(position).Errorf("%s is not one of + - * /", operator)
	}
	n := &node{operator: operator}
	n.left, err = b.node(left, depth)
	if err != nil {
		return nil, err
	}
	n.right, err = b.node(right, depth)
	return n, err
}

// nameOf takes a word, or text in quotes.
func nameOf(tree ast.Expr) (name string, ok bool) {
	if word, isWord := tree.(*ast.Ident); isWord {
		return word.Name, true
	}
	literal, isLiteral := tree.(*ast.BasicLit)
	if !isLiteral || literal.Kind != token.STRING {
		return "", false
	}
	name, err := strconv.Unquote(literal.Value)
	return name, err == nil
}

func (b *builder) name(name string, position token.Pos, depth int) (*node, error) {
	if first := slices.Index(b.open, name); first >= 0 {
		return nil, b.at(position).Errorf("it goes in a circle: %s → %s", strings.Join(b.open[first:], " → "), name)
	}
	if _, isFormula := b.texts[name]; isFormula {
		return b.named(name, depth+1)
	}
	return b.part(Part{Metric: name, Subject: facets.Rollup, Place: b.at(position)})
}

func (b *builder) call(call *ast.CallExpr) (*node, error) {
	word, _ := nameOf(call.Fun)
	part := Part{Subject: facets.Subject(word)}
	if !slices.Contains(subjects(), part.Subject) {
		return nil, b.at(call.Pos()).Errorf("%q is not a subject; use one of %s", word, suggest.List(subjects()))
	}
	if len(call.Args) == 0 || call.Ellipsis.IsValid() {
		return nil, b.at(call.Lparen).Errorf("%s needs a metric, as in %[1]s(Sales)", word)
	}
	for i, argument := range call.Args {
		name, isName := nameOf(argument)
		_, isWord := argument.(*ast.Ident)
		_, isFormula := b.texts[name]
		switch place := b.at(argument.Pos()); {
		case i == 0 && !isName:
			return nil, place.Errorf("%s takes one metric by its name; arithmetic goes outside, as in sum(a) - sum(b)", word)
		case i == 0 && isFormula:
			return nil, place.Errorf("%s is a formula, which takes no subject; write its name alone", name)
		case i == 0:
			part.Metric, part.Place = name, place
		case i == 1 && isWord && part.Subject == facets.Distinct:
			part.Of = name
		case !isName || isWord:
			return nil, place.Errorf("a filter needs double quotes, as in \"status:Done\"")
		default:
			part.Filters = append(part.Filters, name)
		}
	}
	return b.part(part)
}

func (b *builder) part(part Part) (*node, error) {
	index := slices.IndexFunc(b.formula.Parts, func(other Part) bool {
		return other.Metric == part.Metric && other.Subject == part.Subject && other.Of == part.Of && slices.Equal(other.Filters, part.Filters)
	})
	if index < 0 {
		index = len(b.formula.Parts)
		b.formula.Parts = append(b.formula.Parts, part)
	}
	if index >= MaxParts {
		return nil, part.Place.Errorf("it has more than %d different parts", MaxParts)
	}
	return &node{operator: token.IDENT, part: index}, nil
}
