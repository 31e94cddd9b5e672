package acceptance

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"kpiserver"
	"kpiserver/facets"
	"kpiserver/handlers"
	"kpiserver/model"
)

const oneRow = `handlers:
  - type: [png, svg, pdf]
    subject: values
    style: [line, points, bars]
    grouping: entities
    command: values
    presentations: [titles, chart]
    view: image
`

func withTable(text string) func(*handlers.Options) {
	return func(o *handlers.Options) { o.Table = text }
}

func TestTheTableDecidesWhatExists(t *testing.T) {
	const added = "  - {type: csv, subject: max, style: line, grouping: all, command: rollup, presentations: table, view: csv}\n"
	for table, want := range map[string][]int{oneRow: {200, 404, 404}, oneRow + added: {200, 404, 200}} {
		server := startWatched(t, scriptData(variedData), withTable(table))
		for i, path := range []string{"/kpi/m.png", "/kpi/m.json", "/kpi/m/max/line/all.csv"} {
			if got := server.get(path).Code; got != want[i] {
				t.Errorf("%s is %d with the table\n%s", path, got, table)
			}
		}
	}
}

func TestTheFirstRowWins(t *testing.T) {
	const untitled = "handlers:\n  - {type: svg, subject: values, style: line, grouping: entities, command: values, presentations: chart, view: image}\n"
	server := startWatched(t, scriptData(variedData), withTable(untitled+strings.TrimPrefix(oneRow, "handlers:\n")))
	if strings.Contains(server.ok(t, "/kpi/m.svg"), ">m<") || !strings.Contains(server.ok(t, "/kpi/m/values/points.svg"), ">m<") {
		t.Error("the first row did not take just its own facets")
	}
}

func TestABadTableStopsStartUp(t *testing.T) {
	for _, test := range []struct{ old, replacement, want string }{
		{"presentations:", "presentation:", `line 7: handlers has no key "presentation". Did you mean "presentations"?`},
		{"view: image", "view: imgae", `line 2: there is no view "imgae". Did you mean "image"?`},
		{"view: image", "", "the row names no view"},
		{"svg", "gif", `there is no type "gif"`},
		{"bars", "table", "the presentation chart cannot serve values/table/entities.png"},
		{"pdf", "csv", "the view image cannot serve values/line/entities.csv"},
		{"grouping: entities", "grouping: all", "the command values cannot serve values/line/all.png"},
		{"titles, chart", "titles", "the view image needs the presentation chart"},
		{"titles, chart", "chart, chart", "named twice"},
		{"subject: values", "subject: {a: b}", "line 3: subject must be a list"},
		{oneRow, "", "there is no row"},
	} {
		_, err := openWatched(t, scriptData(variedData), withTable(strings.Replace(oneRow, test.old, test.replacement, 1)))
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("with %q: got %v, want %s", test.replacement, err, test.want)
		}
	}
}

// namesView is a view of a type that the product lacks.
type namesView struct{}

func (namesView) Needs() []string               { return nil }
func (namesView) Supports(f facets.Facets) bool { return f.Type == "txt" }

func (namesView) Write(w io.Writer, m *model.Model) error {
	_, err := fmt.Fprint(w, m.Series[0].Name)
	return err
}

func TestANewViewIsOneRegistrationAndOneRow(t *testing.T) {
	server := startWatched(t, scriptData(variedData), func(o *handlers.Options) {
		o.Table = kpiserver.HandlerTable() + "  - {type: txt, subject: values, style: line, grouping: entities, command: values, view: names}\n"
		o.Extend = func(r *handlers.Registry) {
			r.Vocabulary.Formats = append(r.Vocabulary.Formats, facets.Format{Type: "txt", ContentType: "text/plain"})
			r.Views["names"] = namesView{}
		}
	})
	if got := server.ok(t, "/kpi/m.txt?entity=c"); got != "c" {
		t.Errorf("got %q", got)
	}
	if links := server.get("/kpi/m.png").Header().Values("Link"); !slices.ContainsFunc(links, func(l string) bool { return strings.Contains(l, "entities.txt>") }) {
		t.Errorf("the new type is not among the alternates: %q", links)
	}
	if response := server.get("/kpi/nothing.txt"); response.Code != 404 || !strings.Contains(response.Body.String(), "no metric") {
		t.Errorf("an error in the new type: %d %s", response.Code, response.Body)
	}
}
