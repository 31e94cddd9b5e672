package sitetest

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"kpiserver/facets"
	"kpiserver/internal/test/servertest"
)

func loadAPI(t *testing.T, server *servertest.Server) *openapi3.T {
	document, err := openapi3.NewLoader().LoadFromData([]byte(server.OK(t, "/openapi.json")))
	if err != nil {
		t.Fatal(err)
	}
	if err := document.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	return document
}

func TestOpenAPIIsValidAndDescribesTheReplies(t *testing.T) {
	server := servertest.StartWith(t, plant())
	document := loadAPI(t, server)
	view := document.Paths.Value("/kpi/{metric}/sum/{style}/{grouping}.csv").Get
	for _, declared := range facets.Parameters() {
		if view.Parameters.GetByInAndName("query", declared.Name) == nil {
			t.Errorf("the parameter %s is missing", declared.Name)
		}
	}
	for path, schema := range map[string]string{
		"/kpi.json": "Catalog", "/kpi/yield.json?from=latest-1d": "View", "/kpi/yield/percentile/bars/groups.json?p=5&from=2023": "View",
		"/menu.json": "Menu", "/menu.json?q=line&metric=yield": "Menu", "/kpi/yeild.json": "Problem",
	} {
		var reply map[string]any
		if err := json.Unmarshal([]byte(server.Get(t, path).Body), &reply); err != nil {
			t.Fatal(err)
		}
		described := document.Components.Schemas[schema].Value
		if err := described.VisitJSON(reply); err != nil {
			t.Errorf("%s: %v", path, err)
		}
		for field := range reply {
			if described.Properties[field] == nil {
				t.Errorf("%s has the field %s, which %s lacks", path, field, schema)
			}
		}
	}
	for path := range document.Paths.Map() {
		if !strings.Contains(path, "{") && path != "/-/usage" { // that is for admins
			server.OK(t, path)
		}
	}
}

func TestOpenAPIFollowsTheHandlerTable(t *testing.T) {
	document := loadAPI(t, servertest.StartWith(t, fleet(1), withTable(t, `handlers:
  - {type: csv, subject: [sum, max], style: [line, table], grouping: all, command: rollup, presentations: [titles, table], view: csv}
  - {type: csv, subject: sum, style: rank, grouping: groups, command: rollup, presentations: [titles, table], view: csv}`)))
	views := slices.DeleteFunc(slices.Sorted(maps.Keys(document.Paths.Map())), func(path string) bool { return !strings.HasPrefix(path, "/kpi/{metric}/") })
	same(t, "views", views, "/kpi/{metric}/max/{style}/{grouping}.csv", "/kpi/{metric}/sum/{style}/all.csv", "/kpi/{metric}/sum/{style}/groups.csv")
	same(t, "styles", document.Paths.Value(views[2]).Get.Parameters.GetByInAndName("path", "style").Schema.Value.Enum, "rank")
}
