package datafile

import (
	"slices"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/feed"
	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/rules"
)

// labeller turns the cells of one classification into the keys of groups.
type labeller struct {
	*column
	missing *missingMarks
	texts   *columns.KeySet // the first that came
	known   []label         // by their codes
	spare   label           // of a later one
	totals  []string        // the keys that look like totals
}

// label is what a cell's text means.
type label struct {
	key    string // empty for no group
	bytes  []byte // the same
	number uint32 // see [feed.Row]
	filled bool
}

func newLabeller(l *layout, c *column) *labeller {
	return &labeller{column: c, missing: &l.missing, texts: columns.NewKeySet(), known: make([]label, 1)}
}

// keyOf is empty for no group. Its result may share memory with text.
func (b *labeller) keyOf(text string) string { return b.labelOf(text).key }

// labelOf returns what lasts until the next call.
func (b *labeller) labelOf(text string) *label {
	const mostKept = 1 << 12 // a file may have millions of order numbers
	code, found := b.texts.Code(text)
	switch {
	case found && b.known[code].filled:
		return &b.known[code]
	case !found && len(b.known) == mostKept:
		key := b.spell(text)
		b.spare = label{key: key, bytes: append(b.spare.bytes[:0], key...), number: feed.NoNumber}
		return &b.spare
	}
	code = b.texts.AddString(text)
	key := b.spell(strings.Clone(text))
	b.known = lengthened(b.known, b.texts.Len())
	b.known[code] = label{key: key, bytes: []byte(key), number: code, filled: true}
	if rules.LooksLikeTotal(key) && !slices.Contains(b.totals, key) {
		b.totals = append(b.totals, key)
	}
	return &b.known[code]
}

func (b *labeller) spell(text string) string {
	if b.meansNoGroup(text) {
		return ""
	}
	return b.labels.key(text)
}

// meansNoGroup accepts only the plainest words, as "NA" and "None" may be names.
func (b *labeller) meansNoGroup(text string) bool {
	const longestWord = 4
	return text == "" || b.missing.hasText(text) || len(text) <= longestWord && noGroupWords[cell.Fold(text)]
}
