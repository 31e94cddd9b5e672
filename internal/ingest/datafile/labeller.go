package datafile

import (
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/query/rules"
)

// labeller turns the cells of one classification into the keys of groups.
type labeller struct {
	*column
	missing *missingMarks
	byText  map[string]string
	recent  [256]recentLabel // by slotOf
	totals  []string         // the keys that look like totals
}

type recentLabel struct {
	text []byte
	key  []byte
}

func newLabeller(l *layout, c *column) *labeller {
	return &labeller{column: c, missing: &l.missing, byText: map[string]string{}}
}

// bytesOf is keyOf for every row. Most dimensions have few groups, which it
// finds several times faster than a map does. Its result lasts until the next call.
func (b *labeller) bytesOf(text string) []byte {
	if text == "" {
		return nil
	}
	recent := &b.recent[slotOf(text)]
	if string(recent.text) != text {
		recent.text = append(recent.text[:0], text...)
		recent.key = append(recent.key[:0], b.keyOf(text)...)
	}
	return recent.key
}

// slotOf is a cheap hash of the bytes in which labels tend to differ.
func slotOf(text string) uint8 {
	last := len(text) - 1
	return text[0]*7 + text[last/2]*29 + text[max(last-1, 0)]*11 + text[last] + uint8(last)*53
}

// keyOf is empty for no group. Its result may share memory with text.
func (b *labeller) keyOf(text string) string {
	const mostKept = 1 << 12 // a file may have millions of order numbers
	if key, known := b.byText[text]; known {
		return key
	}
	if b.meansNoGroup(text) {
		return ""
	}
	if len(b.byText) == mostKept {
		return b.labels.key(text)
	}
	text = strings.Clone(text)
	key := b.labels.key(text)
	b.byText[text] = key
	if rules.LooksLikeTotal(key) && !slices.Contains(b.totals, key) {
		b.totals = append(b.totals, key)
	}
	return key
}

// meansNoGroup accepts only the plainest words, as "NA" and "None" may be names.
func (b *labeller) meansNoGroup(text string) bool {
	const longestWord = 4
	return text == "" || b.missing.hasText(text) || len(text) <= longestWord && noGroupWords[cell.Fold(text)]
}
