package datafile

import (
	"slices"
	"strconv"
	"strings"

	"kpiserver/internal/ingest/datafile/cell"
	"kpiserver/internal/ingest/datafile/table"
)

// sample holds the labels of all rows of a small file. Of a large one it holds
// all rows at some of the times, so that it still shows which columns tell
// apart the rows of one time, however the file is sorted.
type sample struct {
	columns  []*column
	rows     []sampleRow
	capacity int
	time     uint64 // a hash of the current row's time
	mask     uint64 // times with any of these bits are left out
	full     bool
	ids      map[*column][]uint64 // after close, a hash of each row's label
}

type sampleRow struct {
	time   uint64
	labels []string
}

func newSample(columns []*column) *sample {
	const mostRows, mostLabels = 30_000, 150_000
	return &sample{columns: columns, capacity: min(mostRows, mostLabels/max(len(columns), 1))}
}

// hash is FNV-1a with a final mix. It has no seed, so a file always reads the same.
func hash(sum uint64, text string) uint64 {
	sum ^= 14695981039346656037
	for i := range len(text) {
		sum = (sum ^ uint64(text[i])) * 1099511628211
	}
	return mix(sum)
}

func mix(sum uint64) uint64 {
	sum = (sum ^ sum>>32) * 0x9e3779b97f4a7c15
	return sum ^ sum>>29
}

func (s *sample) setTime(row *table.Row, columns []*column) {
	s.time = 0
	for _, c := range columns {
		s.time = hash(s.time, row.Cell(c.index))
	}
}

func (s *sample) offer(row *table.Row) {
	if s.full || s.time&s.mask != 0 {
		return
	}
	const longest = 100
	labels := make([]string, len(s.columns))
	for i, c := range s.columns {
		switch text := row.Cell(c.index); {
		case len(s.rows) > 0 && s.rows[len(s.rows)-1].labels[i] == text:
			labels[i] = s.rows[len(s.rows)-1].labels[i]
		case len(text) > longest:
			labels[i] = strconv.FormatUint(hash(0, text), 36)
		default:
			labels[i] = strings.Clone(text)
		}
	}
	if s.rows = append(s.rows, sampleRow{time: s.time, labels: labels}); len(s.rows) == s.capacity {
		s.thin()
	}
}

// thin drops about half of the times, unless too few are left for that.
func (s *sample) thin() {
	const fewestTimes = 8
	times := map[uint64]bool{}
	for _, row := range s.rows {
		times[row.time] = true
	}
	if s.full = len(times) < fewestTimes; !s.full {
		s.mask = s.mask<<1 | 1
		s.rows = slices.DeleteFunc(s.rows, func(row sampleRow) bool { return row.time&s.mask != 0 })
		s.full = len(s.rows) == s.capacity
	}
}

// close numbers the labels. Those that differ only in letter case count as
// one, unless that would make two rows the same.
func (s *sample) close() {
	s.ids = map[*column][]uint64{}
	folded := map[*column][]uint64{}
	for i, c := range s.columns {
		counts := map[string]int{}
		c.labels = newSpeller()
		for _, row := range s.rows {
			key := cell.Key(row.labels[i])
			lower := plainSpelling(key)
			s.ids[c], folded[c] = append(s.ids[c], hash(0, key)), append(folded[c], hash(0, lower))
			if counts[key]++; counts[key] > counts[c.labels.spellings[lower]] || counts[key] == 1 && c.labels.spellings[lower] == "" {
				c.labels.spellings[lower] = key
			}
		}
	}
	rows := s.distinctAtTimes(s.columns...)
	for _, c := range s.columns {
		exact := s.ids[c]
		if s.ids[c] = folded[c]; s.distinctAtTimes(s.columns...) < rows || c.name.isCode() {
			s.ids[c], c.labels.exact = exact, true
		}
	}
}

func (s *sample) has(c *column) bool { return s.ids[c] != nil }

// distinct counts the combinations of labels in the columns.
func (s *sample) distinct(columns ...*column) int {
	return s.countDistinct(make([]uint64, len(s.rows)), columns)
}

// distinctAtTimes counts the combinations of a time and labels in the columns.
func (s *sample) distinctAtTimes(columns ...*column) int {
	sums := make([]uint64, len(s.rows))
	for i, row := range s.rows {
		sums[i] = row.time
	}
	return s.countDistinct(sums, columns)
}

func (s *sample) countDistinct(sums []uint64, columns []*column) int {
	for _, c := range columns {
		for i, id := range s.ids[c] {
			sums[i] = mix(sums[i]) + id
		}
	}
	slices.Sort(sums)
	return len(slices.Compact(sums))
}

// follows reports whether rows that agree in the keys agree in c, with exceptions for one key in ten.
func (s *sample) follows(c *column, keys ...*column) bool {
	count := s.distinct(keys...)
	return s.distinct(append(slices.Clone(keys), c)...) <= count+count/10
}

// labelsOf gives the column's sampled cells in file order.
func (s *sample) labelsOf(c *column) []string {
	at := slices.Index(s.columns, c)
	var labels []string
	for i := 0; at >= 0 && i < len(s.rows); i++ {
		labels = append(labels, s.rows[i].labels[at])
	}
	return labels
}
