package typeface

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/bidi"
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

func classOf(r rune) bidi.Class {
	properties, _ := bidi.LookupRune(r)
	return properties.Class()
}

func rightToLeft(r rune) bool {
	const firstHebrew = 0x590
	return r >= firstHebrew && (classOf(r) == bidi.R || classOf(r) == bidi.AL)
}

func isDigit(r rune) bool { return classOf(r) == bidi.EN || classOf(r) == bidi.AN }

// visualOrder joins Arabic letters and turns Arabic and Hebrew phrases around,
// within a line that runs from left to right.
func visualOrder(text string) string {
	if !strings.ContainsFunc(text, rightToLeft) {
		return text
	}
	runes := joinArabic([]rune(text))
	for start := 0; start < len(runes); start++ {
		if rightToLeft(runes[start]) {
			length := phraseLength(runes[start:])
			reversePhrase(runes[start : start+length])
			start += length - 1
		}
	}
	return string(runes)
}

// phraseLength reaches to the last letter, digit or paired bracket before text
// that runs the other way.
func phraseLength(runes []rune) (length int) {
	opened := false
	for i, r := range runes {
		if classOf(r) == bidi.L {
			break
		}
		if rightToLeft(r) || isDigit(r) || classOf(r) == bidi.NSM || opened && r == ')' {
			length = i + 1
		}
		opened = opened || r == '('
	}
	return length
}

// reversePhrase mirrors brackets and keeps numbers in their order.
func reversePhrase(phrase []rune) {
	const brackets, mirrored = "()[]<>{}", ")(][><}{"
	slices.Reverse(phrase)
	for i := 0; i < len(phrase); i++ {
		if at := strings.IndexRune(brackets, phrase[i]); at >= 0 {
			phrase[i] = rune(mirrored[at])
		}
		end := i
		for end < len(phrase) && (isDigit(phrase[end]) ||
			end > i && end+1 < len(phrase) && strings.ContainsRune(".,:/", phrase[end]) && isDigit(phrase[end+1])) {
			end++
		}
		slices.Reverse(phrase[i:end])
		i = max(i, end-1)
	}
}

// arabicForms gives for a letter, or lam with alef, its isolated and final
// forms, then its initial and medial ones if it joins the next letter.
// Unicode lists them in that order.
var arabicForms = sync.OnceValue(func() map[string][]rune {
	forms := map[string][]rune{}
	for _, block := range [][2]rune{{0xFB50, 0xFBB1}, {0xFBFC, 0xFBFF}, {0xFE81, 0xFEFC}} {
		for r := block[0]; r <= block[1]; r++ {
			letter := norm.NFKC.String(string(r))
			forms[letter] = append(forms[letter], r)
		}
	}
	return forms
})

func joinArabic(runes []rune) (joined []rune) {
	const final, initial = 1, 2
	previous := -1 // the place in joined of a letter that can join the next
	for i := 0; i < len(runes); i++ {
		forms := arabicForms()[string(runes[i:min(i+2, len(runes))])]
		if forms != nil {
			i++
		} else if forms = arabicForms()[string(runes[i])]; forms == nil {
			if classOf(runes[i]) != bidi.NSM {
				previous = -1
			}
			joined = append(joined, runes[i])
			continue
		}
		form := forms[0]
		if previous >= 0 && len(forms) > final {
			joined[previous] += initial
			form = forms[final]
		}
		previous = -1
		if len(forms) > initial {
			previous = len(joined)
		}
		joined = append(joined, form)
	}
	return joined
}
