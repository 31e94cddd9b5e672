package pptx

import (
	"html"
	"math"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/width"
)

// clean drops broken UTF-8 and the characters that XML forbids.
func clean(text string) string {
	return strings.Map(func(c rune) rune {
		if c < ' ' && c != '\t' && c != '\n' && c != '\r' || c == 0xFFFE || c == 0xFFFF {
			return -1
		}
		return c
	}, strings.ToValidUTF8(text, ""))
}

// escape makes text fit for an element or an attribute.
func escape(text string) string { return html.EscapeString(clean(text)) }

// cellEscape matches the start of what a spreadsheet would decode, as it reads _x0041_ as A.
var cellEscape = regexp.MustCompile(`_(x[0-9A-Fa-f]{4})`)

// escapeCell is escape for a workbook's cell and for a chart's copy of it.
func escapeCell(text string) string {
	return escape(cellEscape.ReplaceAllString(clean(text), "_x005F_$1"))
}

func oneLine(text string) string { return strings.Join(strings.Fields(clean(text)), " ") }

// paragraph is text without a line break.
type paragraph struct {
	Text string
	// RightToLeft is the tag of a language that is written so, or empty.
	// PowerPoint places punctuation by the language.
	RightToLeft string
}

// paragraphOf takes the direction from the first letter that has one.
func paragraphOf(text string) paragraph {
	for _, c := range text {
		switch properties, _ := bidi.LookupRune(c); properties.Class() {
		case bidi.L:
			return paragraph{Text: text}
		case bidi.R:
			return paragraph{Text: text, RightToLeft: "he-IL"}
		case bidi.AL:
			return paragraph{Text: text, RightToLeft: "ar-SA"}
		}
	}
	return paragraph{Text: text}
}

// sizes are those that a text may be set in, in points.
type sizes struct{ usual, least int }

// block is text that has been made to fit.
type block struct {
	Paragraphs []paragraph
	Size       int
	height     float64
}

const lineSpacing = 1.2

// fit sets text in the largest size at which it fits, and cuts its end if there
// is none. A program that shows a deck shrinks text only when that is edited.
func fit(text string, room box, allowed sizes) block {
	var b block
	for size := allowed.usual; size >= allowed.least; size-- {
		var whole bool
		b, whole = set(text, room, size)
		if whole {
			break
		}
	}
	return b
}

// set returns as much of a text as has room, and whether that is all.
func set(text string, room box, size int) (b block, whole bool) {
	b.Size = size
	lineHeight := float64(size) * lineSpacing
	free := int(room.Height / lineHeight)
	for written := range strings.Lines(text) {
		written = oneLine(written)
		if written == "" {
			continue
		}
		if free == 0 {
			b.markCut()
			return b, false
		}
		lines, end := wrap(written, room.Width/float64(size), free)
		b.Paragraphs = append(b.Paragraphs, paragraphOf(written[:end]))
		b.height += math.Ceil(float64(lines) * lineHeight)
		free -= lines
		if end < len(written) {
			b.markCut()
			return b, false
		}
	}
	return b, true
}

func (b *block) markCut() {
	if last := len(b.Paragraphs) - 1; last >= 0 {
		b.Paragraphs[last].Text = strings.TrimRight(b.Paragraphs[last].Text, " ,;:") + "…"
	}
}

// wrap counts the lines that a text takes, up to most, and returns where the last one ends.
// The room is in ems, of which one is kept for an ellipsis.
func wrap(text string, room float64, most int) (lines, end int) {
	for end < len(text) && lines < most {
		end += lineLength(text[end:], room-1)
		lines++
	}
	return lines, end
}

// lineLength is how many bytes go on a line. It breaks after a space or a wide character, if there is one.
func lineLength(text string, room float64) int {
	used, lastBreak := 0.0, 0
	for i, c := range text {
		used += advance(c)
		switch {
		case c == ' ':
			lastBreak = i + 1
		case used > room && lastBreak > 0:
			return lastBreak
		case used > room && i > 0:
			return i
		case isWide(c):
			lastBreak = i + len(string(c))
		}
	}
	return len(text)
}

func isWide(c rune) bool {
	kind := width.LookupRune(c).Kind()
	return kind == width.EastAsianWide || kind == width.EastAsianFullwidth
}

// advance is a generous guess at a character's width in ems, as the reader's font is not known.
func advance(c rune) float64 {
	switch {
	case unicode.In(c, unicode.Mn, unicode.Cf):
		return 0
	case strings.ContainsRune(" .,:;'!|·ijlI", c):
		return 0.3
	case strings.ContainsRune("ftr()-/", c):
		return 0.42
	case isWide(c) || strings.ContainsRune("mwMW@%…—", c):
		return 1
	case unicode.IsUpper(c):
		return 0.76
	}
	return 0.62
}
