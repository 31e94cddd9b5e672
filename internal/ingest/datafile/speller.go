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
	merged    [2]string         // the first spelling that was replaced, and by what
	plain     []byte            // of the latest key
}

func newSpeller() *speller { return &speller{spellings: map[string]string{}} }

// key may share memory with text.
func (s *speller) key(text string) string {
	key := text
	if !cell.IsKey(text) {
		key = cell.Key(text)
	}
	if s.exact {
		return key
	}
	s.plain = appendPlainSpelling(s.plain[:0], key)
	if len(s.plain) == 0 {
		return key
	}
	usual, known := s.spellings[string(s.plain)]
	if !known {
		usual = strings.Clone(key)
		s.spellings[string(s.plain)] = usual
	}
	if usual != key && s.merged[0] == "" {
		s.merged = [2]string{strings.Clone(key), usual}
	}
	return usual
}

// plainSpelling is the same for keys that differ in letter case or width, the kind of apostrophe, or a last period.
func plainSpelling(key string) string { return string(appendPlainSpelling(nil, key)) }

func appendPlainSpelling(buffer []byte, key string) []byte {
	if !cell.IsKey(key) { // it is more than ASCII
		key = strings.ReplaceAll(strings.ToLower(width.Fold.String(key)), "’", "'")
	}
	for _, c := range []byte(strings.TrimSuffix(key, ".")) {
		if c >= 'A' && c <= 'Z' {
			c += 'a' - 'A'
		}
		buffer = append(buffer, c)
	}
	return buffer
}
