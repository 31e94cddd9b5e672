package views

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"kpiserver/internal/ops/usage"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
	"kpiserver/templates"
)

func (jsonView) Report(w io.Writer, _ model.Site, report usage.Report) error {
	return json.NewEncoder(w).Encode(report)
}

func (csvView) Report(w io.Writer, _ model.Site, report usage.Report) error {
	c := newCSVWriter(w, "")
	c.text(byteOrderMark)
	c.textRow("of", "by", "name", "count", "errors", "calls", "rows", "time_ms", "database_ms", "worst_ms", "worst_trace")
	whole := func(n int64) string { return strconv.FormatInt(n, 10) }
	number := func(value float64) string { return string(kpi.AppendNumber(nil, value)) }
	for _, table := range report.Tables {
		for _, r := range table.Rows {
			c.textRow(table.Of, table.By, r.Name, whole(r.Count), whole(r.Errors), whole(r.Calls), whole(r.Rows),
				number(r.Time), number(r.DatabaseTime), number(r.WorstTime), r.WorstTrace)
		}
	}
	return c.flush()
}

// Report parses its template each time, as few servers are ever asked for it.
func (htmlView) Report(w io.Writer, site model.Site, report usage.Report) error {
	page, err := templates.Page("usage.html")
	if err != nil {
		return err
	}
	return page.Execute(w, usagePage{Report: report, Site: site, Columns: []usageColumn{
		{"time", "Total time"}, {"calls", "Calls"}, {"rows", "Rows"}, {"worst", "Slowest"},
	}})
}

type usagePage struct {
	usage.Report
	Site    model.Site
	Columns []usageColumn // those that it can be sorted by
}

type usageColumn struct {
	Order usage.Order
	Label string
}

func (usagePage) Count(n int64) string { return words.Count(n) }

func (usagePage) Heading(table usage.Table) string {
	return strings.ToUpper(table.Of[:1]) + table.Of[1:] + " by " + strings.Replace(table.By, "url", "URL", 1)
}

func (p usagePage) Link(suffix string, order usage.Order) string {
	return p.Site.Path(fmt.Sprintf("/-/usage%s?sort=%s&limit=%d", suffix, order, p.Limit))
}

// Target is the traced request that a row stands for, if it is one whole URL.
func (p usagePage) Target(table usage.Table, row usage.Row) string {
	switch {
	case table.By != "url" || row.Name == usage.Others || strings.HasSuffix(row.Name, "…"):
		return ""
	case strings.Contains(row.Name, "?"):
		return p.Site.Path(row.Name + "&trace=1")
	}
	return p.Site.Path(row.Name + "?trace=1")
}
