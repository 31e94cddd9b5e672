package views_test

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"kpiserver/internal/test/servertest"
	"kpiserver/kpi"
)

func cellsOf(t *testing.T, workbook, sheet string) []string {
	t.Helper()
	book, err := excelize.OpenReader(strings.NewReader(workbook))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := book.GetRows(sheet)
	if err != nil {
		t.Fatal(err)
	}
	return slices.Concat(rows...)
}

func TestTextInAWorkbookReadsBackAsItIs(t *testing.T) {
	const metric, unit = "m_x0041_", "u\x02_x0042_"
	texts := []string{"_x0041_", "_x005F_x0041_", "_x0041_x0042_", "_x0041\x01", "bell\a", "a\uFFFEb", "pos_x", "<&>\"", "a\r\nb", "雨𠮷"}
	data := servertest.Data{Metrics: []kpi.Metric{{Key: metric, Unit: unit}}}
	for _, text := range texts {
		data.Measurements = append(data.Measurements, kpi.Measurement{Metric: metric, Entity: text, Time: kpi.OneDay, Value: 1, Weight: 1})
	}
	server := servertest.StartWith(t, data)
	for _, c := range []struct {
		query, sheet string
		want         []string
	}{
		{"layout=wide", "Data", texts},
		{"layout=long", "Data", append([]string{metric}, texts...)},
		{"layout=wide", "About", []string{metric, unit}},
		{url.QueryEscape("p_x0041_") + "=1", "Error", []string{"p_x0041_"}},
	} {
		cells := cellsOf(t, server.Get(t, "/kpi/"+metric+".xlsx?"+c.query).Body, c.sheet)
		for _, text := range c.want {
			if !slices.Contains(cells, text) {
				t.Errorf("with %s, the sheet %s lacks %q in %q", c.query, c.sheet, text, cells)
			}
		}
	}
}
