package chart

import (
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"kpiserver/internal/chart/typeface"
)

const ellipsis = "…"

// width is 0 on a bare sheet, where text takes no room.
func (s *sheet) width(text string, style typeStyle) float64 {
	if s.bare {
		return 0
	}
	return s.fonts.set.Width(text, style.bold) * style.size
}

func (s *sheet) widest(texts []string, style typeStyle) (widest float64) {
	for _, text := range texts {
		widest = max(widest, s.width(text, style))
	}
	return widest
}

// mostClusters returns the largest n up to limit for which version(n) fits, or 0.
func (s *sheet) mostClusters(limit int, style typeStyle, room float64, version func(n int) string) int {
	return sort.Search(limit, func(n int) bool { return s.width(version(n+1), style) > room })
}

// shorten drops the middle of a text that is too long, since names often differ
// only at their ends.
func (s *sheet) shorten(text string, style typeStyle, room float64) string {
	if s.width(text, style) <= room {
		return text
	}
	cuts := typeface.Boundaries(text)
	clusters := len(cuts) - 1
	rightToLeft := typeface.RightToLeft(text)
	version := func(n int) string {
		tail := n * 2 / 5
		short := strings.TrimSpace(text[:cuts[n-tail]]) + ellipsis + strings.TrimSpace(text[cuts[clusters-tail]:])
		return typeface.WithDirection(short, rightToLeft)
	}
	if n := s.mostClusters(clusters, style, room, version); n > 0 {
		return version(n)
	}
	return ""
}

// wrap breaks text into lines, and shortens the last if it needs more than most.
// Every line runs in the direction of the whole text.
func (s *sheet) wrap(text string, style typeStyle, room float64, most int) (lines []string, whole bool) {
	rightToLeft := typeface.RightToLeft(text)
	directed := func(line string) string { return typeface.WithDirection(line, rightToLeft) }
	for text != "" && len(lines) < most {
		if s.width(directed(text), style) <= room {
			return append(lines, directed(text)), true
		}
		cuts := typeface.Boundaries(text)
		clusters := len(cuts) - 1
		if len(lines) == most-1 {
			version := func(n int) string { return directed(strings.TrimRight(text[:cuts[n]], " ,;:·") + ellipsis) }
			return append(lines, version(s.mostClusters(clusters, style, room, version))), false
		}
		n := max(s.mostClusters(clusters, style, room, func(n int) string { return directed(text[:cuts[n]]) }), 1)
		line := breakAfter(text[:cuts[n]], text)
		if !slices.Contains(cuts, len(line)) { // an accent sits on the hyphen
			line = text[:cuts[n]]
		}
		lines = append(lines, directed(strings.TrimRight(line, " ·")))
		text = strings.TrimLeft(text[len(line):], " ·")
	}
	return lines, text == ""
}

// wrapAtSpaces sets a name on up to two lines, and reports whether that cuts no word.
func (s *sheet) wrapAtSpaces(name string, style typeStyle, room float64) (lines []string, whole bool) {
	lines, whole = s.wrap(name, style, room, 2)
	if !whole || len(lines) < 2 {
		return lines, whole
	}
	return lines, strings.HasPrefix(name, typeface.WithoutDirection(lines[0])+" ")
}

// breakAfter cuts back a start of text to the end of a phrase or a word, if
// that does not leave the line too short.
func breakAfter(start, text string) string {
	if at := strings.LastIndex(start, " · "); at > len(start)/2 {
		return start[:at]
	}
	if strings.HasPrefix(text[len(start):], " ") {
		return start
	}
	if at := strings.LastIndexByte(start, ' '); at > len(start)/3 {
		return start[:at]
	}
	if at := strings.LastIndexAny(start, "-_/."); at > len(start)/3 {
		return start[:at+1]
	}
	return start
}

// mentions reports whether the title or subtitle has a phrase as whole words.
func mentions(spec Spec, phrase string) bool {
	inWord := func(r rune, _ int) bool { return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) }
	text, phrase := strings.ToLower(spec.Title+" "+spec.Subtitle), strings.ToLower(phrase)
	for from := 0; phrase != ""; from++ {
		at := strings.Index(text[from:], phrase)
		if at < 0 {
			return false
		}
		from += at
		if !inWord(utf8.DecodeLastRuneInString(text[:from])) && !inWord(utf8.DecodeRuneInString(text[from+len(phrase):])) {
			break
		}
	}
	return true
}
