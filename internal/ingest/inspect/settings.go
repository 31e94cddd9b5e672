package inspect

import (
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"

	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
)

// setMetricSettings writes what is known or guessed of the metrics, and reports whether that is anything.
func (s *survey) setMetricSettings(root *yaml.Node) bool {
	metrics := s.metrics()
	if len(metrics) == 0 {
		return false
	}
	all := &yaml.Node{Kind: yaml.MappingNode}
	for _, m := range metrics {
		settings := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
		set(settings, "name", text(m.Name))
		set(settings, "unit", text(m.Unit))
		set(settings, "rollup", text(string(m.Rollup)))
		set(settings, "category", text(m.Category))
		set(all, m.Key, settings)
	}
	key := set(root, "metrics", all)
	if slices.ContainsFunc(metrics, func(m kpi.Metric) bool { return m.Rollup != "" }) {
		key.HeadComment = headComment("Each rollup is a guess from the metric's name: sum for what adds up, and mean for prices, rates and levels.")
	}
	return true
}

// metrics returns those that have a setting.
func (s *survey) metrics() []kpi.Metric {
	var metrics []kpi.Metric
	for _, f := range s.facts {
		category := ""
		if len(s.facts)+len(s.plans) > 1 {
			category = f.table.title()
		}
		for _, a := range f.amounts {
			m := kpi.Metric{Key: a.key, Name: nameOf(a.key, f.table, f.plainKey(a)), Rollup: kpi.RuleSum, Category: category}
			if a.column != nil {
				m.Unit = a.column.unit()
				m.Rollup = a.column.likelyRule(true)
			}
			metrics = append(metrics, m)
		}
		metrics = append(metrics, kpi.Metric{Key: f.count, Name: nameOf(f.count, f.table, f.count), Category: category})
	}
	for _, p := range s.plans {
		for i, key := range p.mapped.Metrics {
			m := kpi.Metric{Key: key, Unit: p.values[i].unit()}
			if strings.HasSuffix(key, "."+p.values[i].name) {
				m.Name = nameOf(key, p.table, p.values[i].name)
			}
			if p.isOfTrade() && p.values[i].likelyRule(false) == kpi.RuleSum {
				m.Rollup = kpi.RuleSum
			}
			metrics = append(metrics, m)
		}
	}
	return filter(metrics, func(m kpi.Metric) bool { return m != kpi.Metric{Key: m.Key} })
}

func (c *column) unit() string {
	if c.duration {
		return "s"
	}
	return ""
}

// gluedAmount finds the last word of totalprice.
var gluedAmount = regexp.MustCompile(`(price|cost|amount|qty)$`)

func (c *column) likelyRule(events bool) kpi.Rule {
	term := gluedAmount.ReplaceAllString(c.term, " $1")
	subject := rules.LikelySubject(kpi.Metric{Key: term, Unit: c.unit()}, events)
	if string(subject) == string(kpi.RuleSum) {
		return kpi.RuleSum
	}
	return kpi.RuleMean
}

// title is "Order lines" for order_lines.
func (t *table) title() string { return words.Capital(wordsOf(t.fullName())) }

// nameOf is "Unit price" for UnitPrice, and "Amount (payments)" for payments.amount, whose
// plain key is amount. It is empty if the key reads as well.
func nameOf(key string, t *table, plainKey string) string {
	name := words.Capital(readable(plainKey))
	if key != plainKey {
		name += " (" + wordsOf(t.fullName()) + ")"
	}
	if name == key {
		return ""
	}
	return name
}

// readable parts the words of a key, and keeps signs and abbreviations: "net USD" of Net_USD.
func readable(key string) string {
	parts := strings.Fields(words.Spaced(wordStart.ReplaceAllString(key, "$1 $2")))
	for i, part := range parts {
		if capitalised.MatchString(part) {
			parts[i] = strings.ToLower(part)
		}
	}
	return strings.Join(parts, " ")
}

var capitalised = regexp.MustCompile(`^\p{Lu}\p{Ll}+$`)
