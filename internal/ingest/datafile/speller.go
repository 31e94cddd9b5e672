package datafile

import (
	"strings"

	"golang.org/x/text/width"

	"kpiserver/internal/ingest/datafile/cell"
)

// speller turns a column's cells into keys, giving those that differ only in
// letter case their commonest spelling.
type speller struct {
	exact     bool              // letter case tells labels apart
	spellings map[string]string // by plainSpelling
	usual     map[string]bool   // the spellings that key has given, which it need not fold again
	merged    [2]string         // the first spelling that was replaced, and by what
}

func newSpeller() *speller { return &speller{spellings: map[string]string{}, usual: map[string]bool{}} }

// key may share memory with text.
func (s *speller) key(text string) string {
	if cell.IsKey(text) && (s.exact || s.usual[text]) {
		return text
	}
	key := cell.Key(text)
	if s.exact || len(key) <= 1 && plainSpelling(key) == "" {
		return key
	}
	lower := plainSpelling(key)
	usual, known := s.spellings[lower]
	if !known {
		s.spellings[lower] = key
		return key
	}
	s.usual[usual] = true
	if usual != key && s.merged[0] == "" {
		s.merged = [2]string{key, usual}
	}
	return usual
}

// plainSpelling is the same for keys that differ in letter case or width, the kind of apostrophe, or a last period.
func plainSpelling(key string) string {
	return strings.TrimSuffix(strings.ReplaceAll(strings.ToLower(width.Fold.String(key)), "’", "'"), ".")
}
