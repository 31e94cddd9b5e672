package views

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"kpiserver/model"
)

// boardYAML is the configuration of a board as it is shown, with its range and filters. static/tray.js writes the same form.
func boardYAML(board model.Board) string {
	var out strings.Builder
	key := cmp.Or(board.Key, strings.Trim(notInKeys.ReplaceAllString(strings.ToLower(board.Title), "-"), "-"), "board")
	fmt.Fprintf(&out, "boards:\n  %s:\n    title: %s\n", quoteYAML(key), quoteYAML(board.Title))
	if board.OwnSubtitle != "" {
		fmt.Fprintf(&out, "    subtitle: %s\n", quoteYAML(board.OwnSubtitle))
	}
	defaults := board.Request
	defaults.Title, defaults.Subtitle = "", ""
	if query := defaults.Query(); query != "" {
		fmt.Fprintf(&out, "    defaults: %s\n", quoteYAML(query))
	}
	out.WriteString("    tiles:\n")
	for _, tile := range board.Tiles {
		switch {
		case tile.IsHeading():
			fmt.Fprintf(&out, "      - heading: %s\n", quoteYAML(tile.Heading))
		case tile.Span == 1 && tile.Text == "":
			fmt.Fprintf(&out, "      - %s\n", quoteYAML(tile.Written))
		default:
			fmt.Fprintf(&out, "      - url: %s\n", quoteYAML(tile.Written))
		}
		if tile.Span > 1 {
			fmt.Fprintf(&out, "        span: %d\n", tile.Span)
		}
		if tile.Text != "" {
			fmt.Fprintf(&out, "        text: %s\n", quoteYAML(tile.Text))
		}
	}
	return out.String()
}

var (
	notInKeys      = regexp.MustCompile(`[^a-z0-9]+`)
	configVariable = regexp.MustCompile(`\$\{\w+\}`)
)

// quoteYAML relies on YAML having all of Go's escapes. A second $ keeps the configuration from reading a variable.
func quoteYAML(text string) string {
	return strconv.Quote(configVariable.ReplaceAllString(strings.ToValidUTF8(text, "\uFFFD"), "$$$0"))
}
