package main

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"time"

	"kpiserver/facets"
	"kpiserver/model"
)

const markdown facets.Type = "md"

// markdownView is a views.View that writes the model's table.
type markdownView struct{}

func (markdownView) Supports(f facets.Facets) bool { return f.Type == markdown }
func (markdownView) Needs() []string               { return []string{"titles", "table"} }

var punctuation = regexp.MustCompile(`[[:punct:]]`)

// escape keeps a name, or a title from the URL, from being read as markup.
func escape(text string) string {
	return punctuation.ReplaceAllString(strings.Join(strings.Fields(text), " "), `\$0`)
}

func (markdownView) Write(w io.Writer, m *model.Model) error {
	if m.Table.Long {
		return facets.Invalidf("layout", "Markdown has the wide layout only. Try layout=wide.")
	}
	head := "# " + escape(m.Titles.Title) + "\n\n| Date |"
	for _, heading := range m.Table.Headings {
		head += " " + escape(heading) + " |"
	}
	if _, err := fmt.Fprintf(w, "%s\n|---|%s\n", head, strings.Repeat("--:|", len(m.Table.Headings))); err != nil {
		return err
	}
	for row, err := range m.Table.Rows {
		if err != nil {
			return err
		}
		line := "| " + row.Time.In(m.Calendar().Zone).Format(time.DateOnly) + " |"
		for _, cell := range row.Cells {
			if !math.IsNaN(cell.Value) {
				line += fmt.Sprintf(" %.1f", cell.Value)
			}
			line += " |"
		}
		if _, err := fmt.Fprintln(w, line); err != nil {
			return err
		}
	}
	return nil
}
