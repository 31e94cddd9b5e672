package acceptance

import (
	"encoding/json"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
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
	marks *[]model.Mark // may be nil
}

func (v spyingView) Write(w io.Writer, m *model.Model) error {
	shown := make([][]float64, len(m.Series))
	if m.Chart != nil {
		marks := m.Chart.Marks()
		slices.SortStableFunc(marks, func(a, b model.Mark) int {
			if a.Series != b.Series {
				return a.Series - b.Series
			}
			return int(a.Time - b.Time)
		})
		// An area draws a lone bucket in two halves.
		marks = slices.CompactFunc(marks, func(a, b model.Mark) bool { return m.Rolled != nil && a.Series == b.Series && a.Time == b.Time })
		if v.marks != nil {
			*v.marks = marks
		}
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

// valueColumn is the values of a long table, in its order.
func valueColumn(rows [][]string) (values []float64) {
	place := slices.Index(rows[0], "value")
	for _, row := range rows[1:] {
		if place < len(row) && row[place] != "" {
			values = append(values, must(strconv.ParseFloat(row[place], 64)))
		}
	}
	return values
}

// picksPoints is true of the styles whose pictures show only some of their numbers.
func picksPoints(style facets.Style) bool {
	return style == facets.Number || style == facets.Scorecard || style == facets.Control
}

func TestStylesThatPickPointsHoldTheSameNumbersInEveryType(t *testing.T) {
	var drawn [][]float64
	server := startWatched(t, scriptData(variedData), func(o *handlers.Options) {
		o.Extend = func(r *handlers.Registry) { r.Views["image"] = spyingView{View: r.Views["image"], shown: &drawn} }
	})
	everyView(func(f facets.Facets) {
		if !picksPoints(f.Style) || f.Subject == facets.Values {
			return
		}
		path := func(t string) string { return "/kpi/m/" + f.String() + t + "?p=80&layout=long&now=2021" }
		asJSON := fromJSON(t, server.ok(t, path("json")))
		if diff := cmp.Diff(asJSON, fromXML(t, server.ok(t, path("xml")))); diff != "" {
			t.Errorf("%s:\n%s", path("xml"), diff)
		}
		want := slices.Sorted(slices.Values(slices.Concat(asJSON.columns()...)))
		for suffix, rows := range map[string][][]string{
			"csv": csvRows(server.ok(t, path("csv"))), "xlsx": rawRows(openWorkbook(t, server.ok(t, path("xlsx"))), "Data"),
		} {
			if got := slices.Sorted(slices.Values(valueColumn(rows))); len(got) == 0 || !slices.Equal(got, want) {
				t.Errorf("%s has %v, want %v", path(suffix), got, want)
			}
		}
		server.ok(t, path("png"))
		shown := slices.Concat(drawn...)
		if len(shown) == 0 || slices.ContainsFunc(shown, func(value float64) bool { return !slices.Contains(want, value) }) {
			t.Errorf("%s shows %v, want some of %v", path("png"), shown, want)
		}
	})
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
		if f.Subject == facets.Values && f.Grouping != facets.Entities || picksPoints(f.Style) {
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

// questionData has two metrics in one unit and a third in another.
const questionData = `metric m unit=kg rollup=sum
metric plan unit=kg rollup=sum
metric cost unit=EUR rollup=sum
group region North a b
group region South c
load m a 2020-01-01 1d 1 2.5 _ 4 9 6 7 12 3 3
load m b 2020-01-01 1d 8 1 2 _ 3 1 4 2 5 11
load m c 2020-01-01 1d 2 4 10 3 1 5 2 8 6 4
load plan a 2020-01-01 1d 5 5 5 5 6 6 6 6 7 7
load plan c 2020-01-01 1d 3 3 3 4 4 4 5 5 5 6
load cost a 2020-01-01 1d 90 80 70 60 75 85 95 65 55 45
load cost c 2020-01-01 1d 10 30 20 50 40 70 60 90 80 15`

func TestPicturesOfQuestionsHoldTheNumbersOfTheirJSON(t *testing.T) {
	var drawn [][]float64
	var marks []model.Mark
	server := startWatched(t, scriptData(questionData), func(o *handlers.Options) {
		o.Extend = func(r *handlers.Registry) {
			for _, name := range []string{"image", "html"} {
				r.Views[name] = spyingView{View: r.Views[name], shown: &drawn, marks: &marks}
			}
		}
	})
	questions := []string{
		"every=day", "every=day&compare=previous", "every=day&compare=2d&as=change", "every=day&as=percent_change",
		"every=day&as=share", "every=day&as=index", "every=day&as=running&reset=month", "every=day&window=3",
		"every=day&smooth=2", "every=day&target=plan..", "every=week&week_start=sunday",
		"every=quarter&year_start=february", "every=all&compare=previous", "every=day&sort=-value&limit=1&others=1",
	}
	for _, metrics := range []string{"m", "m,plan", "m,cost,plan"} {
		for _, view := range []string{"line/all", "points/groups", "bars/groups", "area/groups", "heatmap/groups", "spark/entities", "rank/groups"} {
			for _, question := range questions {
				if view == "rank/groups" && !strings.HasPrefix(question, "every=all") {
					continue // it would draw the latest bucket only
				}
				path := func(suffix string) string {
					return "/kpi/" + metrics + "/sum/" + view + "." + suffix + "?from=2020-01-06&to=2020-01-10&now=2021&height=800&" + question
				}
				body := server.ok(t, path("json"))
				for _, suffix := range []string{"svg", "html"} {
					server.ok(t, path(suffix))
					if diff := cmp.Diff(fromJSON(t, body).columns(), drawn); diff != "" {
						t.Errorf("%s (-json +drawn):\n%s", path(suffix), diff)
					}
					if diff := cmp.Diff(heldAgainstInJSON(t, body), heldAgainstInMarks(marks)); diff != "" {
						t.Errorf("%s (-json +drawn):\n%s", path(suffix), diff)
					}
				}
			}
		}
	}
}

// heldAgainstInJSON lists, by series, the earlier value and the lower target of each point that has a value.
func heldAgainstInJSON(t *testing.T, body string) map[int][]float64 {
	t.Helper()
	var parsed struct {
		Series []struct {
			Points []struct {
				Value     *float64 `json:"value"`
				Earlier   *float64 `json:"earlier"`
				TargetMin *float64 `json:"target_min"`
			} `json:"points"`
		} `json:"series"`
	}
	if err := json.Unmarshal([]byte(body), &parsed); err != nil {
		t.Fatal(err)
	}
	found := map[int][]float64{}
	for i, series := range parsed.Series {
		for _, p := range series.Points {
			for _, number := range []*float64{p.Earlier, p.TargetMin} {
				if p.Value != nil && number != nil {
					found[i] = append(found[i], *number)
				}
			}
		}
	}
	return found
}

func heldAgainstInMarks(marks []model.Mark) map[int][]float64 {
	found := map[int][]float64{}
	for _, mark := range marks {
		if mark.Comparison != nil && !math.IsNaN(mark.Comparison.Earlier) {
			found[mark.Series] = append(found[mark.Series], mark.Comparison.Earlier)
		}
		if mark.Target.Min.Valid {
			found[mark.Series] = append(found[mark.Series], mark.Target.Min.Value)
		}
	}
	return found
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
