package views

import (
	"cmp"
	"io"
	"math"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

type homePage struct {
	model.Home
	Title, Summary, Warning string
	Trail                   []model.Choice
	Sections                []section
	Own, Previous, Next     string
	Reading                 bool // a card is still being read, so the page reloads itself
}

type section struct {
	Title, URL string
	Urgent     bool
	Cards      []card
}

type card struct {
	model.Card
	Number, Caption, Aim string
	Unit                 string // that follows Number in smaller type
	State, Verdict       string // a class, and its words
	Who, WorstNumber     string
	Moved                *cardChange
	Percent              int // of its table that has been read
	Width, Height        int // of the sparkline
}

// Home writes the overview.
func (v htmlView) Home(w io.Writer, home model.Home) error {
	pageAt := func(page int) string {
		if page < 1 || page > home.Pages {
			return ""
		}
		return home.Site.Path(model.HomePath(home.Category, page))
	}
	page := homePage{
		Home: home, Title: "Home", Summary: summary(home), Warning: staleWarning(home.Stale),
		Own: pageAt(home.Page), Previous: pageAt(home.Page - 1), Next: pageAt(home.Page + 1),
	}
	page.Trail = categoryLinks(home.Site, home.Category)
	if len(page.Trail) > 0 {
		page.Title, page.Trail = page.Trail[len(page.Trail)-1].Label, page.Trail[:len(page.Trail)-1]
	}
	for _, c := range home.Cards {
		next := section{Title: strings.Join(model.CategoryLevels(c.Metric.Category), " › ")}
		if links := categoryLinks(home.Site, c.Metric.Category); c.Off > 0 {
			next.Title, next.Urgent = "Needs attention", true
		} else if len(links) > 0 {
			next.URL = links[len(links)-1].URL
		} else if len(page.Sections) > 0 && page.Sections[0].Title != "Metrics" {
			next.Title = "Other metrics"
		}
		next.Title = cmp.Or(next.Title, "Metrics")
		if len(page.Sections) == 0 || page.Sections[len(page.Sections)-1].Title != next.Title {
			page.Sections = append(page.Sections, next)
		}
		last := &page.Sections[len(page.Sections)-1]
		last.Cards = append(last.Cards, newCard(c))
		page.Reading = page.Reading || c.Reading
	}
	return v.home.Execute(w, page)
}

// categoryLinks leads to the overview of each level of a category.
func categoryLinks(site model.Site, category string) (links []model.Choice) {
	levels := model.CategoryLevels(category)
	for i, node := range model.CategoryNodes(category) {
		links = append(links, model.Choice{Label: levels[i], URL: site.Path(model.HomePath(node.Category, 1))})
	}
	return links
}

func summary(home model.Home) string {
	text := "The latest values of " + words.Plural(home.Metrics, "metric", "metrics") + "."
	switch checked := home.Targets - home.Unchecked; {
	case home.Metrics == 0:
		return "There are no metrics yet. They appear here as soon as the data has some."
	case home.Missed > 0:
		return text + " Something is off target in " + words.Count(home.Missed) + " of the " + words.Count(home.Targets) + " with a target."
	case checked > 0 && home.Unchecked == 0:
		return text + " Nothing is off target."
	}
	return text
}

func newCard(c model.Card) card {
	metric, made := c.Metric, card{Card: c, Aim: aim(c.Standing), Width: model.SparkWidth, Height: model.SparkHeight}
	made.Percent = int(100 * c.Done)
	if c.Period.Empty() || math.IsNaN(c.Value.Value) {
		return made
	}
	format := cardFormat(metric, cmp.Or(c.Target, metric.Target.Fixed()))
	format.Measured = isMeasured(c.Standing)
	made.Number, made.Unit = format.Unit.Cut(format.Headline(c.Value.Value))
	made.Caption = caption(c)
	made.Moved = newCardChange(c.Standing)
	switch {
	case c.Missed:
		made.State, made.Verdict = "missed", "✕ Off target"
	case c.Off > 0:
		made.State, made.Verdict = "mixed", "◐ Partly off target"
	case c.Judged > 0:
		made.State, made.Verdict = "met", "✓ On target"
	}
	if c.Off > 0 && c.Judged > 1 {
		made.Who = words.Count(c.Off) + " of " + words.Count(c.Judged) + " off target"
		made.WorstNumber = format.Unit.Captioned(cardFormat(metric, c.WorstTarget).Headline(c.WorstValue))
	}
	return made
}

// isMeasured reports whether a standing's value is one measurement, whose digits all count.
func isMeasured(s model.Standing) bool {
	return s.Value.Count == 1 && s.Metric.Formula == "" && s.Metric.Rollup != kpi.RuleIncrease && !s.Metric.Holds
}

// aim is a card's target. One that is a metric has its numbers for the card's period, if there are any.
func aim(s model.Standing) string {
	text := targetWords(s.Metric)
	if s.Metric.Target.Varies() && !s.Target.IsZero() {
		format := cardFormat(s.Metric, kpi.Target{})
		text = format.Unit.Captioned(words.TargetWith(s.Target, func(bound kpi.Bound) string { return format.Headline(bound.Value) }))
		if names := boundNames(s.TargetNames); names != "" {
			text += " (" + names + ")"
		}
	}
	return strings.NewReplacer("at least", "≥", "at most", "≤").Replace(text)
}

func boundNames(target kpi.Target) string {
	if target.MinMetric != "" && target.MaxMetric != "" {
		return target.MinMetric + " to " + target.MaxMetric
	}
	return target.MinMetric + target.MaxMetric
}

// caption says what a card's number is, and of when.
func caption(c model.Card) string {
	function, _ := rules.Function(c.Subject, c.Metric)
	names := map[kpi.Function]string{kpi.Sum: "Total", kpi.Increase: "Total", kpi.SumOfLast: "Total", kpi.Min: "Lowest", kpi.Max: "Highest"}
	text, name := c.When, cmp.Or(names[function], "Average")
	switch entities := c.Value.Reporting; {
	case c.Metric.EmptyIsZero || c.Metric.Formula != "":
	case c.Events:
		text = name + " · " + text
	case c.Value.Expected > 1:
		of := words.Count(int(entities))
		if entities < c.Value.Expected {
			of += " (of " + words.Count(int(c.Value.Expected)) + ")"
		}
		if things := words.Things(c.Metric.EntityColumn); things != "" {
			of += " " + things
		}
		text = name + " of " + of + " · " + text
	}
	if c.Partial && (function == kpi.Sum || function == kpi.Increase || c.Metric.Target.Varies()) {
		text += " (partial)"
	}
	return text
}

type menuPage struct {
	model.Menu
	Warning string
	Compare *model.Form // if the items are entities of one metric
	Rows    []menuRow
	Within  string // the ID of the node, if a search can keep to it
}

type menuRow struct {
	model.MenuItem
	Deeper, Entity string
}

// Menu writes a level of the tree as a page, which needs no script.
func (v htmlView) Menu(w io.Writer, menu model.Menu) error {
	page := menuPage{Menu: menu, Warning: staleWarning(menu.Stale)}
	if kind := menu.Node.Kind; kind == model.ClassificationNode || kind == model.EntitiesNode {
		page.Within = menu.Node.ID()
	}
	alike := len(menu.Items) > 1
	for _, item := range menu.Items {
		row := menuRow{MenuItem: item, Entity: facets.Literal(item.Key)}
		if !item.Leaf {
			row.Deeper = menu.Site.Path(item.Path())
		}
		page.Rows, alike = append(page.Rows, row), alike && item.Compare != "" && item.Compare == menu.Items[0].Compare
	}
	if alike {
		form, err := model.FormOf(menu.Items[0].Compare)
		if err != nil {
			return err
		}
		page.Compare = &form
	}
	return v.menu.Execute(w, page)
}
