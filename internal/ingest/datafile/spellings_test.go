package datafile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// scribe writes one made-up data set in a random shape and spelling.
type scribe struct {
	*rand.Rand
	separator, decimal, thousands, quote string
	want                                 []string
}

func pick[T any](s *scribe, choices ...T) T { return choices[s.IntN(len(choices))] }

func (s *scribe) number(metric, entity string, at time.Time, scale int) string {
	if s.IntN(8) == 0 {
		return pick(s, "", "NA", "n/a", "-", "NULL")
	}
	value := float64(s.IntN(scale)-scale/10) / 4
	s.want = append(s.want, fmt.Sprintf("%s %s %s %s", metric, entity, at.Format(time.DateOnly), strconv.FormatFloat(value, 'f', -1, 64)))
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(value, 'f', -1, 64), ".")
	if digits := strings.TrimPrefix(whole, "-"); len(digits) > 3 {
		whole = whole[:len(whole)-3] + s.thousands + whole[len(whole)-3:]
	}
	return strings.TrimSuffix(whole+s.decimal+fraction, s.decimal)
}

func (s *scribe) rows() [][]string {
	spelling, months := pick(s, "2006-01-02", "02/01/2006", "1/2/2006", "02.01.06", "2 Jan 2006", "Jan 2, 2006", "2006-01-02 15:04:05"), 0
	times := []time.Time{time.Date(1990+s.IntN(30), 1, 13+s.IntN(9), 0, 0, 0, 0, time.UTC)}
	if s.IntN(2) == 0 {
		spelling, months = pick(s, "2006", "2006-01", "Jan-06", "January 2006"), 1
		if times[0] = times[0].AddDate(0, 0, 1-times[0].Day()); spelling == "2006" {
			months = 12
		}
	}
	for range 2 + s.IntN(20) {
		times = append(times, times[len(times)-1].AddDate(0, months, 1-min(months, 1)))
	}
	timeHeader, entityHeader := pick(s, "date", "Period", "Zeitraum", "TIME"), pick(s, "site", "Country", "Filiale", "Ville")
	entities, metrics := []string{"Oslo", "Bonn, Rhein", "São Paulo"}[:1+s.IntN(3)], []string{"rain", "Wind speed", "n"}[:1+s.IntN(3)]
	scale := pick(s, 40, 9000, 400_000)
	switch s.IntN(3) {
	case 0:
		return s.across(entityHeader, entities, metrics, times, spelling, scale)
	case 1:
		rows := [][]string{{timeHeader, entityHeader, "variable", "value"}}
		for i := range len(times) * len(entities) * len(metrics) {
			at, entity, metric := times[i%len(times)], entities[i/len(times)%len(entities)], metrics[i/len(times)/len(entities)]
			rows = append(rows, []string{at.Format(spelling), entity, metric, s.number(metric, entity, at, scale)})
		}
		return s.shuffled(rows)
	}
	rows := [][]string{append([]string{timeHeader, entityHeader}, metrics...)}
	for i := range len(times) * len(entities) {
		at, entity := times[i/len(entities)], entities[i%len(entities)]
		row := []string{at.Format(spelling), entity}
		for _, metric := range metrics {
			row = append(row, s.number(metric, entity, at, scale))
		}
		rows = append(rows, row)
	}
	return s.shuffled(rows)
}

func (s *scribe) across(entityHeader string, entities, metrics []string, times []time.Time, spelling string, scale int) [][]string {
	rows := [][]string{{entityHeader, "indicator"}}
	for _, at := range times {
		rows[0] = append(rows[0], at.Format(spelling))
	}
	for i := range len(entities) * len(metrics) {
		row := []string{entities[i/len(metrics)], metrics[i%len(metrics)]}
		for _, at := range times {
			row = append(row, s.number(row[1], row[0], at, scale))
		}
		rows = append(rows, row)
	}
	return rows
}

// shuffled puts the columns in another order.
func (s *scribe) shuffled(rows [][]string) [][]string {
	s.Shuffle(len(rows[0]), func(a, b int) {
		for _, row := range rows {
			row[a], row[b] = row[b], row[a]
		}
	})
	return rows
}

func (s *scribe) file() string {
	rows := s.rows()
	above := pick(s, nil, [][]string{{"Report, 2020"}}, [][]string{{"Source", "Office"}, {"Exported", "2024-05-05"}, {"Rows", "12"}, {""}}, [][]string{{"# a note"}})
	below := pick(s, nil, [][]string{{""}, {"Source: Office"}}, [][]string{{"", "", ""}}, [][]string{{"* provisional"}})
	var text strings.Builder
	padding, end := pick(s, "", "", " "), pick(s, "\n", "\r\n", s.separator+"\n")
	for _, row := range slices.Concat(above, rows, below) {
		for i, content := range row {
			if row[i] = s.quote + content + s.quote; strings.Contains(content, s.separator) {
				row[i] = `"` + content + `"`
			}
		}
		text.WriteString(strings.Join(row, s.separator+padding) + end)
	}
	return text.String()
}

func TestEverySpellingGivesTheSameMeasurements(t *testing.T) {
	for seed := range uint64(800) {
		s := &scribe{Rand: rand.New(rand.NewPCG(seed, 1))}
		s.separator, s.decimal, s.quote = pick(s, ",", ";", "\t", "|"), pick(s, ".", ","), pick(s, "", `"`)
		s.thousands = pick(s, "", "\u00a0", string(otherMark(s.decimal[0])))
		content := s.file()
		got, err := readText(t, content)
		if err != nil && (len(s.want) == 0 || strings.Contains(err.Error(), "add --d")) {
			continue // the chance values leave it open
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, content)
		}
		if !slices.Equal(slices.Sorted(slices.Values(got.lines())), slices.Sorted(slices.Values(s.want))) {
			t.Fatalf("seed %d: got %s\n%s", seed, got, content)
		}
	}
}
