package typeface

import (
	"strings"
	"unicode"

	"github.com/go-text/typesetting/language"
	"github.com/go-text/typesetting/segmenter"
	"golang.org/x/text/unicode/norm"
)

// Clean makes any text one line that every format can hold: white space is one
// space, accents are composed, and control characters are gone.
func Clean(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), r == 0xFFFE, r == 0xFFFF, r > 0x2000 && unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, text)
	if strings.Contains(text, "  ") {
		text = strings.Join(strings.Fields(text), " ")
	}
	return norm.NFC.String(strings.TrimSpace(text))
}

// invisible characters, such as joiners, take no glyph.
func invisible(r rune) bool {
	const softHyphen = 0xAD
	return r >= softHyphen && unicode.In(r, unicode.Cf, unicode.Variation_Selector)
}

// firstMark is the first character that depends on its neighbours.
const firstMark = 0x300

// needsShaping reports whether a character's glyph or place depends on its
// neighbours by more than kerning.
func needsShaping(r rune) bool {
	switch {
	case r < firstMark,
		0x370 <= r && r <= 0x482,   // Greek and Cyrillic
		0x3041 <= r && r <= 0x3096, // hiragana
		0x30A0 <= r && r <= 0xA4CF, // katakana to Han and Yi
		0xAC00 <= r && r <= 0xD7FF: // Hangul
		return false
	case 0x590 <= r && r <= 0x109F, r == rightToLeftMark: // Hebrew to Myanmar, with their punctuation
		return true
	case unicode.IsMark(r):
		return !invisible(r)
	}
	switch language.LookupScript(r) {
	case language.Common, language.Inherited, language.Unknown, language.Latin, language.Greek, language.Cyrillic,
		language.Armenian, language.Georgian, language.Ethiopic, language.Braille,
		language.Han, language.Hiragana, language.Katakana, language.Hangul, language.Bopomofo:
		return false
	}
	return true
}

// scriptOf is the script of the first character that has one of its own.
func scriptOf(runes []rune) language.Script {
	for _, r := range runes {
		if script := language.LookupScript(r); script.Strong() {
			return script
		}
	}
	return language.Common
}

// Boundaries returns the byte offsets at which text can be cut, from 0 to its
// length. No cut splits a grapheme cluster or parts a vowel from its consonant.
func Boundaries(text string) []int {
	offsets := make([]int, 0, len(text)+1)
	for offset := range text {
		offsets = append(offsets, offset)
	}
	if !strings.ContainsFunc(text, mayCombine) {
		return append(offsets, len(text))
	}
	runes := []rune(text)
	var cuts []int
	for _, start := range clusterStarts(runes) {
		if start == 0 || !oneSyllable(runes[start-1], runes[start]) {
			cuts = append(cuts, offsets[start])
		}
	}
	return append(cuts, len(text))
}

// oneSyllable reports whether a vowel of Thai or Lao stands before or after its
// consonant. Unicode counts such a vowel as a cluster of its own.
func oneSyllable(first, second rune) bool {
	const followingVowels = "ะาๅະາ"
	return unicode.Is(unicode.Logical_Order_Exception, first) || strings.ContainsRune(followingVowels, second)
}

// mayCombine is false for common characters that are clusters on their own.
func mayCombine(r rune) bool {
	return r >= firstMark &&
		!unicode.In(r, unicode.Ll, unicode.Lu, unicode.Unified_Ideograph, unicode.Hiragana, unicode.Katakana, unicode.P)
}

func clusterStarts(runes []rune) (starts []int) {
	var clusters segmenter.Segmenter
	clusters.Init(runes)
	for each := clusters.GraphemeIterator(); each.Next(); {
		starts = append(starts, each.Grapheme().Offset)
	}
	return starts
}
