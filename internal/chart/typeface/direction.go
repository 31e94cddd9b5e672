package typeface

import (
	"reflect"
	"slices"
	"strings"

	"github.com/go-text/typesetting/bidi"
	bidiclass "golang.org/x/text/unicode/bidi"
)

const (
	leftToRightMark = '\u200E'
	rightToLeftMark = '\u200F'
)

// RightToLeft reports whether a line runs from right to left. Its first letter
// decides, as with dir="auto" in HTML.
func RightToLeft(text string) bool {
	for _, r := range text {
		switch properties, _ := bidiclass.LookupRune(r); properties.Class() {
		case bidiclass.L:
			return false
		case bidiclass.R, bidiclass.AL:
			return true
		}
	}
	return false
}

// WithDirection gives a piece of a text the direction of the whole, by an
// invisible mark if it needs one.
func WithDirection(piece string, rightToLeft bool) string {
	switch {
	case RightToLeft(piece) == rightToLeft:
		return piece
	case rightToLeft:
		return string(rightToLeftMark) + piece
	}
	return string(leftToRightMark) + piece
}

// WithoutDirection undoes WithDirection.
func WithoutDirection(piece string) string {
	return strings.TrimLeft(piece, string(leftToRightMark)+string(rightToLeftMark))
}

// embeddingLevels returns each character's level by the Unicode bidirectional
// algorithm. Odd levels run from right to left.
func embeddingLevels(runes []rune) []int {
	direction := bidi.LeftToRight
	if RightToLeft(string(runes)) {
		direction = bidi.RightToLeft
	}
	var paragraph bidi.Paragraph
	// The levels are read from an unexported field. The exported runs join levels 0
	// and 2, which loses that a number belongs to the Hebrew before it and not to
	// the Latin after it.
	resolved := reflect.ValueOf(paragraph.Segment(runes, direction)).FieldByName("levels")
	levels := make([]int, len(runes))
	for i := range resolved.Len() {
		levels[i] = int(resolved.Index(i).Int())
	}
	return levels
}

// orderRuns turns runs from the order of reading to that from left to right.
func orderRuns(runs []run) {
	highest := 0
	for _, r := range runs {
		highest = max(highest, r.level)
	}
	for level := highest; level > 0; level-- {
		for start := 0; start < len(runs); start++ {
			end := start
			for end < len(runs) && runs[end].level >= level {
				end++
			}
			slices.Reverse(runs[start:end])
			start = end
		}
	}
}
