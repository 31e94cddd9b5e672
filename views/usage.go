package views

import (
	"encoding/json"
	"io"
	"strconv"

	"kpiserver/internal/usage"
	"kpiserver/kpi"
	"kpiserver/model"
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
