package database

import (
	"slices"
	"testing"
)

func TestBind(t *testing.T) {
	arguments := []Argument{Value("a", 1), List("list", []int{2, 3}), {Name: "rows", Values: []any{4, 5, 6, 7}, Each: "(?, ?)"}}
	for _, c := range []struct {
		engine     Engine
		text, want string
		values     []any
	}{
		{SQLite, "x = :a AND y IN (:list) OR z=:a;", "x = ? AND y IN (?, ?) OR z=?", []any{1, 2, 3, 1}},
		{PostgreSQL, "VALUES :rows, (:a::int, b::a)", "VALUES ($1, $2), ($3, $4), ($5::int, b::a)", []any{4, 5, 6, 7, 1}},
		{PostgreSQL, `':a' E'\':a' $x$:a$x$ ":a" '\' :a j ? 'k' v[1:n]`, `':a' E'\':a' $x$:a$x$ ":a" '\' $1 j ? 'k' v[1:n]`, []any{1}},
		{MySQL, "'it\\'s :a' `:a` @v:=:a # it's :a\n:a", "'it\\'s :a' `:a` @v:=? # it's :a\n?", []any{1, 1}},
		{SQLite, "'12:30' 'it''s :a' [:a] /* :a */ -- it's :a\n:a :ab", "'12:30' 'it''s :a' [:a] /* :a */ -- it's :a\n? :ab", []any{1}},
	} {
		if got := c.engine.Parse("q", c.text).Bind(arguments...); got.SQL != c.want || !slices.Equal(got.Values, c.values) {
			t.Errorf("%s gives %s with %v, want %s with %v", c.text, got.SQL, got.Values, c.want, c.values)
		}
	}
}
