package sitetest

import (
	"encoding/json"
	"net/http"
	"testing"

	"kpiserver/internal/test/servertest"
)

type menu struct {
	Children []struct {
		ID, Label, URL, Kind, Entity, Compare string
		Leaf                                  bool
	}
	Next string
}

func getMenu(t testing.TB, server *servertest.Server, path string) (level menu, labels []string) {
	t.Helper()
	if err := json.Unmarshal([]byte(server.OK(t, path)), &level); err != nil {
		t.Fatal(err)
	}
	for _, child := range level.Children {
		labels = append(labels, child.Label)
	}
	return level, labels
}

func TestMenuGoesFromCategoryToEntity(t *testing.T) {
	server := servertest.StartWith(t, plant())
	node := ""
	for _, step := range []struct {
		labels []string
		take   int
		url    string
	}{
		{[]string{"Air", "Quality", "Volume"}, 1, "/?category=Quality"},
		{[]string{"Output"}, 0, "/?category=Quality%2FOutput"},
		{[]string{"Yield"}, 0, "/kpi/yield/rollup/line/groups.html?by=hall"},
		{[]string{"By hall", "All entities"}, 0, "/kpi/yield/rollup/line/groups.html?by=hall"},
		{[]string{"East", "West"}, 1, "/kpi/yield/rollup/line/entities.html?group=hall:West"},
		{[]string{"Line 8", "Line 9", "Line 10", "Line 11", "Line 12", "Line 13", "Line 14"}, 2, "/kpi/yield/values/line/entities.html?entity=l10&group=hall:West"},
	} {
		level, labels := getMenu(t, server, with("/menu.json", "node", node))
		same(t, node, labels, step.labels...)
		child := level.Children[step.take]
		if node = child.ID; child.URL != step.url || child.Leaf != (child.Kind == "entity") {
			t.Errorf("got %+v, want the URL %s", child, step.url)
		}
	}
}

func TestSearch(t *testing.T) {
	data := plant()
	data.Metrics[2].Description = "At the line"
	data.Entities[0].Name = "Zürich Süd"
	server := servertest.StartWith(t, data)
	for query, want := range map[string][]string{
		"q=YIE":                              {"Yield"},
		"q=sud+zur":                          {"Zürich Süd"},
		"q=east":                             {"East"},
		"q=l13":                              {"Line 13"},
		"q=4+line":                           {"Line 4", "Line 14"},
		"q=at+the":                           {"Noise"},
		"q=nothing":                          nil,
		"q=4&node=group/yield/hall/West":     {"Line 14"},
		"q=4&node=metric/parts":              {"Line 4", "Line 14"},
		"q=w&node=classification/parts/hall": {"West"},
		"q=s&node=category/Volume&page=2":    nil,
		"node=found/noise/l4":                {"Noise", "Parts", "Yield"},
	} {
		_, labels := getMenu(t, server, "/menu.json?"+query)
		same(t, query, labels, want...)
	}
	hits, _ := getMenu(t, server, "/menu.json?q=l13&metric=parts")
	same(t, "a hit in a metric", []string{hits.Children[0].URL, hits.Children[0].Entity}, "/kpi/parts/values/line/entities.html?entity=l13", "l13")
}

func TestMenuPagesHoldEveryChildOnce(t *testing.T) {
	server := servertest.StartWith(t, fleet(2345))
	for first, want := range map[string]int{"node=entities/load": 2345, "node=group/load/rack/rack%25201": 250, "q=host-001": 1000, "q=1": 1424} {
		seen, count := map[string]bool{}, 0
		for link := "/menu.json?" + first; link != ""; {
			level, _ := getMenu(t, server, link)
			for _, child := range level.Children {
				seen[child.ID] = true
			}
			count, link = count+len(level.Children), level.Next
		}
		if count != want || len(seen) != want {
			t.Errorf("%s: %d children, %d distinct, want %d", first, count, len(seen), want)
		}
	}
	_, labels := getMenu(t, server, "/menu.json?node=entities/load&show=entity/load/host-002000")
	same(t, "a child to show", labels[:2], "host-002000", "host-000000")
}

func TestMenuRefusesWhatItDoesNotHave(t *testing.T) {
	server := servertest.StartWith(t, plant())
	for query, want := range map[string]int{
		"node=nothing": http.StatusNotFound, "node=metric/nothing": http.StatusNotFound, "node=metric/yield/more": http.StatusNotFound,
		"node=category/nothing": http.StatusNotFound, "node=group/yield/hall/North": http.StatusNotFound, "node=metric/%25": http.StatusNotFound,
		"page=0": http.StatusBadRequest, "nod=x": http.StatusBadRequest, "show=x": http.StatusBadRequest,
	} {
		if reply := server.Get(t, "/menu.json?"+query); reply.Status != want || reply.Header.Get("Content-Type") != "application/problem+json" {
			t.Errorf("%s: status %d, want %d: %s", query, reply.Status, want, reply.Body)
		}
	}
}
