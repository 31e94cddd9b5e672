package acceptance

import (
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"kpiserver/facets"
	"kpiserver/handlers"
	"kpiserver/model"
	"kpiserver/views"
)

// spyingView notes the numbers that the view after it is about to show.
type spyingView struct {
	views.View
	shown *[][]float64
}

func (v spyingView) Write(w io.Writer, m *model.Model) error {
	shown := make([][]float64, len(m.Series))
	if m.Chart != nil {
		marks := m.Chart.Marks()
		slices.SortStableFunc(marks, func(a, b model.Mark) int { return int(a.Time - b.Time) })
		for _, mark := range marks {
			if !math.IsNaN(mark.Value) {
				shown[mark.Series] = append(shown[mark.Series], mark.Value)
			}
		}
	}
	*v.shown = shown
	return v.View.Write(w, m)
}

func everyView(visit func(facets.Facets)) {
	v := facets.Standard()
	for _, subject := range v.Subjects {
		for _, style := range v.Styles {
			for _, grouping := range v.Groupings {
				visit(facets.Facets{Subject: subject, Style: style, Grouping: grouping})
			}
		}
	}
}

func TestEveryTypeOfAURLHoldsTheSameNumbers(t *testing.T) {
	var drawn [][]float64
	server := startWatched(t, scriptData(variedData), func(o *handlers.Options) {
		o.Extend = func(r *handlers.Registry) {
			for _, name := range []string{"image", "html"} {
				r.Views[name] = spyingView{View: r.Views[name], shown: &drawn}
			}
		}
	})
	compared := 0
	everyView(func(f facets.Facets) {
		path := func(t string) string { return "/kpi/m/" + f.String() + t + "?p=80&tz=Asia/Tokyo&now=2021" }
		if f.Subject == facets.Values && f.Grouping != facets.Entities {
			return
		}
		asJSON := fromJSON(t, server.ok(t, path("json")))
		want := asJSON.columns()
		expect := func(suffix string, got [][]float64) {
			if compared++; !cmp.Equal(want, got) {
				t.Errorf("%s (-json +got):\n%s", path(suffix), cmp.Diff(want, got))
			}
		}
		if diff := cmp.Diff(asJSON, fromXML(t, server.ok(t, path("xml")))); diff != "" {
			t.Errorf("%s:\n%s", path("xml"), diff)
		}
		expect("csv", columnsOfRows(csvRows(server.ok(t, path("csv")))))
		expect("xlsx", columnsOfRows(rawRows(openWorkbook(t, server.ok(t, path("xlsx"))), "Data")))
		if f.Style == facets.Table {
			expect("html", columnsOfRows(tableRows(server.ok(t, path("html"))))[:len(want)]) // a lone series has its counts beside it
			return
		}
		for _, suffix := range []string{"png", "svg", "html"} {
			if status := server.get(path(suffix)).Code; status == 200 {
				expect(suffix, drawn)
			} else if f.Subject != facets.Values || status != 404 {
				t.Errorf("%s: status %d", path(suffix), status)
			}
		}
	})
	if compared < 1000 {
		t.Errorf("only %d replies were compared", compared)
	}
}

// tableRows returns a page's table as csvRows would, with the exact numbers that its cells carry.
func tableRows(page string) (rows [][]string) {
	_, table, _ := strings.Cut(page, "<thead>")
	table, _, _ = strings.Cut(table, "</table>")
	cell := regexp.MustCompile(`(?s)<t[dh][ >](?:[^<]|<[^/d]|</[^t])*(?:<data value="([^"]*)")?`)
	for _, row := range strings.Split(table, "<tr>")[1:] {
		var cells []string
		for _, found := range cell.FindAllStringSubmatch(row, -1) {
			cells = append(cells, found[1])
		}
		rows = append(rows, cells)
	}
	return rows
}
