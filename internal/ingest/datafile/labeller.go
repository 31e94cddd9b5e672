package datafile

import (
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/query/rules"
)

// labeller turns the cells of one classification into the keys of groups.
type labeller struct {
	*column
	missing  *missingMarks
	byText   map[string]string
	byNumber [][]byte // the keys that bytesOf has given; nil for the others
	spare    []byte
	totals   []string // the keys that look like totals
}

func newLabeller(l *layout, c *column) *labeller {
	return &labeller{column: c, missing: &l.missing, byText: map[string]string{}}
}

// bytesOf is a quicker keyOf for a text that a numberer has seen. Its result lasts until the next call.
func (b *labeller) bytesOf(text string, number uint32) []byte {
	if number == feed.NoNumber {
		b.spare = append(b.spare[:0], b.keyOf(text)...)
		return b.spare
	}
	if int(number) >= len(b.byNumber) || b.byNumber[number] == nil {
		b.byNumber = lengthened(b.byNumber, int(number)+1)
		b.byNumber[number] = append([]byte{}, b.keyOf(text)...)
	}
	return b.byNumber[number]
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
