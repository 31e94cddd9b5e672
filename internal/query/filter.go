package query

import (
	"slices"

	"kpiserver/facets"
)

// filter says which keys of entities, or of one classification's groups, count.
type filter struct {
	keep patterns // if there are none, all keys
	also patterns // a second test like keep
	drop patterns
}

func (f filter) isEmpty() bool { return f.keep.isEmpty() && f.also.isEmpty() && f.drop.isEmpty() }

func (f filter) allow(key string) bool {
	return (f.keep.isEmpty() || f.keep.match(key)) && (f.also.isEmpty() || f.also.match(key)) && !f.drop.match(key)
}

// patterns match a key if any of them does.
type patterns struct {
	keys      map[string]bool
	wildcards []facets.Pattern
}

func (p patterns) with(pattern facets.Pattern) patterns {
	key, exact := pattern.Key()
	if !exact {
		p.wildcards = append(p.wildcards, pattern)
		return p
	}
	if p.keys == nil {
		p.keys = map[string]bool{}
	}
	p.keys[key] = true
	return p
}

func (p patterns) isEmpty() bool { return len(p.keys) == 0 && len(p.wildcards) == 0 }

func (p patterns) match(key string) bool {
	return p.keys[key] || slices.ContainsFunc(p.wildcards, func(pattern facets.Pattern) bool { return pattern.Matches(key) })
}
