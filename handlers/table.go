package handlers

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"go.yaml.in/yaml/v4"

	"kpiserver/commands"
	"kpiserver/facets"
	"kpiserver/internal/text/strictyaml"
	"kpiserver/internal/text/suggest"
	"kpiserver/presentations"
	"kpiserver/views"
)

// table holds, for each combination of facets, the first row that supports it.
type table map[facets.Facets]*row

// row is a row of handlers.yaml with its names looked up.
type row struct {
	writtenRow
	command       commands.Command
	presentations []presentations.Presentation
	view          views.View
}

type writtenRow struct {
	Type          strictyaml.List[facets.Type]     `yaml:"type"`
	Subject       strictyaml.List[facets.Subject]  `yaml:"subject"`
	Style         strictyaml.List[facets.Style]    `yaml:"style"`
	Grouping      strictyaml.List[facets.Grouping] `yaml:"grouping"`
	Command       string                           `yaml:"command"`
	Presentations strictyaml.List[string]          `yaml:"presentations"`
	View          string                           `yaml:"view"`
	line          int
}

func (w *writtenRow) UnmarshalYAML(node *yaml.Node) error {
	type fieldsOnly writtenRow
	w.line = node.Line
	return node.Decode((*fieldsOnly)(w))
}

func (w *writtenRow) combinations() iter.Seq[facets.Facets] {
	return func(yield func(facets.Facets) bool) {
		for _, t := range w.Type {
			for _, subject := range w.Subject {
				for _, style := range w.Style {
					for _, grouping := range w.Grouping {
						if !yield(facets.Facets{Type: t, Subject: subject, Style: style, Grouping: grouping}) {
							return
						}
					}
				}
			}
		}
	}
}

// parseTable refuses a row that could fail at a request.
func parseTable(text string, registry Registry) (table, error) {
	var file struct {
		Handlers []writtenRow `yaml:"handlers"`
	}
	err := strictyaml.Decode([]byte(text), &file, nil)
	if errors.Is(err, strictyaml.ErrEmpty) {
		return nil, fmt.Errorf("%w, so there is no row; list rows under the key handlers, or name no file to use the built-in table", err)
	}
	if err != nil {
		return nil, err
	}
	if len(file.Handlers) == 0 {
		return nil, errors.New("there is no row under the key handlers")
	}
	rows := table{}
	for _, written := range file.Handlers {
		resolved, err := resolveRow(written, registry)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", written.line, err)
		}
		for f := range written.combinations() {
			if err := resolved.check(f); err != nil {
				return nil, fmt.Errorf("line %d: %w", written.line, err)
			}
			rows[f] = cmp.Or(rows[f], resolved)
		}
	}
	return rows, nil
}

func resolveRow(w writtenRow, registry Registry) (*row, error) {
	vocabulary := registry.Vocabulary
	err := cmp.Or(
		checkWords("type", w.Type, vocabulary.Types()),
		checkWords("subject", w.Subject, vocabulary.Subjects),
		checkWords("style", w.Style, vocabulary.Styles),
		checkWords("grouping", w.Grouping, vocabulary.Groupings),
		checkWords("command", []string{w.Command}, slices.Sorted(maps.Keys(registry.Commands))),
		checkWords("view", []string{w.View}, slices.Sorted(maps.Keys(registry.Views))),
	)
	if err != nil {
		return nil, err
	}
	r := &row{writtenRow: w, command: registry.Commands[w.Command], view: registry.Views[w.View]}
	for i, name := range w.Presentations {
		if err := checkWords("presentation", []string{name}, slices.Sorted(maps.Keys(registry.Presentations))); err != nil {
			return nil, err
		}
		presentation := registry.Presentations[name]
		if slices.Contains(w.Presentations[:i], name) {
			return nil, fmt.Errorf("the presentation %s is named twice", name)
		}
		if err := checkNeeds("presentation "+name, presentation.Needs(), w.Presentations[:i]); err != nil {
			return nil, err
		}
		r.presentations = append(r.presentations, presentation)
	}
	return r, checkNeeds("view "+w.View, r.view.Needs(), w.Presentations)
}

func checkWords[Word ~string](what string, words, known []Word) error {
	if len(words) == 0 || words[0] == "" {
		return fmt.Errorf("the row names no %s; choose from %s", what, suggest.List(known))
	}
	for _, word := range words {
		if !slices.Contains(known, word) {
			return fmt.Errorf("there is no %s %q.%s Choose from %s", what, word, suggest.Hint(word, known), suggest.List(known))
		}
	}
	return nil
}

func checkNeeds(who string, needs, before []string) error {
	for _, need := range needs {
		if !slices.Contains(before, need) {
			return fmt.Errorf("the %s needs the presentation %s before it", who, need)
		}
	}
	return nil
}

func (r *row) check(f facets.Facets) error {
	unable := ""
	for i, presentation := range r.presentations {
		if !presentation.Supports(f) {
			unable = "presentation " + r.Presentations[i]
		}
	}
	if !r.view.Supports(f) {
		unable = "view " + r.View
	}
	if !r.command.Supports(f) {
		unable = "command " + r.Command
	}
	if unable != "" {
		return fmt.Errorf("the %s cannot serve %s; take that combination out of the row", unable, f)
	}
	return nil
}

func (t table) offers(f facets.Facets) bool { return t[f] != nil }
