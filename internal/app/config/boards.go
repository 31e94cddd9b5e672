package config

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v4"

	"kpiserver/internal/site/board"
)

// Board is a list of charts' URLs. The server checks them, as it knows the handler table and the metrics.
type Board struct {
	Title    string `yaml:"title"`
	Subtitle string `yaml:"subtitle"`
	Defaults string `yaml:"defaults"`
	Tiles    []Tile `yaml:"tiles"`

	line int
}

// UnmarshalYAML notes the line.
func (b *Board) UnmarshalYAML(node *yaml.Node) error {
	type fieldsOnly Board
	b.line = node.Line
	return node.Decode((*fieldsOnly)(b))
}

// Tile is written as a URL, or as keys with values.
type Tile struct {
	URL     string `yaml:"url"`
	Span    int    `yaml:"span"`
	Text    string `yaml:"text"`
	Heading string `yaml:"heading"`

	line int
}

// UnmarshalYAML takes either form.
func (t *Tile) UnmarshalYAML(node *yaml.Node) error {
	type fieldsOnly Tile
	t.line = node.Line
	if node.Kind == yaml.ScalarNode {
		return node.Decode(&t.URL)
	}
	return node.Decode((*fieldsOnly)(t))
}

// BoardDefinitions returns the boards in the order of the file.
func (c *Config) BoardDefinitions() []board.Definition {
	var all []board.Definition
	for key, b := range c.Boards {
		d := board.Definition{Key: key, Title: b.Title, Subtitle: b.Subtitle, Defaults: b.Defaults, Line: b.line}
		for _, t := range b.Tiles {
			d.Tiles = append(d.Tiles, board.Tile{URL: t.URL, Span: t.Span, Text: t.Text, Heading: t.Heading, Line: t.line})
		}
		all = append(all, d)
	}
	slices.SortFunc(all, func(a, b board.Definition) int { return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Key, b.Key)) })
	return all
}
