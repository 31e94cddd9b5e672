package inspect

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v4"

	"kpiserver/dao/sqlsource"
	"kpiserver/internal/database"
	"kpiserver/internal/text/suggest"
)

const passwordVariable = "${KPI_PASSWORD}"

// configuration builds YAML nodes, so that any name is quoted as it needs.
func (s *survey) configuration() (string, error) {
	url := s.printableURL()
	source := &yaml.Node{Kind: yaml.MappingNode}
	set(source, "db", url)
	heading := []string{"Written by kpiserver inspect. Save it as kpiserver.yaml, and run: kpiserver serve --config kpiserver.yaml"}
	if strings.Contains(url.Value, passwordVariable) {
		heading = append(heading, "First put the database's password in the variable KPI_PASSWORD.")
	}
	if len(s.plans)+len(s.facts) == 0 {
		heading = append(heading, "This database has the built-in schema, so it needs no mapping.")
	} else {
		s.setFreshness(source)
		tables := &yaml.Node{Kind: yaml.SequenceNode}
		for _, f := range s.facts {
			tables.Content = append(tables.Content, tableNode(f.mapped, f.notes(s.db.Engine)))
		}
		for _, p := range s.plans {
			tables.Content = append(tables.Content, tableNode(p.mapped, p.notes))
		}
		set(source, "tables", tables)
	}
	if len(s.entities) > 0 {
		set(source, "entities", text(strings.Join(s.entities, "\nUNION ALL "))).HeadComment = "Each entity's key and name."
	}
	if len(s.groups) > 0 {
		set(source, "groups", text(strings.Join(s.groups, "\nUNION ALL "))).HeadComment = "Each classification, group and member."
	}
	root := &yaml.Node{Kind: yaml.MappingNode}
	set(root, "sources", &yaml.Node{Kind: yaml.SequenceNode, Content: []*yaml.Node{source}})
	hasSettings := s.setMetricSettings(root)
	body, err := yaml.Dump(root, yaml.WithIndent(2), yaml.WithLineWidth(-1), yaml.WithCompactSeqIndent(false))
	return comment(heading) + string(body) + s.footer(hasSettings), err
}

// setFreshness spares large tables from being read whole at each refresh.
func (s *survey) setFreshness(source *yaml.Node) {
	var large []string
	for _, t := range s.tables {
		if t.isLarge && s.isMapped(t) {
			large = append(large, t.fullName())
		}
	}
	if len(large) == 0 {
		return
	}
	set(source, "recent", text("7d")).HeadComment = headComment(
		fmt.Sprintf("Large, with %d rows or more: %s.", largeRows, suggest.List(large)),
		"So each refresh reads only the rows within recent of the newest one. A change to an older row shows",
		"within history_refresh. Remove both keys to have all rows read again at each refresh.")
	set(source, "history_refresh", text("1h"))
}

// printableURL works wherever the file is saved.
func (s *survey) printableURL() *yaml.Node {
	if s.db.Engine != database.SQLite {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: database.ReplacePassword(s.url, passwordVariable)}
	}
	return text("sqlite:" + s.db.Path())
}

func tableNode(m sqlsource.Table, notes []string) *yaml.Node {
	node := &yaml.Node{Kind: yaml.MappingNode, HeadComment: headComment(notes...)}
	time := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
	set(time, "column", text(m.Time.Column))
	set(time, "format", text(string(m.Time.Format)))
	set(node, "table", text(m.Table))
	set(node, "name", text(m.Name))
	set(node, "query", text(m.Query))
	set(node, "time", time)
	set(node, "entity", text(m.Entity))
	if len(m.Dimensions) > 0 {
		set(node, "dimensions", dimensionsNode(m.Dimensions))
	}
	set(node, "metric", text(m.Metric))
	set(node, "value", text(m.Value))
	if len(m.Metrics) > 0 {
		metrics := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
		for _, key := range m.Metrics {
			metrics.Content = append(metrics.Content, text(key))
		}
		set(node, "metrics", metrics)
	}
	set(node, "count", text(m.Count))
	return node
}

// dimensionsNode is a list on one line if names will do, and else has a line for each dimension.
func dimensionsNode(dimensions []sqlsource.Dimension) *yaml.Node {
	list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, d := range dimensions {
		if d.Name == "" && d.Label == "" {
			list.Content = append(list.Content, text(d.Column))
			continue
		}
		node := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
		set(node, "column", text(d.Column))
		set(node, "name", text(d.Name))
		set(node, "label", text(d.Label))
		list.Content = append(list.Content, node)
		list.Style = 0
	}
	return list
}

func (s *survey) footer(hasMetrics bool) string {
	lines := []string{"", "Metrics are averaged unless they are told otherwise. Give them names, units and rules like this:"}
	if !hasMetrics { // a second such key would be an error
		lines = append(lines, "metrics:")
	}
	lines = append(lines, "  rain: {name: Rainfall, unit: mm, rollup: sum, category: Weather}")
	if omissions := s.omissions(); len(omissions) > 0 {
		lines = append(append(lines, ""), omissions...)
	}
	return comment(lines)
}

func headComment(lines ...string) string { return strings.TrimSpace(comment(lines)) }

// comment keeps each line a comment, whatever a name in it holds.
func comment(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		if line != "" {
			text.WriteString("# " + strings.Map(func(r rune) rune {
				if !unicode.IsPrint(r) {
					return ' '
				}
				return r
			}, line))
		}
		text.WriteByte('\n')
	}
	return text.String()
}

var variablePattern = regexp.MustCompile(`\$\{\w+\}`)

// text is a string in which the configuration finds no variable.
func text(value string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: variablePattern.ReplaceAllString(value, "$$$0")}
}

// set adds a key unless its value is empty text, and returns the key's node.
func set(mapping *yaml.Node, key string, value *yaml.Node) *yaml.Node {
	name := text(key)
	if value.Kind != yaml.ScalarNode || value.Value != "" {
		mapping.Content = append(mapping.Content, name, value)
	}
	return name
}
