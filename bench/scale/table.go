package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"kpiserver/bench/internal/hourly"
	"kpiserver/internal/text/words"
)

// row is one line of the table. A cell also gets the engine's smallest size.
type row struct {
	work, target string
	cell         func(r, smallest result) string
}

func rows() []row {
	return []row{
		{"Start-up to ready", "under 2 s", func(r, _ result) string { return duration(r.startUp) }},
		{"One entity, one month, cold", "", func(r, _ result) string { return duration(r.oneMonth) }},
		{"… a bare scan of its rows", "", func(r, _ result) string { return duration(r.oneMonthScan) }},
		{"… against the smallest size", "at most 1.5 ×", func(r, smallest result) string { return ratio(r.oneMonth, smallest.oneMonth) }},
		{"Monthly average of all entities by group, cold", "", func(r, _ result) string { return duration(r.average) }},
		{"… a bare scan", "", func(r, _ result) string { return duration(r.scan) }},
		{"… the database's `GROUP BY`", "", func(r, _ result) string { return duration(r.groupBy) }},
		{"… against the faster of those", "at most 1.3 ×", func(r, _ result) string { return ratio(r.average, min(r.scan, r.groupBy)) }},
		{"… for each million measurements", "level", func(r, _ result) string {
			return duration(r.average * 1e6 / time.Duration(r.entities*hourly.PerEntity))
		}},
		{"Long CSV, cold: rows", "", func(r, _ result) string { return words.Count(r.downloadRows) }},
		{"… first byte", "within 200 ms", func(r, _ result) string { return duration(r.download.FirstByte) }},
		{"… last byte", "", func(r, _ result) string { return duration(r.download.LastByte) }},
		{"… growth of memory, with a cache of " + downloadCache, "under 50 MB", func(r, _ result) string { return megabytes(r.downloadGrowth) }},
		{"Most resident memory, with a cache of " + megabytes(cacheMegabytes), "under " + megabytes(cacheMegabytes+200),
			func(r, _ result) string { return megabytes(r.peakMemory) }},
	}
}

// table is Markdown, with a column for each result. Sizes ascend within an engine.
func table(results []result) string {
	lines := [][]string{{"Work", "Must hold"}, {"---", "---"}}
	for _, r := range results {
		lines[0] = append(lines[0], fmt.Sprintf("%s, %g million", r.engine, float64(r.entities*hourly.PerEntity)/1e6))
		lines[1] = append(lines[1], "--:")
	}
	for _, row := range rows() {
		cells := []string{row.work, row.target}
		for _, r := range results {
			smallest := results[slices.IndexFunc(results, func(other result) bool { return other.engine == r.engine })]
			cells = append(cells, row.cell(r, smallest))
		}
		lines = append(lines, cells)
	}
	var text strings.Builder
	for _, cells := range lines {
		text.WriteString("| " + strings.Join(cells, " | ") + " |\n")
	}
	return text.String()
}

func duration(d time.Duration) string {
	switch {
	case d >= time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d >= 10*time.Millisecond:
		return fmt.Sprintf("%.0f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
}

func ratio(a, b time.Duration) string { return fmt.Sprintf("%.2f ×", a.Seconds()/b.Seconds()) }

func megabytes(n float64) string { return fmt.Sprintf("%.0f MB", n) }
